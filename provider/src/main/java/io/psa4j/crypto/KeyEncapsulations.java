package io.psa4j.crypto;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.util.Arrays;

/**
 * Key encapsulation with ML-KEM and ECIES. ML-KEM's secret is 32 uniform bytes and can be any
 * symmetric key. That of ECIES is not uniform, so it is a DERIVE, RAW_DATA, HMAC or PASSWORD key.
 */
public final class KeyEncapsulations {
  private static final int ML_KEM_SECRET = 32;

  private final KeyMaker keys;

  KeyEncapsulations(KeyMaker keys) {
    this.keys = keys;
  }

  /** Makes a secret for a key that permits {@code ENCRYPT}: {@code psa_encapsulate}. */
  public Encapsulation encapsulate(PsaKey key, Algorithm algorithm, KeyAttributes attributes)
      throws PsaException {
    if (KeySlot.of(key) instanceof RemoteKey remote) {
      keys.checkStaysWith(remote.keyring(), attributes);
      RemoteKey.Encapsulated made = remote.encapsulate(algorithm, attributes);
      return new Encapsulation(made.key(), made.ciphertext());
    }
    Primitive.Encapsulator encapsulator = encapsulator(KeySlot.of(key), algorithm);
    checkSecret(algorithm, attributes);
    byte[] both = KeyAgreements.withPeer(encapsulator::encapsulate);
    int split =
        algorithm.equals(Algorithm.ML_KEM)
            ? ML_KEM_SECRET
            : KeyAgreements.secretLength(key.attributes(), Algorithm.ECDH);
    try {
      return new Encapsulation(
          keys.importAndWipe(attributes, Arrays.copyOf(both, split)),
          Arrays.copyOfRange(both, split, both.length));
    } finally {
      Secrets.wipe(both);
    }
  }

  /**
   * Recovers a secret with a key pair that permits {@code DECRYPT}: {@code psa_decapsulate}. A
   * changed ciphertext gives another secret, and no error.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} for a wrong length, or a point that is not valid
   */
  public PsaKey decapsulate(
      PsaKey key, Algorithm algorithm, byte[] ciphertext, KeyAttributes attributes)
      throws PsaException {
    if (KeySlot.of(key) instanceof RemoteKey remote) {
      keys.checkStaysWith(remote.keyring(), attributes);
      return remote.decapsulate(algorithm, ciphertext, attributes);
    }
    Primitive.Decapsulator decapsulator = decapsulator(KeySlot.of(key), algorithm);
    checkSecret(algorithm, attributes);
    int length = ciphertextLength(key.attributes(), algorithm);
    if (ciphertext.length != length) {
      throw Checks.invalid(
          "A ciphertext for this key has " + length + " bytes, not " + ciphertext.length + ".");
    }
    byte[] checked =
        algorithm.equals(Algorithm.ML_KEM)
            ? ciphertext
            : KeyAgreements.checkPeer(key.attributes(), ciphertext);
    return keys.importAndWipe(
        attributes, KeyAgreements.withPeer(() -> decapsulator.decapsulate(checked)));
  }

  private static void checkSecret(Algorithm algorithm, KeyAttributes attributes)
      throws PsaException {
    if (!algorithm.equals(Algorithm.ML_KEM) || attributes.type().isAsymmetric()) {
      KeyAgreements.checkSecretType(attributes);
    }
  }

  Primitive.Encapsulator encapsulator(KeySlot key, Algorithm algorithm) throws PsaException {
    return key.use(
        keys.drivers(),
        Primitive.Encapsulator.class,
        KeyUsage.ENCRYPT,
        algorithm,
        KeyEncapsulations::ciphertextLength);
  }

  Primitive.Decapsulator decapsulator(KeySlot key, Algorithm algorithm) throws PsaException {
    return key.use(
        keys.drivers(),
        Primitive.Decapsulator.class,
        KeyUsage.DECRYPT,
        algorithm,
        (k, a) -> Checks.fits(ciphertextLength(k, a) > 0 && k.type().isKeyPair(), k, a));
  }

  /** Returns the length of a ciphertext, and refuses a key that does not fit. */
  static int ciphertextLength(KeyAttributes key, Algorithm algorithm) throws PsaException {
    if (Checks.scheme(algorithm, Algorithm.Category.KEY_ENCAPSULATION) == Scheme.ML_KEM) {
      Checks.fits(key.type().publicKey().equals(KeyType.ML_KEM_PUBLIC_KEY), key, algorithm);
      return requireNonNull(ParameterSet.of(key)).outputLength();
    }
    Curve curve = Curve.of(key);
    Checks.fits(curve != null && curve.family() != EccFamily.TWISTED_EDWARDS, key, algorithm);
    return requireNonNull(curve).publicLength();
  }
}
