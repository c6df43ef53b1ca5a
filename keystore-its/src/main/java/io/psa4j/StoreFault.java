package io.psa4j;

/** Why a whole store was refused. A refusal never changes the store. */
public enum StoreFault {
  /** The password does not unlock the store. */
  WRONG_PASSWORD(Status.NOT_PERMITTED),
  /** Some bytes are not the ones that were written. */
  DAMAGED(Status.DATA_CORRUPT),
  /** The end is missing. */
  TRUNCATED(Status.DATA_CORRUPT),
  /** The store is genuine, but it is not the latest one that the anchor has seen. */
  ROLLED_BACK(Status.CORRUPTION_DETECTED),
  /** The anchor knows a store that is no longer there. */
  VANISHED(Status.CORRUPTION_DETECTED),
  /** The anchor has no usable record of the store, so its age cannot be checked. */
  NOT_ANCHORED(Status.CORRUPTION_DETECTED),
  /** Someone else saved or replaced the store since it was loaded. */
  SUPERSEDED(Status.BAD_STATE),
  /** A later release of psa4j wrote the store. */
  NEWER_FORMAT(Status.NOT_SUPPORTED),
  /** The file is something else. */
  OTHER_KIND(Status.DATA_INVALID);

  private final Status status;

  StoreFault(Status status) {
    this.status = status;
  }

  /** Returns the PSA status that reports this fault. */
  public Status status() {
    return status;
  }
}
