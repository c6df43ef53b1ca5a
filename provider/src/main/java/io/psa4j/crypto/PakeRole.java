package io.psa4j.crypto;

/** A party's role in a PAKE: {@code psa_pake_role_t}. */
public enum PakeRole {
  /** J-PAKE has no roles. */
  NONE,
  /** The prover of SPAKE2+, who knows the password. */
  CLIENT,
  /** The verifier of SPAKE2+. */
  SERVER
}
