package io.psa4j.internal.driver.jca;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.driver.bc.BcRsaSignatures;
import io.psa4j.internal.format.DigestInfo;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.RsaFormat;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.Provider;
import java.security.spec.RSAKeyGenParameterSpec;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import org.jspecify.annotations.Nullable;

/** RSA signatures over a hash, and key generation. */
final class ProviderRsa {
  private static final String PKCS1 = "RSA/ECB/PKCS1Padding";

  private ProviderRsa() {}

  static Primitive.@Nullable Signer signer(Library library, Algorithm algorithm, KeyData key)
      throws GeneralSecurityException {
    if (!key.type().equals(KeyType.RSA_KEY_PAIR) || (library.isNative() && !isUsual(key))) {
      return null;
    }
    if (BcRsaSignatures.isPss(algorithm)) {
      // No provider signs a given hash with PSS, so Bouncy Castle pads it. The JDK's raw RSA is no
      // faster than its own.
      Operation raw = library.isNative() ? operation(library, "RSA/ECB/NoPadding", key) : null;
      return raw == null ? null : BcRsaSignatures.pssSigner(algorithm, key, raw::apply);
    }
    DigestInfo digestInfo = DigestInfo.of(algorithm);
    // With a private key, this cipher applies the padding of a signature.
    Operation padded = digestInfo == null ? null : operation(library, PKCS1, key);
    return digestInfo == null || padded == null
        ? null
        : (hash, context) -> padded.apply(digestInfo.around(hash));
  }

  /** The native libraries have limits of their own on the modulus and the exponent. */
  private static boolean isUsual(KeyData key) {
    int bits = key.attributes().bits();
    return bits >= 2048
        && bits <= 4096
        && bits % 1024 == 0
        && RsaFormat.publicOf(key).getPublicExponent().equals(RSAKeyGenParameterSpec.F4);
  }

  static Primitive.@Nullable Verifier verifier(Library library, Algorithm algorithm, KeyData key)
      throws GeneralSecurityException {
    if (!key.type().equals(KeyType.RSA_PUBLIC_KEY) || BcRsaSignatures.isPss(algorithm)) {
      return null;
    }
    DigestInfo digestInfo = DigestInfo.of(algorithm);
    Operation unpadded = operation(library, PKCS1, key);
    return digestInfo == null || unpadded == null
        ? null
        : (hash, context, signature) -> {
          try {
            return MessageDigest.isEqual(unpadded.apply(signature), digestInfo.around(hash));
          } catch (BadPaddingException e) {
            return false;
          }
        };
  }

  private interface Operation {
    byte[] apply(byte[] input) throws GeneralSecurityException;
  }

  private static @Nullable Operation operation(Library library, String name, KeyData key)
      throws GeneralSecurityException {
    Provider provider = library.offering("Cipher", library.isNative() ? name : "RSA");
    if (provider == null) {
      return null;
    }
    boolean signing = key.type().isKeyPair();
    Key own = signing ? library.privateKey(key) : library.publicKey(key);
    Pool<Cipher> engines =
        Pool.primed(
            () -> ProviderCiphers.init(Cipher.getInstance(name, provider), signing, own, null));
    return input -> {
      Cipher engine = engines.take();
      byte[] output = engine.doFinal(input);
      engines.give(engine);
      return output;
    };
  }

  static Primitive.@Nullable Generator generator(Library library, KeyData template) {
    Provider provider =
        template.type().equals(KeyType.RSA_KEY_PAIR)
            ? library.offering("KeyPairGenerator", "RSA")
            : null;
    if (provider == null) {
      return null;
    }
    int bits = template.attributes().bits();
    return (random, exponent) -> {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA", provider);
      generator.initialize(new RSAKeyGenParameterSpec(bits, exponent), random);
      byte[] pkcs8 = generator.generateKeyPair().getPrivate().getEncoded();
      try {
        return StandardEncodings.decodePrivate(pkcs8).bytes();
      } finally {
        Secrets.wipe(pkcs8);
      }
    };
  }
}
