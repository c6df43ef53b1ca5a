package io.psa4j.internal.driver.bc;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import java.util.Optional;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.bouncycastle.math.ec.rfc8032.Ed448;
import org.jspecify.annotations.Nullable;

/** The variants of EdDSA (RFC 8032). */
final class BcEdDsa {
  private BcEdDsa() {}

  private static boolean takes(KeyData key) {
    return key.type().eccFamily().equals(Optional.of(EccFamily.TWISTED_EDWARDS));
  }

  static Primitive.@Nullable Signer signer(Algorithm algorithm, KeyData key) {
    if (!takes(key)) {
      return null;
    }
    Curve curve = requireNonNull(Curve.of(key.attributes()));
    Scheme scheme = Scheme.of(algorithm.code());
    byte[] seed = key.bytes().clone();
    byte[] point = BcCurves.publicKey(curve, seed);
    return (input, context) -> {
      byte[] signature = new byte[2 * seed.length];
      if (scheme == Scheme.ED25519PH) {
        Ed25519.signPrehash(seed, 0, point, 0, context, input, 0, signature, 0);
      } else if (scheme == Scheme.ED448PH) {
        Ed448.signPrehash(seed, 0, point, 0, context, input, 0, signature, 0);
      } else if (curve == Curve.ED448) {
        Ed448.sign(seed, 0, point, 0, context, input, 0, input.length, signature, 0);
      } else if (scheme == Scheme.EDDSA_CTX) {
        Ed25519.sign(seed, 0, point, 0, context, input, 0, input.length, signature, 0);
      } else {
        Ed25519.sign(seed, 0, point, 0, input, 0, input.length, signature, 0);
      }
      return signature;
    };
  }

  static Primitive.@Nullable Verifier verifier(Algorithm algorithm, KeyData key) {
    if (!takes(key)) {
      return null;
    }
    Scheme scheme = Scheme.of(algorithm.code());
    byte[] point = key.bytes().clone();
    if (Curve.of(key.attributes()) == Curve.ED448) {
      return scheme == Scheme.ED448PH
          ? (input, context, signature) ->
              Ed448.verifyPrehash(signature, 0, point, 0, context, input, 0)
          : (input, context, signature) ->
              Ed448.verify(signature, 0, point, 0, context, input, 0, input.length);
    }
    return switch (scheme) {
      case ED25519PH ->
          (input, context, signature) ->
              Ed25519.verifyPrehash(signature, 0, point, 0, context, input, 0);
      case EDDSA_CTX ->
          (input, context, signature) ->
              Ed25519.verify(signature, 0, point, 0, context, input, 0, input.length);
      default ->
          (input, context, signature) ->
              Ed25519.verify(signature, 0, point, 0, input, 0, input.length);
    };
  }
}
