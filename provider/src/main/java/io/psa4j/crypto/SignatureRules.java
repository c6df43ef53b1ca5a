package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.spec.Fields;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;

/** Which keys and inputs fit each signature scheme. */
final class SignatureRules {
  /** The least padding of PKCS#1 v1.5. */
  private static final int PKCS1_PADDING = 11;

  private SignatureRules() {}

  static void fit(KeyAttributes key, KeyUsage usage, Algorithm algorithm) throws PsaException {
    Scheme scheme = Checks.scheme(algorithm, Algorithm.Category.SIGNATURE);
    boolean onHash = usage == KeyUsage.SIGN_HASH || usage == KeyUsage.VERIFY_HASH;
    boolean raw = scheme == Scheme.RSA_PKCS1V15_SIGN_RAW || scheme == Scheme.ECDSA_ANY;
    boolean pure = !raw && !scheme.has(Fields.HASH) && algorithm.hash().equals(Algorithm.NONE);
    if (onHash ? pure : raw) {
      throw Checks.invalid(algorithm + " signs " + (pure ? "messages" : "hashes") + " only.");
    }
    int hashLength = raw || pure ? 0 : Checks.hash(algorithm).length();
    boolean rsa = key.type().publicKey().equals(KeyType.RSA_PUBLIC_KEY);
    Curve curve = Curve.of(key);
    boolean fits =
        switch (scheme) {
          // Even the smallest supported key has room for the longest hash.
          case RSA_PKCS1V15_SIGN, RSA_PKCS1V15_SIGN_RAW -> rsa;
          case RSA_PSS -> rsa && (key.bits() + 6) / 8 >= 2 * hashLength + 2;
          case ECDSA, ECDSA_ANY, DETERMINISTIC_ECDSA -> curve != null && curve.isWeierstrass();
          case PURE_EDDSA -> curve != null && curve.family() == EccFamily.TWISTED_EDWARDS;
          default -> throw Checks.unsupported(algorithm);
        };
    boolean signing = usage == KeyUsage.SIGN_HASH || usage == KeyUsage.SIGN_MESSAGE;
    Checks.fits(fits && (!signing || key.type().isKeyPair()), key, algorithm);
  }

  static void checkHash(KeyAttributes key, Algorithm algorithm, byte[] hash) throws PsaException {
    boolean valid =
        switch (Scheme.of(algorithm.code())) {
          case RSA_PKCS1V15_SIGN_RAW -> hash.length <= length(key) - PKCS1_PADDING;
          case ECDSA_ANY -> hash.length > 0;
          default -> hash.length == Checks.hash(algorithm).length();
        };
    if (!valid) {
      throw Checks.invalid(
          "A hash of " + hash.length + " bytes does not fit " + algorithm + " and this key.");
    }
  }

  /** Returns the length of every signature by a key. */
  static int length(KeyAttributes key) {
    Curve curve = Curve.of(key);
    return curve == null ? (key.bits() + 7) / 8 : 2 * curve.privateLength();
  }
}
