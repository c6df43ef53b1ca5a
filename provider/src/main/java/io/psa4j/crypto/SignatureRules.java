package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.DigestInfo;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.internal.spec.Fields;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import java.util.EnumSet;
import java.util.Set;

/** Which keys and inputs fit each signature scheme. */
final class SignatureRules {
  /** The length of a stateful hash-based signature, which its key's type and size do not fix. */
  static final int VARIABLE = -1;

  /** The least padding of PKCS#1 v1.5. */
  static final int PKCS1_PADDING = 11;

  private static final int MAX_CONTEXT = 255;

  private static final Set<Scheme> WITH_CONTEXT =
      EnumSet.range(Scheme.EDDSA_CTX, Scheme.DETERMINISTIC_HASH_ML_DSA);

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
    KeyType type = key.type().publicKey();
    boolean rsa = type.equals(KeyType.RSA_PUBLIC_KEY);
    Curve curve = Curve.of(key);
    boolean fits =
        switch (scheme) {
          case RSA_PKCS1V15_SIGN, RSA_PKCS1V15_SIGN_RAW ->
              rsa && length(key) >= digestInfo(algorithm).overhead() + hashLength + PKCS1_PADDING;
          case RSA_PSS, RSA_PSS_ANY_SALT -> rsa && (key.bits() + 6) / 8 >= hashLength + 2;
          case ECDSA, ECDSA_ANY, DETERMINISTIC_ECDSA -> curve != null && curve.isWeierstrass();
          case PURE_EDDSA, EDDSA_CTX -> curve == Curve.ED25519 || curve == Curve.ED448;
          case ED25519PH -> curve == Curve.ED25519;
          case ED448PH -> curve == Curve.ED448;
          case ML_DSA, DETERMINISTIC_ML_DSA, HASH_ML_DSA, DETERMINISTIC_HASH_ML_DSA ->
              type.equals(KeyType.ML_DSA_PUBLIC_KEY);
          case SLH_DSA, DETERMINISTIC_SLH_DSA, HASH_SLH_DSA, DETERMINISTIC_HASH_SLH_DSA ->
              type.slhDsaFamily().isPresent();
          case LMS -> type.equals(KeyType.LMS_PUBLIC_KEY);
          case HSS -> type.equals(KeyType.HSS_PUBLIC_KEY);
          case XMSS -> type.equals(KeyType.XMSS_PUBLIC_KEY);
          case XMSS_MT -> type.equals(KeyType.XMSS_MT_PUBLIC_KEY);
          default -> throw Checks.unsupported(algorithm);
        };
    boolean signing = usage == KeyUsage.SIGN_HASH || usage == KeyUsage.SIGN_MESSAGE;
    Checks.fits(fits && (!signing || key.type().isKeyPair()), key, algorithm);
  }

  private static DigestInfo digestInfo(Algorithm algorithm) throws PsaException {
    DigestInfo digestInfo = DigestInfo.of(algorithm);
    if (digestInfo == null) {
      throw Checks.unsupported(algorithm);
    }
    return digestInfo;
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

  /** Returns a copy of a context that the algorithm can take. */
  static byte[] checkContext(Algorithm algorithm, byte[] context) throws PsaException {
    if (context.length > 0 && !WITH_CONTEXT.contains(Scheme.of(algorithm.code()))) {
      throw Checks.invalid(algorithm + " takes no context. Leave it empty.");
    }
    if (context.length > MAX_CONTEXT) {
      throw Checks.invalid("A context can have at most " + MAX_CONTEXT + " bytes.");
    }
    return context.clone();
  }

  /** Returns the length of every signature by a key, or {@link #VARIABLE}. */
  static int length(KeyAttributes key) {
    if (key.type().publicKey().equals(KeyType.RSA_PUBLIC_KEY)) {
      return (key.bits() + 7) / 8;
    }
    Curve curve = Curve.of(key);
    if (curve != null) {
      return 2 * curve.privateLength();
    }
    ParameterSet set = ParameterSet.of(key);
    return set == null ? VARIABLE : set.outputLength();
  }
}
