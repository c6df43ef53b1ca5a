package io.psa4j.crypto;

/** What is sent or received in a PAKE: {@code psa_pake_step_t}. */
public enum PakeStep {
  /** An uncompressed point. */
  KEY_SHARE,
  /** J-PAKE's commitment for a proof: an uncompressed point. */
  ZK_PUBLIC,
  /** J-PAKE's proof: a big-endian scalar, which a peer may send without its leading zeros. */
  ZK_PROOF,
  /** SPAKE2+'s confirmation: a MAC. */
  CONFIRM
}
