package io.psa4j.internal.driver.bc;

import static java.util.Objects.requireNonNull;
import static org.bouncycastle.util.Arrays.concatenate;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.EccFormat;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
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

/** ECDSA, ECDH and ECIES. */
final class BcCurves {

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

      default -> null;
    };
  }

  private static Primitive.Signer ecdsa(Curve curve, KeyData key, Supplier<ECDSASigner> signers) {
    ECPrivateKeyParameters parameters = privateKey(curve, key);
    return (hash, context) -> {
      ECDSASigner signer = signers.get();
      signer.init(true, new ParametersWithRandom(parameters, Secrets.random()));
      BigInteger[] signature = signer.generateSignature(hash);
      return PlainDSAEncoding.INSTANCE.encode(signer.getOrder(), signature[0], signature[1]);
    };
  }

  static Primitive.@Nullable Verifier verifier(KeyData key) {
    Curve curve = Curve.of(key.attributes());
    if (curve == null || !curve.isWeierstrass()) {
      return null;
    }
    ECPublicKeyParameters parameters = publicParameters(curve, key.bytes());
    return (hash, context, signature) -> {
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

  /**
   * Every supported Weierstrass curve has the cofactor 1, so SEC 1's cofactor ECDH is plain ECDH.
   */
  static Primitive.@Nullable Encapsulator encapsulator(KeyData key) {
    Curve curve = Curve.of(key.attributes());
    if (curve == null) {
      return null;
    }
    KeyAttributes pair = key.attributes().withType(key.type().keyPair());
    byte[] recipient = key.bytes().clone();
    return () -> {
      try (KeyData ephemeral = new KeyData(pair, EccFormat.INSTANCE.draw(pair, Secrets::random))) {
        return concatenate(
            requireNonNull(agreement(ephemeral)).agree(recipient),
            publicKey(curve, ephemeral.bytes()));
      }
    };
  }

  static Primitive.@Nullable Decapsulator decapsulator(KeyData key) {
    Primitive.Agreement agreement = agreement(key);
    return agreement == null ? null : agreement::agree;
  }

  static byte[] publicKey(Curve curve, byte[] privateKey) {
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
