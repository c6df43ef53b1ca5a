package io.psa4j.crypto;

/** The inputs of a key derivation: {@code PSA_KEY_DERIVATION_INPUT_*}. */
public enum DerivationInput {
  /** A secret of high entropy. As a key, of type DERIVE; for SP 800-108, a key for its MAC. */
  SECRET,
  /** The second secret of TLS 1.2 with a pre-shared key. As a key, of type DERIVE. */
  OTHER_SECRET,
  /** A secret of low entropy. As a key, of type PASSWORD or DERIVE. */
  PASSWORD,
  /** As a key, of type RAW_DATA. */
  LABEL,
  /** As a key, of type RAW_DATA. */
  CONTEXT,
  /** As a key, of type RAW_DATA or PEPPER. */
  SALT,
  /** As a key, of type RAW_DATA. */
  INFO,
  /** As a key, of type RAW_DATA. */
  SEED,
  /** An iteration count, given as an integer. */
  COST
}
