package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.KeyFormat;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.security.InvalidKeyException;
import java.util.Set;

/**
 * Key agreement. The private key must permit {@code DERIVE}. The peer's key is as {@link
 * PsaCrypto#exportPublicKey} gives it; one that is off the curve, out of range or of low order is
 * an {@code INVALID_ARGUMENT}.
 */
public final class KeyAgreements {
  private static final Set<KeyType> SECRET_TYPES =
      Set.of(KeyType.DERIVE, KeyType.RAW_DATA, KeyType.HMAC, KeyType.PASSWORD);

  private final KeyMaker keys;

  KeyAgreements(KeyMaker keys) {
    this.keys = keys;
  }

  /**
   * Returns the shared secret itself: {@code psa_raw_key_agreement}. Its bits are not uniform, so
   * pass it through a derivation before using it as a key.
   */
  public byte[] raw(PsaKey key, Algorithm algorithm, byte[] peer) throws PsaException {
    if (!algorithm.derivation().equals(Algorithm.NONE)) {
      throw Checks.invalid(algorithm + " is not an agreement alone. Use it in a key derivation.");
    }
    return secret(KeySlot.of(key), algorithm, peer);
  }

  /**
   * Returns the shared secret as a key of type DERIVE, RAW_DATA, HMAC or PASSWORD: {@code
   * psa_key_agreement}.
   */
  public PsaKey agree(PsaKey key, Algorithm algorithm, byte[] peer, KeyAttributes attributes)
      throws PsaException {
    checkSecretType(attributes);
    if (KeySlot.of(key) instanceof RemoteKey remote) {
      keys.checkStaysWith(remote.keyring(), attributes);
      return remote.agree(algorithm, peer, attributes);
    }
    return keys.importAndWipe(attributes, raw(key, algorithm, peer));
  }

  /** Refuses to make a secret that is not uniform into a key that would need to be. */
  static void checkSecretType(KeyAttributes attributes) throws PsaException {
    if (!SECRET_TYPES.contains(attributes.type())) {
      throw Checks.invalid(
          "This shared secret cannot be a key of type "
              + attributes.type()
              + ". Make it DERIVE, and derive the key.");
    }
  }

  /** Agrees under an algorithm that may include a derivation, which only the policy looks at. */
  byte[] secret(KeySlot key, Algorithm algorithm, byte[] peer) throws PsaException {
    Primitive.Agreement agreement = prepare(key, algorithm);
    byte[] checked = checkPeer(key.attributes(), peer);
    return withPeer(() -> agreement.agree(checked));
  }

  static byte[] checkPeer(KeyAttributes key, byte[] peer) throws PsaException {
    KeyType type = key.type().publicKey();
    KeyData parsed = KeyFormat.of(type).parse(KeyAttributes.of(type, key.bits()), peer);
    if (parsed.attributes().bits() != key.bits()) {
      throw Checks.invalid(
          "The peer's key has "
              + parsed.attributes().bits()
              + " bits, and this one "
              + key.bits()
              + ".");
    }
    return parsed.bytes();
  }

  static byte[] withPeer(Drivers.Call<byte[]> agreement) throws PsaException {
    return Drivers.call(
        () -> {
          try {
            return agreement.run();
          } catch (InvalidKeyException e) {
            throw Checks.invalid("The peer's key is a point of low order. Refuse this peer.");
          }
        });
  }

  Primitive.Agreement prepare(KeySlot key, Algorithm algorithm) throws PsaException {
    return key.use(
        keys.drivers(),
        Primitive.Agreement.class,
        KeyUsage.DERIVE,
        algorithm,
        (k, a) -> Checks.fits(secretLength(k, a) > 0 && k.type().isKeyPair(), k, a));
  }

  /** Returns the length of the shared secret, and refuses a key that does not fit. */
  static int secretLength(KeyAttributes key, Algorithm algorithm) throws PsaException {
    boolean finiteField = Checks.scheme(algorithm, Algorithm.Category.KEY_AGREEMENT) == Scheme.FFDH;
    Curve curve = Curve.of(key);
    Checks.fits(
        finiteField
            ? key.type().dhFamily().isPresent()
            : curve != null && curve.family() != EccFamily.TWISTED_EDWARDS,
        key,
        algorithm);
    return (key.bits() + 7) / 8;
  }
}
