package io.psa4j.internal.jca;

import io.psa4j.PsaException;
import io.psa4j.internal.core.KeyHandle;
import io.psa4j.internal.format.JdkKeys;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.keys.KeyType;
import io.psa4j.provider.spec.PsaImportSpec;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.KeyFactorySpi;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.KeySpec;
import java.security.spec.PKCS8EncodedKeySpec;

/**
 * Makes opaque keys from a {@link PsaImportSpec}. Every other spec gives the JDK's own key, which
 * callers cast and save as they always have.
 */
final class PsaKeyFactory extends KeyFactorySpi {
  private final Backend backend;
  private final String name;

  PsaKeyFactory(Backend backend, String name) {
    this.backend = backend;
    this.name = name;
  }

  private KeyFactory jdk() throws InvalidKeySpecException {
    try {
      return JdkKeys.factory(name);
    } catch (GeneralSecurityException e) {
      throw new InvalidKeySpecException(
          "The JDK's own " + name + " KeyFactory is not installed.", e);
    }
  }

  @Override
  protected PublicKey engineGeneratePublic(KeySpec spec) throws InvalidKeySpecException {
    return jdk().generatePublic(spec);
  }

  @Override
  protected PrivateKey engineGeneratePrivate(KeySpec spec) throws InvalidKeySpecException {
    if (!(spec instanceof PsaImportSpec psa)) {
      return jdk().generatePrivate(spec);
    }
    PrivateKey plain = jdk().generatePrivate(psa.key());
    try {
      return (PrivateKey)
          JcaKeys.opaque(
              backend.importPlain(plain, KeyType.RAW_DATA, psa.attributes()), plain.getAlgorithm());
    } catch (PsaException e) {
      throw new InvalidKeySpecException(e.getMessage(), e);
    }
  }

  @Override
  protected <T extends KeySpec> T engineGetKeySpec(Key key, Class<T> type)
      throws InvalidKeySpecException {
    if (!(key instanceof KeyHandle)) {
      return jdk().getKeySpec(key, type);
    }
    try {
      return jdk()
          .getKeySpec(
              jdk().generatePrivate(new PKCS8EncodedKeySpec(KeyWrapping.encodingOf(key))), type);
    } catch (InvalidKeyException e) {
      throw new InvalidKeySpecException(e.getMessage(), e.getCause());
    }
  }

  @Override
  protected Key engineTranslateKey(Key key) throws InvalidKeyException {
    try {
      if (!(key instanceof KeyHandle)) {
        return jdk().translateKey(key);
      }
    } catch (InvalidKeySpecException e) {
      throw new InvalidKeyException(e.getMessage(), e);
    }
    if (!(key instanceof PrivateKey)) {
      throw new InvalidKeyException("A KeyFactory cannot translate a secret key.");
    }
    return key;
  }
}
