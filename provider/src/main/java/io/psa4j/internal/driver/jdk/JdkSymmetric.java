package io.psa4j.internal.driver.jdk;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.spec.Fields;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.Provider;
import java.security.ProviderException;
import java.security.spec.AlgorithmParameterSpec;
import java.util.Objects;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Hashes, MACs and ciphers from SUN and SunJCE. */
final class JdkSymmetric {
  private static final byte[] NOTHING = {};

  /** The JDK's GCM takes no shorter tag. */
  private static final int MIN_GCM_TAG = 12;

  private JdkSymmetric() {}

  static Primitive.@Nullable Hash hash(Algorithm algorithm, KeyData unused) {
    String name = requireNonNull(HashFunction.in(algorithm.code())).jcaName();
    Provider sun = JdkDriver.offering("SUN", "MessageDigest", name);
    return sun == null ? null : () -> new Digest(MessageDigest.getInstance(name, sun));
  }

  static Primitive.@Nullable Mac mac(Algorithm algorithm, KeyData key) {
    if (Scheme.of(algorithm.code()) != Scheme.HMAC) {
      return null;
    }
    String name = "Hmac" + requireNonNull(HashFunction.in(algorithm.code())).jcaInfix();
    Provider jce = JdkDriver.offering("SunJCE", "Mac", name);
    if (jce == null) {
      return null;
    }
    SecretKey secret = new SecretKeySpec(key.bytes(), name);
    return () -> {
      Mac mac = Mac.getInstance(name, jce);
      mac.init(secret);
      return new Authenticator(mac);
    };
  }

  /** The JDK's CFB and OFB hold partial blocks back, which a PSA stream cipher must not. */
  static Primitive.@Nullable Cipher cipher(Algorithm algorithm, KeyData key) {
    String mode =
        switch (Scheme.of(algorithm.code())) {
          case ECB_NO_PADDING, ECB_PKCS7 -> "ECB";
          case CBC_NO_PADDING, CBC_PKCS7 -> "CBC";
          case CTR -> "CTR";
          default -> null;
        };
    Provider jce = JdkDriver.offering("SunJCE", "Cipher", "AES");
    if (mode == null || jce == null || !key.type().equals(KeyType.AES)) {
      return null;
    }
    String name = "AES/" + mode + "/NoPadding";
    SecretKey secret = new SecretKeySpec(key.bytes(), "AES");
    return (encrypt, iv) ->
        start(name, jce, encrypt, secret, iv.length == 0 ? null : new IvParameterSpec(iv));
  }

  static Primitive.@Nullable Aead aead(Algorithm algorithm, KeyData key) {
    int tagLength = Fields.length(algorithm.code());
    Scheme scheme = Scheme.of(algorithm.code());
    boolean gcm =
        scheme == Scheme.GCM && key.type().equals(KeyType.AES) && tagLength >= MIN_GCM_TAG;
    String name = gcm ? "AES/GCM/NoPadding" : "ChaCha20-Poly1305";
    Provider jce = JdkDriver.offering("SunJCE", "Cipher", name);
    if (jce == null || !(gcm || scheme == Scheme.CHACHA20_POLY1305)) {
      return null;
    }
    SecretKey secret = new SecretKeySpec(key.bytes(), gcm ? "AES" : "ChaCha20");
    return (encrypt, nonce, associatedLength, length) ->
        start(
            name,
            jce,
            encrypt,
            secret,
            gcm ? new GCMParameterSpec(8 * tagLength, nonce) : new IvParameterSpec(nonce));
  }

  private static Ciphering start(
      String name,
      Provider jce,
      boolean encrypt,
      SecretKey key,
      @Nullable AlgorithmParameterSpec parameters)
      throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance(name, jce);
    cipher.init(
        encrypt ? Cipher.ENCRYPT_MODE : Cipher.DECRYPT_MODE, key, parameters, Primitives.random());
    return new Ciphering(cipher);
  }

  private record Digest(MessageDigest digest) implements Primitive.HashEngine {
    @Override
    public void update(byte[] input, int offset, int length) {
      digest.update(input, offset, length);
    }

    @Override
    public byte[] finish() {
      return digest.digest();
    }

    @Override
    public Digest copy() {
      try {
        return new Digest((MessageDigest) digest.clone());
      } catch (CloneNotSupportedException e) {
        throw new ProviderException("The JDK cannot clone " + digest.getAlgorithm(), e);
      }
    }
  }

  private record Authenticator(Mac mac) implements Primitive.Absorber {
    @Override
    public void update(byte[] input, int offset, int length) {
      mac.update(input, offset, length);
    }

    @Override
    public byte[] finish() {
      return mac.doFinal();
    }
  }

  private record Ciphering(Cipher cipher) implements Primitive.Transform {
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
