package io.psa4j.internal.jcakey;

import io.psa4j.PsaException;
import io.psa4j.internal.core.KeyMaker;
import io.psa4j.internal.core.KeySlot;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.JdkKeys;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.RsaFormat;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.security.Key;
import java.security.PublicKey;
import java.security.spec.NamedParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import javax.crypto.spec.SecretKeySpec;

/** Makes JCA keys of PSA keys. */
public final class JcaKeys {
  /** The algorithm of an RSA key that is for PSS alone. */
  public static final String PSS = "RSASSA-PSS";

  /** Public halves are the same on every driver, so any set will do for computing them. */
  private static final Drivers DRIVERS = KeyMaker.builtInDrivers();

  private JcaKeys() {}

  /** Returns what {@code getAlgorithm} says for a key that did not come with a name. */
  public static String defaultAlgorithm(KeyAttributes key) {
    if (key.type().isAsymmetric()) {
      return JdkKeys.algorithmOf(key.type());
    }
    HashFunction hash = HashFunction.in(key.algorithm().code());
    if (key.type().equals(KeyType.HMAC)) {
      return "Hmac" + (hash == null ? HashFunction.SHA_256 : hash).jcaInfix();
    }
    return key.type().equals(KeyType.AES) ? "AES" : "Generic";
  }

  /** Returns a private or secret key that keeps its policy. */
  public static Key opaque(KeySlot slot, String algorithm) throws PsaException {
    if (!slot.attributes().type().isAsymmetric()) {
      return new OpaqueKey.Secret(slot, algorithm);
    }
    Curve curve = Curve.of(slot.attributes());
    if (curve == null) {
      return new OpaqueKey.Rsa(
          slot, algorithm, RsaFormat.publicOf(slot.publicHalf(DRIVERS)).getModulus());
    }
    return switch (curve.family()) {
      case MONTGOMERY ->
          new OpaqueKey.Montgomery(slot, algorithm, new NamedParameterSpec(curve.jcaName()));
      case TWISTED_EDWARDS ->
          new OpaqueKey.Edwards(slot, algorithm, new NamedParameterSpec(curve.jcaName()));
      default -> new OpaqueKey.Ec(slot, algorithm, Drivers.call(() -> JdkKeys.parameters(curve)));
    };
  }

  /** Returns the public half as one of the JDK's own keys. */
  public static PublicKey publicKey(KeySlot slot, String algorithm) throws PsaException {
    byte[] encoded = StandardEncodings.encode(slot.publicHalf(DRIVERS), algorithm.equals(PSS));
    return Drivers.call(
        () -> JdkKeys.factory(algorithm).generatePublic(new X509EncodedKeySpec(encoded)));
  }

  /** Exports a volatile key as one of the JDK's own keys, and destroys it. */
  public static Key toPlain(KeySlot slot, String algorithm) throws PsaException {
    try (KeyData key = slot.export()) {
      slot.destroy();
      if (!key.type().isKeyPair()) {
        return new SecretKeySpec(key.bytes(), algorithm);
      }
      byte[] encoded = StandardEncodings.encode(key, algorithm.equals(PSS));
      try {
        return Drivers.call(
            () -> JdkKeys.factory(algorithm).generatePrivate(new PKCS8EncodedKeySpec(encoded)));
      } finally {
        Primitives.wipe(encoded);
      }
    }
  }
}
