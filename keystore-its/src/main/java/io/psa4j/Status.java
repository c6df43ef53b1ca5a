package io.psa4j;

/** Why a call failed: the {@code PSA_ERROR_*} values of the PSA Status code API. */
public enum Status {
  /** A failure that no other status describes. */
  GENERIC_ERROR(-132),
  /** A policy, the lifecycle or a wrong password forbids the call. */
  NOT_PERMITTED(-133),
  /** The call is valid, but psa4j does not implement it. */
  NOT_SUPPORTED(-134),
  /** An argument is invalid, alone or together with the others. */
  INVALID_ARGUMENT(-135),
  /** The key does not exist, or no longer does. */
  INVALID_HANDLE(-136),
  /** The object is not in a state that allows the call. */
  BAD_STATE(-137),
  /** The output does not fit. */
  BUFFER_TOO_SMALL(-138),
  /** The identifier is taken. */
  ALREADY_EXISTS(-139),
  /** The item asked for is not there. */
  DOES_NOT_EXIST(-140),
  /** The heap is too small for the call. */
  INSUFFICIENT_MEMORY(-141),
  /** The disk is full, or a quota or limit is reached. */
  INSUFFICIENT_STORAGE(-142),
  /** A source of data is used up. */
  INSUFFICIENT_DATA(-143),
  /** A service can no longer work correctly. */
  SERVICE_FAILURE(-144),
  /** A part that lives outside this process did not answer. */
  COMMUNICATION_FAILURE(-145),
  /** Reading or writing storage failed. */
  STORAGE_FAILURE(-146),
  /** Hardware failed. */
  HARDWARE_FAILURE(-147),
  /** There is not enough randomness. */
  INSUFFICIENT_ENTROPY(-148),
  /** A signature, MAC, tag or hash does not match. */
  INVALID_SIGNATURE(-149),
  /** Decrypted padding is wrong. */
  INVALID_PADDING(-150),
  /** Tampering was detected, such as an older copy of a store. */
  CORRUPTION_DETECTED(-151),
  /** Stored data is damaged. */
  DATA_CORRUPT(-152),
  /** Stored data is not in a form that psa4j reads. */
  DATA_INVALID(-153);

  private final int code;

  Status(int code) {
    this.code = code;
  }

  /** Returns the {@code psa_status_t} value. */
  public int code() {
    return code;
  }
}
