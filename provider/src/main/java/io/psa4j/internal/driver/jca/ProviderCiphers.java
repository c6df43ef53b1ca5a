package io.psa4j.internal.driver.jca;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.Provider;
import java.security.spec.AlgorithmParameterSpec;
import java.util.Objects;
import javax.crypto.Cipher;
import javax.crypto.SecretKey;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** AES without authentication, and any cipher that is fed in pieces. */
final class ProviderCiphers {
  private static final byte[] NOTHING = {};

  private ProviderCiphers() {}

  /** The JDK's CFB and OFB hold partial blocks back, which a PSA stream cipher must not. */
  static Primitive.@Nullable Cipher cipher(Library library, Algorithm algorithm, KeyData key) {
    String mode =
        switch (Scheme.of(algorithm.code())) {
          case ECB_NO_PADDING, ECB_PKCS7 -> "ECB";
          case CBC_NO_PADDING, CBC_PKCS7 -> "CBC";
          case CTR -> "CTR";
          default -> null;
        };
    Provider provider = library.offering("Cipher", "AES");
    if (mode == null || provider == null || !key.type().equals(KeyType.AES)) {
      return null;
    }
    String name = "AES/" + mode + "/NoPadding";
    SecretKey secret = new SecretKeySpec(key.bytes(), "AES");
    return (encrypt, iv) ->
        new Streaming(
            init(
                Cipher.getInstance(name, provider),
                encrypt,
                secret,
                iv.length == 0 ? null : new IvParameterSpec(iv)));
  }

  static Cipher init(
      Cipher cipher, boolean encrypt, Key key, @Nullable AlgorithmParameterSpec parameters)
      throws GeneralSecurityException {
    cipher.init(
        encrypt ? Cipher.ENCRYPT_MODE : Cipher.DECRYPT_MODE, key, parameters, Secrets.random());
    return cipher;
  }

  record Streaming(Cipher cipher) implements Primitive.Transform {
    @Override
    public void authenticate(byte[] input, int offset, int length) {
      cipher.updateAAD(input, offset, length);
    }

    @Override
    public byte[] update(byte[] input, int offset, int length) {
      return Objects.requireNonNullElse(cipher.update(input, offset, length), NOTHING);
    }

    @Override
    public byte[] finish(byte[] input, int offset, int length) throws GeneralSecurityException {
      return cipher.doFinal(input, offset, length);
    }
  }
}
