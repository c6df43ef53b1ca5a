package io.psa4j.internal.driver.bc;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.EccFormat;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import java.math.BigInteger;
import java.security.InvalidKeyException;
import java.util.function.Supplier;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.agreement.ECDHBasicAgreement;
import org.bouncycastle.crypto.params.ECDomainParameters;
import org.bouncycastle.crypto.params.ECPrivateKeyParameters;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.crypto.signers.HMacDSAKCalculator;
import org.bouncycastle.crypto.signers.PlainDSAEncoding;
import org.bouncycastle.math.ec.FixedPointCombMultiplier;
import org.bouncycastle.math.ec.rfc7748.X25519;
import org.bouncycastle.math.ec.rfc7748.X448;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.bouncycastle.math.ec.rfc8032.Ed448;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/** Elliptic curves. */
final class BcCurves {
  private static final byte[] NO_CONTEXT = {};

  private BcCurves() {}

  static Primitive.@Nullable Signer signer(Algorithm algorithm, KeyData key) {
    Curve curve = Curve.of(key.attributes());
    if (curve == null) {
      return null;
    }
    Supplier<Digest> digest = BcHashes.digest(algorithm);
    return switch (Scheme.of(algorithm.code())) {
      case ECDSA, ECDSA_ANY -> ecdsa(curve, key, ECDSASigner::new);
      case DETERMINISTIC_ECDSA ->
          digest == null
              ? null
              : ecdsa(curve, key, () -> new ECDSASigner(new HMacDSAKCalculator(digest.get())));
      case PURE_EDDSA -> eddsa(curve, key.bytes().clone());
      default -> null;
    };
  }

  private static Primitive.Signer ecdsa(Curve curve, KeyData key, Supplier<ECDSASigner> signers) {
    ECPrivateKeyParameters parameters = privateKey(curve, key);
    return hash -> {
      ECDSASigner signer = signers.get();
      signer.init(true, new ParametersWithRandom(parameters, Primitives.random()));
      BigInteger[] signature = signer.generateSignature(hash);
      return PlainDSAEncoding.INSTANCE.encode(signer.getOrder(), signature[0], signature[1]);
    };
  }

  private static Primitive.Signer eddsa(Curve curve, byte[] seed) {
    byte[] publicKey = publicKey(curve, seed);
    return message -> {
      byte[] signature = new byte[2 * seed.length];
      if (curve == Curve.ED25519) {
        Ed25519.sign(seed, 0, publicKey, 0, message, 0, message.length, signature, 0);
      } else {
        Ed448.sign(seed, 0, publicKey, 0, NO_CONTEXT, message, 0, message.length, signature, 0);
      }
      return signature;
    };
  }

  static Primitive.@Nullable Verifier verifier(Algorithm algorithm, KeyData key) {
    Curve curve = Curve.of(key.attributes());
    if (curve == null) {
      return null;
    }
    byte[] point = key.bytes().clone();
    return switch (Scheme.of(algorithm.code())) {
      case ECDSA, ECDSA_ANY, DETERMINISTIC_ECDSA -> ecdsaVerifier(publicParameters(curve, point));
      case PURE_EDDSA ->
          curve == Curve.ED25519
              ? (message, signature) ->
                  Ed25519.verify(signature, 0, point, 0, message, 0, message.length)
              : (message, signature) ->
                  Ed448.verify(signature, 0, point, 0, NO_CONTEXT, message, 0, message.length);
      default -> null;
    };
  }

  private static Primitive.Verifier ecdsaVerifier(ECPublicKeyParameters parameters) {
    return (hash, signature) -> {
      int half = signature.length / 2;
      ECDSASigner verifier = new ECDSASigner();
      verifier.init(false, parameters);
      return verifier.verifySignature(
          hash, new BigInteger(1, signature, 0, half), new BigInteger(1, signature, half, half));
    };
  }

  static Primitive.@Nullable Agreement agreement(KeyData key) {
    Curve curve = Curve.of(key.attributes());
    if (curve == null) {
      return null;
    }
    if (curve.isWeierstrass()) {
      ECPrivateKeyParameters parameters = privateKey(curve, key);
      return peer -> {
        ECDHBasicAgreement agreement = new ECDHBasicAgreement();
        agreement.init(parameters);
        return BigIntegers.asUnsignedByteArray(
            curve.privateLength(), agreement.calculateAgreement(publicParameters(curve, peer)));
      };
    }
    byte[] scalar = key.bytes().clone();
    return peer -> {
      byte[] secret = new byte[scalar.length];
      boolean contributory =
          curve == Curve.X25519
              ? X25519.calculateAgreement(scalar, 0, peer, 0, secret, 0)
              : X448.calculateAgreement(scalar, 0, peer, 0, secret, 0);
      if (!contributory) {
        throw new InvalidKeyException();
      }
      return secret;
    };
  }

  static Primitive.@Nullable Generator generator(KeyData template) {
    Curve curve = Curve.of(template.attributes());
    if (curve == null) {
      return null;
    }
    return (random, unused) -> {
      byte[] key = new byte[curve.privateLength()];
      if (curve.isWeierstrass()) {
        BigInteger last = curve.parameters().getN().subtract(BigInteger.ONE);
        BigIntegers.asUnsignedByteArray(
            BigIntegers.createRandomInRange(BigInteger.ONE, last, random), key, 0, key.length);
      } else {
        random.nextBytes(key);
        EccFormat.canonicalizePrivate(curve, key);
      }
      return key;
    };
  }

  static Primitive.@Nullable PublicHalf publicHalf(KeyData key) {
    Curve curve = Curve.of(key.attributes());
    return curve == null ? null : publicKey(curve, key.bytes())::clone;
  }

  private static byte[] publicKey(Curve curve, byte[] privateKey) {
    byte[] point = new byte[curve.publicLength()];
    switch (curve) {
      case X25519 -> X25519.generatePublicKey(privateKey, 0, point, 0);
      case X448 -> X448.generatePublicKey(privateKey, 0, point, 0);
      case ED25519 -> Ed25519.generatePublicKey(privateKey, 0, point, 0);
      case ED448 -> Ed448.generatePublicKey(privateKey, 0, point, 0);
      default -> {
        return new FixedPointCombMultiplier()
            .multiply(curve.parameters().getG(), new BigInteger(1, privateKey))
            .getEncoded(false);
      }
    }
    return point;
  }

  private static ECPrivateKeyParameters privateKey(Curve curve, KeyData key) {
    return new ECPrivateKeyParameters(
        new BigInteger(1, key.bytes()), new ECDomainParameters(curve.parameters()));
  }

  private static ECPublicKeyParameters publicParameters(Curve curve, byte[] point) {
    ECDomainParameters domain = new ECDomainParameters(curve.parameters());
    return new ECPublicKeyParameters(domain.getCurve().decodePoint(point), domain);
  }
}
