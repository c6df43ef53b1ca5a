package io.psa4j.internal.jcakey;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.DhFormat;
import io.psa4j.internal.format.JdkKeys;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.internal.format.RsaFormat;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.key.DriverSets;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.NamedParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import javax.crypto.SecretKey;
import javax.crypto.spec.DHParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.crypto.params.DHParameters;
import org.jspecify.annotations.Nullable;

/** Makes JCA keys of PSA keys. */
public final class JcaKeys {
  /** The algorithm of an RSA key that is for PSS alone. */
  public static final String PSS = "RSASSA-PSS";

  /** Public halves are the same on every driver, so any set will do for computing them. */
  private static final Drivers DRIVERS = DriverSets.inJava();

  private JcaKeys() {}

  /** Returns whether the JCA sees a key as a SecretKey. Both kinds of SPAKE2+ key are secrets. */
  public static boolean isSecret(KeyType type) {
    return !type.isAsymmetric() || type.spake2pFamily().isPresent();
  }

  /** Returns a key that {@link #isSecret} as one that keeps its policy. */
  public static SecretKey secret(PsaKey key) throws PsaException {
    return new OpaqueKey.Secret(KeySlot.of(key), defaultAlgorithm(key.attributes()));
  }

  /** Returns what {@code getAlgorithm} says for a key that did not come with a name. */
  public static String defaultAlgorithm(KeyAttributes key) {
    if (!isSecret(key.type())) {
      return JdkKeys.algorithmOf(key.type());
    }
    HashFunction hash = HashFunction.in(key.algorithm().code());
    if (key.type().equals(KeyType.HMAC)) {
      return "Hmac" + (hash == null ? HashFunction.SHA_256 : hash).jcaInfix();
    }
    return SecretKind.nameOf(key.type());
  }

  /** Returns a private or secret key that keeps its policy. */
  public static Key opaque(KeySlot slot, String algorithm) throws PsaException {
    if (isSecret(slot.attributes().type())) {
      return new OpaqueKey.Secret(slot, algorithm);
    }
    return Drivers.call(() -> privateKey(slot, algorithm));
  }

  private static Key privateKey(KeySlot slot, String algorithm) throws GeneralSecurityException {
    ParameterSet set = ParameterSet.of(slot.attributes());
    if (set != null) {
      return new OpaqueKey.Named(slot, algorithm, new NamedParameterSpec(set.jcaName()));
    }
    if (slot.attributes().type().dhFamily().isPresent()) {
      DHParameters group = DhFormat.group(slot.attributes());
      return new OpaqueKey.Dh(slot, algorithm, new DHParameterSpec(group.getP(), group.getG()));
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
      default -> new OpaqueKey.Ec(slot, algorithm, JdkKeys.parameters(curve));
    };
  }

  /** Makes a reference the encoding of a new private key object from {@link #opaque}. */
  public static PrivateKey referenced(Key fresh, byte[] reference) {
    ((OpaqueKey) fresh).reference = reference.clone();
    return (PrivateKey) fresh;
  }

  public static boolean isReferenced(Key key) {
    return key instanceof OpaqueKey opaque && opaque.reference != null;
  }

  /** Returns the public half as a plain key: one of the JDK's own, if it has a class for it. */
  public static PublicKey publicKey(KeySlot slot, String algorithm) throws PsaException {
    byte[] encoded = StandardEncodings.encode(slot.publicHalf(DRIVERS), algorithm.equals(PSS));
    try {
      return JdkKeys.factory(algorithm).generatePublic(new X509EncodedKeySpec(encoded));
    } catch (GeneralSecurityException e) {
      requireOwnClass(slot.attributes(), e);
      return new EncodedKey.Public(slot.attributes(), encoded);
    }
  }

  /** Returns both halves of a new key pair. A plain private key takes the place of the PSA key. */
  public static KeyPair pair(KeySlot slot, String algorithm, boolean plain) throws PsaException {
    return Drivers.call(
        () ->
            new KeyPair(
                publicKey(slot, algorithm),
                (PrivateKey) (plain ? toPlain(slot, algorithm) : opaque(slot, algorithm))));
  }

  /** Exports a volatile key as a plain key, and destroys it. */
  public static Key toPlain(KeySlot slot, String algorithm) throws PsaException {
    try (KeyData key = slot.export()) {
      slot.destroy();
      return key.type().isKeyPair()
          ? privateKey(key, algorithm)
          : new SecretKeySpec(key.bytes(), algorithm);
    }
  }

  private static PrivateKey privateKey(KeyData key, String algorithm) throws PsaException {
    byte[] encoded = StandardEncodings.encode(key, algorithm.equals(PSS));
    try {
      return JdkKeys.factory(algorithm).generatePrivate(new PKCS8EncodedKeySpec(encoded));
    } catch (GeneralSecurityException e) {
      requireOwnClass(key.attributes(), e);
      // JDK 25 reads no seed. It is shown the form that it does read, so that its own services and
      // the files that it writes go on working, and the seed is kept for a PSA KeyStore.
      boolean expanded =
          e instanceof InvalidKeySpecException && key.type().slhDsaFamily().isEmpty();
      return new EncodedKey.Private(
          key.attributes(), expanded ? StandardEncodings.encodeExpanded(key) : encoded, encoded);
    } finally {
      Secrets.wipe(encoded);
    }
  }

  /** Returns whether some JDK has no class for keys of the type, so that psa4j has its own. */
  public static boolean hasOwnClass(KeyType type) {
    return !isSecret(type)
        && type.eccFamily().isEmpty()
        && type.dhFamily().isEmpty()
        && !type.keyPair().equals(KeyType.RSA_KEY_PAIR);
  }

  /** Returns a key of psa4j's own class for a checked X.509 or PKCS#8 encoding. */
  public static Key encoded(KeyAttributes key, byte[] encoded) {
    return key.type().isKeyPair()
        ? new EncodedKey.Private(key, encoded, encoded)
        : new EncodedKey.Public(key, encoded);
  }

  public static boolean isOfOwnClass(@Nullable Key key) {
    return key instanceof EncodedKey;
  }

  /** Returns the type and size of a plain public or private key. */
  public static KeyAttributes typeOf(Key plain) throws PsaException {
    try (KeyData key = PlainKeys.read(plain, KeyType.RAW_DATA)) {
      return key.attributes();
    }
  }

  /** Callers cast every other key to an interface that only the JDK's classes implement. */
  private static void requireOwnClass(KeyAttributes key, Exception refusal) throws PsaException {
    if (!hasOwnClass(key.type())) {
      throw new PsaException(
          Status.GENERIC_ERROR, "The JDK's own KeyFactory is missing or refused the key.", refusal);
    }
  }
}
