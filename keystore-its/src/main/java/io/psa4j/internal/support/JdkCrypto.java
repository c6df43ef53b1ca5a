package io.psa4j.internal.support;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.ProviderException;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * The cryptography beneath the store, from the JDK.
 *
 * <p>Every look-up names its provider: an unqualified one could come back to psa4j's own.
 */
public final class JdkCrypto {
  public static final int KEY_LENGTH = 32;
  public static final int TAG_LENGTH = 16;

  /** The nonce is constant because each key seals one message. */
  private static final GCMParameterSpec ONLY_MESSAGE =
      new GCMParameterSpec(8 * TAG_LENGTH, new byte[12]);

  private static final int CHUNK = 4096;

  private JdkCrypto() {}

  interface JdkCall<T> {
    T run() throws GeneralSecurityException;
  }

  static <T> T fromJdk(JdkCall<T> call) {
    try {
      return call.run();
    } catch (GeneralSecurityException e) {
      throw new ProviderException(
          "psa4j's store needs the JDK's SUN and SunJCE providers. Keep both in java.security.", e);
    }
  }

  public static byte[] sha256(byte[] data) {
    return sha256().digest(data);
  }

  public static MessageDigest sha256() {
    return fromJdk(() -> MessageDigest.getInstance("SHA-256", "SUN"));
  }

  public static Mac hmac(byte[] key) {
    return fromJdk(
        () -> {
          Mac mac = Mac.getInstance("HmacSHA256", "SunJCE");
          mac.init(new SecretKeySpec(key, "HmacSHA256"));
          return mac;
        });
  }

  /** Derives one key by HKDF-Expand (RFC 5869); its info is the purpose, 0 and the context. */
  public static byte[] expand(Mac parent, String purpose, byte[] context) {
    parent.update(purpose.getBytes(US_ASCII));
    parent.update((byte) 0);
    parent.update(context);
    parent.update((byte) 1);
    return parent.doFinal();
  }

  /** AES-256-GCM under keys that are used once, and wiped by that use. For one thread at a time. */
  public static final class OneTimeCipher {
    private final Cipher cipher = fromJdk(() -> Cipher.getInstance("AES/GCM/NoPadding", "SunJCE"));

    public byte[] seal(byte[] key, byte[] context, byte[] plaintext) {
      return fromJdk(
          () -> {
            start(Cipher.ENCRYPT_MODE, key, context);
            byte[] sealed = new byte[plaintext.length + TAG_LENGTH];
            int read = 0;
            int written = 0;
            // In pieces, because the JIT uses the processor's AES only after many calls.
            for (; plaintext.length - read > CHUNK; read += CHUNK) {
              written += cipher.update(plaintext, read, CHUNK, sealed, written);
            }
            cipher.doFinal(plaintext, read, plaintext.length - read, sealed, written);
            return sealed;
          });
    }

    /** Returns the plaintext, or null if the key, the context or the ciphertext is wrong. */
    public byte @Nullable [] open(byte[] key, byte[] context, byte[] sealed) {
      try {
        start(Cipher.DECRYPT_MODE, key, context);
        return sealed.length < TAG_LENGTH ? null : cipher.doFinal(sealed);
      } catch (AEADBadTagException e) {
        return null;
      } catch (GeneralSecurityException e) {
        throw new ProviderException("The JDK's AES-GCM failed.", e);
      }
    }

    private void start(int mode, byte[] key, byte[] context) throws GeneralSecurityException {
      cipher.init(mode, new SecretKeySpec(key, "AES"), ONLY_MESSAGE, Secrets.random());
      Secrets.wipe(key);
      cipher.updateAAD(context);
    }
  }
}
