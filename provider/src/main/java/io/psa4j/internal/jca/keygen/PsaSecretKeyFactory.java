package io.psa4j.internal.jca.keygen;

import io.psa4j.PsaException;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.KeyWrapping;
import io.psa4j.internal.jca.common.SecretKeyEngine;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.key.KeyHandle;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.provider.spec.PsaImportSpec;
import java.security.InvalidKeyException;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.KeySpec;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;

/** Makes opaque keys from a {@link PsaImportSpec}, and plain ones from a {@link SecretKeySpec}. */
public final class PsaSecretKeyFactory extends SecretKeyEngine {
  private final Backend backend;
  private final String algorithm;
  private final KeyType type;

  public PsaSecretKeyFactory(Backend backend, String algorithm, KeyType type) {
    this.backend = backend;
    this.algorithm = algorithm;
    this.type = type;
  }

  @Override
  protected SecretKey engineGenerateSecret(KeySpec spec) throws InvalidKeySpecException {
    KeyAttributes stated = spec instanceof PsaImportSpec psa ? psa.attributes() : null;
    if (!((spec instanceof PsaImportSpec psa ? psa.key() : spec) instanceof SecretKeySpec plain)) {
      throw new InvalidKeySpecException("Expected a SecretKeySpec, alone or in a PsaImportSpec.");
    }
    try {
      KeySlot key = backend.importPlain(plain, type, stated);
      return (SecretKey)
          (stated != null ? JcaKeys.opaque(key, algorithm) : JcaKeys.toPlain(key, algorithm));
    } catch (PsaException e) {
      throw new InvalidKeySpecException(e.getMessage(), e);
    }
  }

  @Override
  protected KeySpec engineGetKeySpec(SecretKey key, Class<?> spec) throws InvalidKeySpecException {
    if (!spec.isAssignableFrom(SecretKeySpec.class)) {
      throw new InvalidKeySpecException("A secret key has only a SecretKeySpec.");
    }
    try {
      return new SecretKeySpec(KeyWrapping.encodingOf(key), algorithm);
    } catch (InvalidKeyException e) {
      throw new InvalidKeySpecException(e.getMessage(), e.getCause());
    }
  }

  @Override
  protected SecretKey engineTranslateKey(SecretKey key) throws InvalidKeyException {
    if (!(key instanceof KeyHandle handle)) {
      return new SecretKeySpec(KeyWrapping.encodingOf(key), algorithm);
    }
    if (!handle.attributes().type().equals(type)) {
      throw new InvalidKeyException("This is not a key for " + algorithm + ".");
    }
    return key;
  }
}
