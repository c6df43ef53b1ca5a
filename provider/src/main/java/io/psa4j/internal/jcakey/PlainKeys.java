package io.psa4j.internal.jcakey;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.key.KeyHandle;
import io.psa4j.internal.key.Policy;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import java.security.Key;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.util.Set;

/** Brings other providers' keys in, and gives them the policy that goes with how they arrive. */
public final class PlainKeys {
  private PlainKeys() {}

  /** Returns whether a key is psa4j's own or has an encoding that it reads. */
  public static boolean isUsable(Key key) {
    String format = key.getFormat();
    return key instanceof KeyHandle
        || (format != null
            && (format.equals("PKCS#8")
                || format.equals("X.509")
                || format.equalsIgnoreCase("RAW")));
  }

  /**
   * Returns a plain key's type and unchecked bytes.
   *
   * @param secretType the type that a secret key is taken for
   */
  public static KeyData read(Key key, KeyType secretType) throws PsaException {
    byte[] encoded = isUsable(key) ? key.getEncoded() : null;
    if (encoded == null) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "This key belongs to another provider, which does not let it out. Use it with that"
              + " provider.");
    }
    // The array is not wiped: some key classes hand out their own and not a copy.
    if (key instanceof PrivateKey) {
      return StandardEncodings.decodePrivate(
          key instanceof EncodedKey.Private own ? own.withSeed : Seeds.withSeed(key, encoded));
    }
    if (key instanceof PublicKey) {
      return StandardEncodings.decodePublic(encoded);
    }
    // A SPAKE2+ prover has two scalars, and a verifier a scalar and a point, whose length is odd.
    boolean verifier = secretType.spake2pFamily().isPresent() && encoded.length % 2 == 1;
    return new KeyData(
        KeyAttributes.of(verifier ? secretType.publicKey() : secretType), encoded.clone());
  }

  /** Returns the attributes with every use that fits the type, and export if it is asked for. */
  public static KeyAttributes unrestricted(KeyAttributes key, boolean exportable) {
    Set<KeyUsage> usage = Policy.everyUse(key.type());
    if (exportable) {
      usage.add(KeyUsage.EXPORT);
    }
    return key.withUsage(usage).withAlgorithm(Algorithm.ANY);
  }

  /**
   * Returns the attributes of a plain key that enters a KeyStore.
   *
   * @param algorithm what the key's {@code getAlgorithm} says
   */
  public static KeyAttributes forEntry(KeyAttributes key, String algorithm, boolean allowsExport)
      throws PsaException {
    if (key.type().equals(KeyType.RAW_DATA) && !allowsExport) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "psa4j has no operation for a "
              + Text.quote(algorithm)
              + " key, so it could be neither used nor read again. To store it readable, set"
              + " psa.export=allow.");
    }
    return usualPolicy(key, algorithm, allowsExport);
  }

  /** Like {@link #forEntry}, whether or not the key is then of any use. */
  public static KeyAttributes usualPolicy(
      KeyAttributes key, String algorithm, boolean allowsExport) {
    KeyAttributes attributes =
        unrestricted(key, allowsExport || key.type().equals(KeyType.PASSWORD));
    return algorithm.equals(JcaKeys.PSS)
        ? attributes.withAlgorithm(Algorithm.rsaPss(Algorithm.ANY_HASH))
        : attributes;
  }

  /** Fills in the type and size that stated attributes leave out, and refuses another type. */
  public static KeyAttributes complete(KeyAttributes stated, KeyAttributes actual)
      throws PsaException {
    if (stated.type().equals(KeyType.NONE)) {
      stated = stated.withType(actual.type());
    } else if (!stated.type().equals(actual.type()) && !mayRetype(actual.type(), stated.type())) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The attributes state the type "
              + stated.type()
              + ", but the key is "
              + actual.type()
              + ". Leave the type out.");
    }
    return stated.bits() == 0 ? stated.withBits(actual.bits()) : stated;
  }

  /** A secret whose name is unknown or {@code Generic} can be stated to be any symmetric key. */
  private static boolean mayRetype(KeyType actual, KeyType stated) {
    return (actual.equals(KeyType.RAW_DATA) || actual.equals(KeyType.DERIVE))
        && !stated.isAsymmetric();
  }
}
