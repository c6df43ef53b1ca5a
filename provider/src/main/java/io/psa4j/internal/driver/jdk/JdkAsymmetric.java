package io.psa4j.internal.driver.jdk;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.DigestInfo;
import io.psa4j.internal.format.JdkKeys;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.spec.RSAKeyGenParameterSpec;
import java.util.EnumSet;
import java.util.Set;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import org.jspecify.annotations.Nullable;

/** Signatures, agreements and RSA key generation from SunEC, SunRsaSign and SunJCE. */
final class JdkAsymmetric {
  /** The Weierstrass curves on which SunEC computes. */
  private static final Set<Curve> NIST = EnumSet.of(Curve.P256, Curve.P384, Curve.P521);

  private static final String RSA_PADDING = "RSA/ECB/PKCS1Padding";

  private JdkAsymmetric() {}

  static Primitive.@Nullable Signer signer(Algorithm algorithm, KeyData key)
      throws GeneralSecurityException {
    if (isPkcs1(algorithm)) {
      PrivateKey privateKey = JdkKeys.privateKey(key);
      DigestInfo digestInfo = DigestInfo.of(algorithm);
      // With a private key, this cipher applies the padding of a signature.
      return digestInfo == null
          ? null
          : (hash, context) ->
              rsa(Cipher.ENCRYPT_MODE, privateKey).doFinal(digestInfo.around(hash));
    }
    String name = curveSignature(algorithm, key);
    if (name == null || Scheme.of(algorithm.code()) == Scheme.DETERMINISTIC_ECDSA) {
      return null;
    }
    PrivateKey privateKey = JdkKeys.privateKey(key);
    return (input, context) -> {
      Signature signature = Signature.getInstance(name, "SunEC");
      signature.initSign(privateKey, Primitives.random());
      signature.update(input);
      return signature.sign();
    };
  }

  static Primitive.@Nullable Verifier verifier(Algorithm algorithm, KeyData key)
      throws GeneralSecurityException {
    if (isPkcs1(algorithm)) {
      PublicKey publicKey = JdkKeys.publicKey(key);
      DigestInfo digestInfo = DigestInfo.of(algorithm);
      return digestInfo == null
          ? null
          : (hash, context, signature) -> {
            try {
              byte[] signed = rsa(Cipher.DECRYPT_MODE, publicKey).doFinal(signature);
              return MessageDigest.isEqual(signed, digestInfo.around(hash));
            } catch (BadPaddingException e) {
              return false;
            }
          };
    }
    String name = curveSignature(algorithm, key);
    if (name == null) {
      return null;
    }
    PublicKey publicKey = JdkKeys.publicKey(key);
    return (input, context, signature) -> {
      Signature verifier = Signature.getInstance(name, "SunEC");
      verifier.initVerify(publicKey);
      verifier.update(input);
      try {
        return verifier.verify(signature);
      } catch (SignatureException e) {
        return false;
      }
    };
  }

  private static boolean isPkcs1(Algorithm algorithm) {
    Scheme scheme = Scheme.of(algorithm.code());
    return (scheme == Scheme.RSA_PKCS1V15_SIGN || scheme == Scheme.RSA_PKCS1V15_SIGN_RAW)
        && JdkDriver.offering("SunJCE", "Cipher", "RSA") != null;
  }

  private static Cipher rsa(int mode, Key key) throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance(RSA_PADDING, "SunJCE");
    cipher.init(mode, key, Primitives.random());
    return cipher;
  }

  private static @Nullable String curveSignature(Algorithm algorithm, KeyData key) {
    return switch (Scheme.of(algorithm.code())) {
      case ECDSA, DETERMINISTIC_ECDSA ->
          NIST.contains(Curve.of(key.attributes())) ? "NONEwithECDSAinP1363Format" : null;
      case PURE_EDDSA -> "EdDSA";
      default -> null;
    };
  }

  static Primitive.@Nullable Agreement agreement(Algorithm unused, KeyData key)
      throws GeneralSecurityException {
    Curve curve = Curve.of(key.attributes());
    if (curve == null || (curve.isWeierstrass() && !NIST.contains(curve))) {
      return null;
    }
    PrivateKey privateKey = JdkKeys.privateKey(key);
    KeyAttributes peerType = KeyAttributes.of(key.type().publicKey(), curve.bits());
    return peer -> {
      KeyAgreement agreement =
          KeyAgreement.getInstance(curve.isWeierstrass() ? "ECDH" : "XDH", "SunEC");
      agreement.init(privateKey, Primitives.random());
      agreement.doPhase(JdkKeys.publicKey(new KeyData(peerType, peer)), true);
      return agreement.generateSecret();
    };
  }

  static Primitive.@Nullable Generator generator(Algorithm unused, KeyData template) {
    Provider provider = JdkDriver.offering("SunRsaSign", "KeyPairGenerator", "RSA");
    if (provider == null || !template.type().equals(KeyType.RSA_KEY_PAIR)) {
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
        Primitives.wipe(pkcs8);
      }
    };
  }
}
