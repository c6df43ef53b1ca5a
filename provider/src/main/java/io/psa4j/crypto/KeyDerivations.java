package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.keys.Algorithm;

/** Key derivation. */
public final class KeyDerivations {
  private final KeyMaker keys;
  private final KeyAgreements agreements;

  KeyDerivations(KeyMaker keys, KeyAgreements agreements) {
    this.keys = keys;
    this.agreements = agreements;
  }

  /**
   * Starts a derivation, or one that follows a {@linkplain Algorithm#keyAgreement key agreement}:
   * {@code psa_key_derivation_setup}.
   */
  public DerivationOperation setup(Algorithm algorithm) throws PsaException {
    return new DerivationOperation(keys, agreements, algorithm, DerivationRules.of(algorithm));
  }
}
