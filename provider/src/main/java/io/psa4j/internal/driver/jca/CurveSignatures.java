package io.psa4j.internal.driver.jca;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.EcdsaDer;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import org.jspecify.annotations.Nullable;

/** ECDSA over a hash on the NIST curves, and pure EdDSA. */
final class CurveSignatures {
  private static final String PLAIN = "NONEwithECDSAinP1363Format";
  private static final String DER = "NONEwithECDSA";

  /** The native engines keep a buffer as long as their longest message, and ACCP's has a limit. */
  private static final int MAX_NATIVE_MESSAGE = 1 << 16;

  private CurveSignatures() {}

  /** Returns whether every one of the libraries computes on a Weierstrass curve. */
  static boolean isCommon(@Nullable Curve curve) {
    return curve == Curve.P256 || curve == Curve.P384 || curve == Curve.P521;
  }

  static Primitive.@Nullable Signer ecdsaSigner(Library library, Algorithm algorithm, KeyData key)
      throws GeneralSecurityException {
    Curve curve = Curve.of(key.attributes());
    if (Scheme.of(algorithm.code()) != Scheme.ECDSA || curve == null || !isCommon(curve)) {
      return null;
    }
    Primitive.Signer plain = signer(library, PLAIN, key);
    Primitive.Signer der = plain != null ? null : signer(library, DER, key);
    int half = curve.privateLength();
    return der == null
        ? plain
        : (hash, context) -> requireNonNull(EcdsaDer.decode(der.sign(hash, context), half));
  }

  static Primitive.@Nullable Verifier ecdsaVerifier(
      Library library, Algorithm algorithm, KeyData key) throws GeneralSecurityException {
    Scheme scheme = Scheme.of(algorithm.code());
    if ((scheme != Scheme.ECDSA && scheme != Scheme.DETERMINISTIC_ECDSA)
        || !isCommon(Curve.of(key.attributes()))) {
      return null;
    }
    Primitive.Verifier plain = verifier(library, PLAIN, key);
    Primitive.Verifier der = plain != null ? null : verifier(library, DER, key);
    return der == null
        ? plain
        : (hash, context, signature) -> der.verify(hash, context, EcdsaDer.encode(signature));
  }

  static Primitive.@Nullable Signer edwardsSigner(Library library, Algorithm algorithm, KeyData key)
      throws GeneralSecurityException {
    Primitive.Signer usual =
        takesEdwards(library, algorithm, key) ? signer(library, "EdDSA", key) : null;
    Primitive.Signer forLong = usual == null ? null : signer(JdkLibrary.INSTANCE, "EdDSA", key);
    return usual == null || forLong == null
        ? null
        : (input, context) ->
            (input.length > MAX_NATIVE_MESSAGE ? forLong : usual).sign(input, context);
  }

  static Primitive.@Nullable Verifier edwardsVerifier(
      Library library, Algorithm algorithm, KeyData key) throws GeneralSecurityException {
    Primitive.Verifier usual =
        takesEdwards(library, algorithm, key) ? verifier(library, "EdDSA", key) : null;
    Primitive.Verifier forLong = usual == null ? null : verifier(JdkLibrary.INSTANCE, "EdDSA", key);
    return usual == null || forLong == null
        ? null
        : (input, context, signature) ->
            (input.length > MAX_NATIVE_MESSAGE ? forLong : usual).verify(input, context, signature);
  }

  private static boolean takesEdwards(Library library, Algorithm algorithm, KeyData key) {
    return Scheme.of(algorithm.code()) == Scheme.PURE_EDDSA
        && (!library.isNative() || Curve.of(key.attributes()) == Curve.ED25519);
  }

  private static Primitive.@Nullable Signer signer(Library library, String name, KeyData key)
      throws GeneralSecurityException {
    Provider provider = library.offering("Signature", name);
    if (provider == null) {
      return null;
    }
    PrivateKey own = library.privateKey(key);
    Pool<Signature> engines =
        Pool.of(
            library,
            () -> {
              Signature engine = Signature.getInstance(name, provider);
              engine.initSign(own, Secrets.random());
              return engine;
            });
    return (input, context) -> {
      Signature engine = engines.take();
      engine.update(input);
      byte[] signature = engine.sign();
      engines.give(engine);
      return signature;
    };
  }

  private static Primitive.@Nullable Verifier verifier(Library library, String name, KeyData key)
      throws GeneralSecurityException {
    Provider provider = library.offering("Signature", name);
    if (provider == null) {
      return null;
    }
    PublicKey own = library.publicKey(key);
    Pool<Signature> engines =
        Pool.of(
            library,
            () -> {
              Signature engine = Signature.getInstance(name, provider);
              engine.initVerify(own);
              return engine;
            });
    return (input, context, signature) -> {
      Signature engine = engines.take();
      engine.update(input);
      try {
        if (!engine.verify(signature)) {
          return false;
        }
      } catch (SignatureException e) {
        return false;
      }
      engines.give(engine);
      return true;
    };
  }
}
