package io.psa4j.internal.jca.common;

import io.psa4j.PsaException;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.key.KeyHandle;
import io.psa4j.internal.key.Policy;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.KeyUsage;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.NoSuchAlgorithmException;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;

/** The two ends of {@code Cipher.wrap} and {@code Cipher.unwrap}: a key and its encoding. */
public final class KeyWrapping {
  private KeyWrapping() {}

  /** Wrapping is an export: whoever has the wrapping key can read the result. */
  public static byte[] encodingOf(Key key) throws InvalidKeyException {
    if (JcaKeys.isReferenced(key)) {
      throw new InvalidKeyException(
          "This key came from a reference, which is all that its encoding holds. If its policy"
              + " permits export, get it from its own store.");
    }
    if (key instanceof KeyHandle handle) {
      try {
        handle.slot().checkAlive();
        Policy.checkUsage(handle.attributes(), KeyUsage.EXPORT);
      } catch (PsaException e) {
        throw Failures.invalidKey(e);
      }
    }
    byte[] encoded = key.getEncoded();
    if (encoded == null || encoded.length == 0) {
      throw new InvalidKeyException("This key has no encoding, so it cannot be read out.");
    }
    return encoded;
  }

  /** Returns a plain key, and wipes the encoding. */
  public static Key keyOf(Backend backend, byte[] encoded, String algorithm, int keyType)
      throws InvalidKeyException, NoSuchAlgorithmException {
    try {
      return switch (keyType) {
        case Cipher.PUBLIC_KEY ->
            factory(backend, algorithm).generatePublic(new X509EncodedKeySpec(encoded));
        case Cipher.PRIVATE_KEY ->
            factory(backend, algorithm).generatePrivate(new PKCS8EncodedKeySpec(encoded));
        default -> new SecretKeySpec(encoded, algorithm);
      };
    } catch (InvalidKeySpecException | IllegalArgumentException e) {
      throw new InvalidKeyException("What was unwrapped is not a key of that algorithm.");
    } finally {
      Secrets.wipe(encoded);
    }
  }

  /** This provider need not be installed, and may be the only one that knows the algorithm. */
  private static KeyFactory factory(Backend backend, String algorithm)
      throws NoSuchAlgorithmException {
    return backend.provider.getService("KeyFactory", algorithm) != null
        ? KeyFactory.getInstance(algorithm, backend.provider)
        : KeyFactory.getInstance(algorithm);
  }
}
