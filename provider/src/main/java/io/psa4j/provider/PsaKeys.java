package io.psa4j.provider;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.core.KeySlot;
import io.psa4j.internal.jcakey.JcaKeys;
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
    require(key.attributes().type().isKeyPair(), key, "a key pair");
    return (PrivateKey) JcaKeys.opaque(KeySlot.of(key), JcaKeys.defaultAlgorithm(key.attributes()));
  }

  /**
   * Returns a public key, or the public half of a key pair, as an ordinary key without a policy.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} for any other key
   */
  public static PublicKey publicKey(PsaKey key) throws PsaException {
    return JcaKeys.publicKey(KeySlot.of(key), JcaKeys.defaultAlgorithm(key.attributes()));
  }

  /**
   * Returns a symmetric key.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} for any other key
   */
  public static SecretKey secretKey(PsaKey key) throws PsaException {
    require(!key.attributes().type().isAsymmetric(), key, "a symmetric key");
    return (SecretKey) JcaKeys.opaque(KeySlot.of(key), JcaKeys.defaultAlgorithm(key.attributes()));
  }

  private static void require(boolean condition, PsaKey key, String kind) throws PsaException {
    if (!condition) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "A key of type " + key.attributes().type() + " is not " + kind + ".");
    }
  }
}
