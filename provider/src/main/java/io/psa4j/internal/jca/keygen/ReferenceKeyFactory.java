package io.psa4j.internal.jca.keygen;

import io.psa4j.PsaException;
import io.psa4j.internal.jca.common.References;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.support.Secrets;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.KeyFactorySpi;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.KeySpec;
import java.security.spec.PKCS8EncodedKeySpec;
import org.jspecify.annotations.Nullable;

/** The factory that the JDK's key stores look up by the OID of a reference. */
public final class ReferenceKeyFactory extends KeyFactorySpi {
  private final References references;

  public ReferenceKeyFactory(References references) {
    this.references = references;
  }

  /** Returns the reference that a spec holds, or null if it holds something else. */
  static @Nullable KeyReference referenceIn(@Nullable KeySpec spec) throws InvalidKeySpecException {
    if (!(spec instanceof PKCS8EncodedKeySpec pkcs8)) {
      return null;
    }
    byte[] encoded = pkcs8.getEncoded();
    try {
      return KeyReference.isOne(encoded) ? KeyReference.decode(encoded) : null;
    } catch (PsaException e) {
      throw new InvalidKeySpecException(e.getMessage(), e);
    } finally {
      Secrets.wipe(encoded);
    }
  }

  static PrivateKey resolve(References references, KeyReference reference)
      throws InvalidKeySpecException {
    try {
      return references.resolve(reference);
    } catch (PsaException e) {
      throw new InvalidKeySpecException(e.getMessage(), e);
    }
  }

  @Override
  protected PrivateKey engineGeneratePrivate(KeySpec spec) throws InvalidKeySpecException {
    KeyReference reference = referenceIn(spec);
    if (reference == null) {
      throw new InvalidKeySpecException(
          "This factory takes the PKCS8EncodedKeySpec of a reference.");
    }
    return resolve(references, reference);
  }

  @Override
  protected PublicKey engineGeneratePublic(KeySpec spec) throws InvalidKeySpecException {
    throw new InvalidKeySpecException(
        "A reference has no public key. Take it from the certificate.");
  }

  @Override
  protected <T extends KeySpec> T engineGetKeySpec(Key key, Class<T> type)
      throws InvalidKeySpecException {
    if (!JcaKeys.isReferenced(key) || !type.isAssignableFrom(PKCS8EncodedKeySpec.class)) {
      throw new InvalidKeySpecException(
          "This factory gives the PKCS8EncodedKeySpec of a key that came from a reference.");
    }
    return type.cast(new PKCS8EncodedKeySpec(key.getEncoded()));
  }

  @Override
  protected Key engineTranslateKey(Key key) throws InvalidKeyException {
    if (JcaKeys.isReferenced(key)) {
      return key;
    }
    byte[] encoded = key == null ? null : key.getEncoded();
    try {
      return engineGeneratePrivate(
          new PKCS8EncodedKeySpec(encoded == null ? new byte[0] : encoded));
    } catch (InvalidKeySpecException e) {
      throw new InvalidKeyException(e.getMessage(), e.getCause());
    }
  }
}
