package io.psa4j.internal.format;

import io.psa4j.internal.platform.Primitives;
import io.psa4j.keys.EccFamily;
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
import java.util.Optional;

/** Builds the JDK's own key objects. Every look-up names its provider, so none comes back here. */
public final class JdkKeys {
  private JdkKeys() {}

  /** Returns what {@code getAlgorithm} says for a key of this asymmetric type. */
  public static String algorithmOf(KeyType type) {
    EccFamily family = type.eccFamily().orElse(null);
    if (family == null) {
      return "RSA";
    }
    return switch (family) {
      case MONTGOMERY -> "XDH";
      case TWISTED_EDWARDS -> "EdDSA";
      default -> "EC";
    };
  }

  public static KeyFactory factory(String algorithm) throws GeneralSecurityException {
    return KeyFactory.getInstance(algorithm, algorithm.startsWith("RSA") ? "SunRsaSign" : "SunEC");
  }

  public static PrivateKey privateKey(KeyData key) throws GeneralSecurityException {
    byte[] encoded = StandardEncodings.encode(key);
    try {
      return factory(algorithmOf(key.type())).generatePrivate(new PKCS8EncodedKeySpec(encoded));
    } finally {
      Primitives.wipe(encoded);
    }
  }

  public static PublicKey publicKey(KeyData key) throws GeneralSecurityException {
    return factory(algorithmOf(key.type()))
        .generatePublic(new X509EncodedKeySpec(StandardEncodings.encode(key)));
  }

  public static ECParameterSpec parameters(Curve curve) throws GeneralSecurityException {
    AlgorithmParameters parameters = AlgorithmParameters.getInstance("EC", "SunEC");
    parameters.init(new ECGenParameterSpec(curve.oid()));
    return parameters.getParameterSpec(ECParameterSpec.class);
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
}
