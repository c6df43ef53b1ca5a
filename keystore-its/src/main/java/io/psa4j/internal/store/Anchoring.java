package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.medium.ExplainsReadOnly;
import io.psa4j.internal.medium.SharedAnchor;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A store's anchor, with what this instance last knew of it. Thread-safe. */
final class Anchoring {
  /** Following other nodes' commits would otherwise wear out a TPM in hours. */
  private static final long WEARING_PAUSE_NANOS = TimeUnit.HOURS.toNanos(1);

  private record Reading(Anchor.Head head, long at) {}

  private final StoreName storeName;
  private final Anchor anchor;
  private volatile @Nullable Reading last;
  private volatile long followAfter;
  private volatile boolean failing;

  Anchoring(StoreName storeName, Anchor anchor, Anchor.@Nullable Head known) {
    this.storeName = storeName;
    this.anchor = anchor;
    this.followAfter = System.nanoTime() + (anchor.lease().isZero() ? 0 : WEARING_PAUSE_NANOS);
    this.last = known == null ? null : new Reading(known, System.nanoTime());
  }

  Anchor.Head read() throws PsaException {
    long now = System.nanoTime();
    last = null;
    Anchor.Head head = anchor.read().orElseThrow(() -> storeName.notAnchored(anchor));
    last = new Reading(head, now);
    return head;
  }

  /** Reads the anchor for a check that begins now. */
  Follower.Basis basis() throws PsaException {
    long since = System.nanoTime();
    return new Follower.Basis(read(), since);
  }

  /** Returns what the anchor held if a reader need not ask again yet, or else null. */
  Anchor.@Nullable Head leased() {
    Reading reading = last;
    return reading != null && System.nanoTime() - reading.at() < anchor.lease().toNanos()
        ? reading.head()
        : null;
  }

  void doubt() {
    last = null;
  }

  boolean wears() {
    return !anchor.lease().isZero();
  }

  boolean isWritable() {
    return anchor.isWritable();
  }

  /** Returns whether the anchor has something to catch up on. Audit events are not worth wear. */
  boolean isBehind(Ledger ledger, Anchor.Head anchored) {
    return !ledger.head().equals(anchored) && (!wears() || ledger.hasChangedSince(anchored));
  }

  /** Returns whether a reader may spend a write on other nodes' commits now. */
  boolean mayFollow() {
    return System.nanoTime() - followAfter >= 0;
  }

  /** Returns whether the last try to advance it failed, so that no commit should count on it. */
  boolean isFailing() {
    return failing;
  }

  /** Notes that the anchor has nothing to catch up on. */
  void isLevel() {
    failing = false;
  }

  /** How a caller stands towards others who may advance the anchor. */
  enum Manner {
    IF_FREE,
    PATIENT,
    UNDER_LOCK
  }

  /** Returns false if the anchor holds something else, or is busy and the caller would not wait. */
  boolean advance(Anchor.Head expected, Anchor.Head next, Manner manner) throws PsaException {
    long now = System.nanoTime();
    boolean advanced;
    try {
      advanced =
          switch (manner) {
            case IF_FREE -> SharedAnchor.tryAdvance(anchor, expected, next);
            case PATIENT -> anchor.compareAndSet(expected, next);
            case UNDER_LOCK -> SharedAnchor.underLock(anchor).compareAndSet(expected, next);
          };
    } catch (PsaException e) {
      failing = true;
      last = null;
      throw e;
    }
    last = advanced ? new Reading(next, now) : null;
    if (advanced) {
      failing = false;
      followAfter = wears() ? now + WEARING_PAUSE_NANOS : now;
    }
    return advanced;
  }

  /** Reports that the anchor takes no advance, although it holds what is expected. */
  PsaException stuck() throws IOException, PsaException {
    failing = true;
    return anchor instanceof ExplainsReadOnly explains
        ? explains.whyReadOnly()
        : new PsaException(
            Status.STORAGE_FAILURE,
            "The anchor of the %s does not advance. Check it with 'psa doctor'."
                .formatted(storeName));
  }

  void requireWritable(Medium.Log log) throws IOException, PsaException {
    storeName.requireWritable(log, anchor);
  }
}
