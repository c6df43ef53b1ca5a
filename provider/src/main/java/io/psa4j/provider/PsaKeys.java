package io.psa4j.provider;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.security.PrivateKey;
import java.security.PublicKey;
import javax.crypto.SecretKey;

/**
 * Presents PSA key handles as JCA keys. The way back is a cast to {@link PsaKey}.
 *
 * <p>The JCA key is the same key under the same policy. It has an encoding only if it may be
 * exported.
 */
public final class PsaKeys {
  private PsaKeys() {}

  /**
   * Returns the private half of a key pair.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} for any other key
   */
  public static PrivateKey privateKey(PsaKey key) throws PsaException {
    KeyType type = key.attributes().type();
    require(type.isKeyPair() && !JcaKeys.isSecret(type), key, "a JCA key pair");
    return (PrivateKey) JcaKeys.opaque(KeySlot.of(key), JcaKeys.defaultAlgorithm(key.attributes()));
  }

  /**
   * Returns a public key, or the public half of a key pair, as an ordinary key without a policy.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} for any other key
   */
  public static PublicKey publicKey(PsaKey key) throws PsaException {
    require(!JcaKeys.isSecret(key.attributes().type()), key, "a JCA key pair or public key");
    return JcaKeys.publicKey(KeySlot.of(key), JcaKeys.defaultAlgorithm(key.attributes()));
  }

  /**
   * Returns a symmetric key, or a SPAKE2+ key of either kind.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} for any other key
   */
  public static SecretKey secretKey(PsaKey key) throws PsaException {
    require(JcaKeys.isSecret(key.attributes().type()), key, "a symmetric key");
    return JcaKeys.secret(key);
  }

  private static void require(boolean condition, PsaKey key, String kind) throws PsaException {
    if (!condition) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "A key of type " + key.attributes().type() + " is not " + kind + ".");
    }
  }
}
