package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.DERIVE;
import static io.psa4j.keys.KeyUsage.EXPORT;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.crypto.Sizes;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;

/** The test functions on key agreement. */
final class AgreementFunctions {
  static final KeyAttributes SECRET = KeyAttributes.of(KeyType.DERIVE).withUsage(DERIVE, EXPORT);

  private AgreementFunctions() {}

  static void keyAgreementSetup(
      Trial t,
      Algorithm algorithm,
      KeyType type,
      Algorithm permitted,
      byte[] bytes,
      byte[] peer,
      int status)
      throws PsaException {
    PsaKey key = t.key(type, bytes, permitted, DERIVE);
    t.expect(
        status,
        () ->
            t.crypto()
                .keyDerivation()
                .setup(algorithm)
                .inputAgreement(DerivationInput.SECRET, key, peer));
  }

  static void keyAgreement(
      Trial t, Algorithm algorithm, Material material, byte[] peer, byte[] secret)
      throws PsaException {
    PsaKey key = material.load(t, algorithm, DERIVE);
    same(secret, t.crypto().keyAgreement().raw(key, algorithm, peer));
    same(secret.length, Sizes.agreementLength(key.attributes()));
    PsaKey shared = t.crypto().keyAgreement().agree(key, algorithm, peer, SECRET);
    same(secret, t.crypto().exportKey(shared));
    same(SECRET.withBits(8 * secret.length), t.crypto().keyAttributes(shared));
  }

  private static DerivationOperation agreed(
      Trial t, Algorithm algorithm, Material material, byte[] peer) throws PsaException {
    DerivationOperation operation = t.crypto().keyDerivation().setup(algorithm);
    operation.inputAgreement(DerivationInput.SECRET, material.load(t, algorithm, DERIVE), peer);
    if (Exercise.is(algorithm.derivation(), Algorithm::hkdf)) {
      operation.input(DerivationInput.INFO, EMPTY);
    }
    return operation;
  }

  static void keyAgreementCapacity(
      Trial t, Algorithm algorithm, Material material, byte[] peer, int capacity)
      throws PsaException {
    DerivationFunctions.drain(agreed(t, algorithm, material, peer), capacity, t);
  }

  static void keyAgreementOutput(
      Trial t, Algorithm algorithm, Material material, byte[] peer, byte[] first, byte[] second)
      throws PsaException {
    try (DerivationOperation operation = agreed(t, algorithm, material, peer)) {
      same(first, operation.outputBytes(first.length));
      if (second.length > 0) {
        same(second, operation.outputBytes(second.length));
      }
    }
  }
}
