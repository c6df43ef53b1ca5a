package io.psa4j.attestation;

import io.psa4j.internal.cose.CoseAlgorithm;

/** How a token is protected. */
public enum TokenAlgorithm {
  /** ECDSA on P-256 with SHA-256, in a COSE_Sign1. */
  ES256,
  /** ECDSA on P-384 with SHA-384. */
  ES384,
  /** ECDSA on P-521 with SHA-512. */
  ES512,
  /** HMAC with SHA-256, in a COSE_Mac0. */
  HS256,
  /** HMAC with SHA-384. */
  HS384,
  /** HMAC with SHA-512. */
  HS512;

  /** Returns whether the verifier needs the same secret. */
  public boolean isMac() {
    return cose().isMac();
  }

  CoseAlgorithm cose() {
    return CoseAlgorithm.valueOf(name());
  }
}
