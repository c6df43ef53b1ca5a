package io.psa4j.internal.format;

import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.ECParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Builds the JDK's own key objects. Every look-up names its provider, so none comes back here. */
public final class JdkKeys {
  private static final Map<KeyType, String> NAMES =
      Map.of(
          KeyType.RSA_PUBLIC_KEY, "RSA",
          KeyType.ML_DSA_PUBLIC_KEY, "ML-DSA",
          KeyType.ML_KEM_PUBLIC_KEY, "ML-KEM",
          KeyType.LMS_PUBLIC_KEY, "HSS/LMS",
          KeyType.HSS_PUBLIC_KEY, "HSS/LMS",
          KeyType.XMSS_PUBLIC_KEY, "XMSS",
          KeyType.XMSS_MT_PUBLIC_KEY, "XMSSMT");

  private static final Map<Curve, ECParameterSpec> PARAMETERS = new ConcurrentHashMap<>();

  private JdkKeys() {}

  /** Returns what {@code getAlgorithm} says for a key of this asymmetric type. */
  public static String algorithmOf(KeyType type) {
    KeyType half = type.publicKey();
    EccFamily family = type.eccFamily().orElse(null);
    if (family != null) {
      return switch (family) {
        case MONTGOMERY -> "XDH";
        case TWISTED_EDWARDS -> "EdDSA";
        default -> "EC";
      };
    }
    return type.dhFamily().isPresent() ? "DH" : NAMES.getOrDefault(half, "SLH-DSA");
  }

  /** Returns the JDK's own factory, which an older JDK lacks for the newer algorithms. */
  public static KeyFactory factory(String algorithm) throws GeneralSecurityException {
    String provider =
        switch (algorithm) {
          case "RSA", "RSASSA-PSS" -> "SunRsaSign";
          case "EC", "EdDSA", "Ed25519", "Ed448", "XDH", "X25519", "X448" -> "SunEC";
          case "DH", "DiffieHellman" -> "SunJCE";
          default -> algorithm.startsWith("ML-KEM") ? "SunJCE" : "SUN";
        };
    return KeyFactory.getInstance(algorithm, provider);
  }

  public static PrivateKey privateKey(KeyFactory factory, KeyData key)
      throws GeneralSecurityException {
    byte[] encoded = StandardEncodings.encode(key);
    try {
      return factory.generatePrivate(new PKCS8EncodedKeySpec(encoded));
    } finally {
      Secrets.wipe(encoded);
    }
  }

  static PublicKey publicKey(KeyData key) throws GeneralSecurityException {
    return factory(algorithmOf(key.type()))
        .generatePublic(new X509EncodedKeySpec(StandardEncodings.encode(key)));
  }

  public static ECParameterSpec parameters(Curve curve) throws GeneralSecurityException {
    ECParameterSpec known = PARAMETERS.get(curve);
    if (known == null) {
      AlgorithmParameters parameters = AlgorithmParameters.getInstance("EC", "SunEC");
      parameters.init(new ECGenParameterSpec(curve.oid()));
      known = parameters.getParameterSpec(ECParameterSpec.class);
      PARAMETERS.put(curve, known);
    }
    return known;
  }

  /** Returns the supported Weierstrass curve that a name or explicit parameters stand for. */
  public static Optional<Curve> curveOf(AlgorithmParameterSpec spec) {
    try {
      AlgorithmParameters parameters = AlgorithmParameters.getInstance("EC", "SunEC");
      parameters.init(spec);
      // The name is the OID on some JDKs, and the curve's own name on others.
      String name = parameters.getParameterSpec(ECGenParameterSpec.class).getName();
      return Curve.find(curve -> curve.oid().equals(name) || curve.jcaName().equals(name));
    } catch (GeneralSecurityException e) {
      return Optional.empty();
    }
  }

  /** Returns whether every JDK computes on a key's curve. Some of the others it only reads. */
  public static boolean isOnJdkCurve(KeyAttributes key) {
    Curve curve = Curve.of(key);
    return curve != null
        && (!curve.isWeierstrass() || (curve.family() == EccFamily.SECP_R1 && curve != Curve.P224));
  }
}
