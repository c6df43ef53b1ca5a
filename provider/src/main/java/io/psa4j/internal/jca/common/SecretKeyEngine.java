package io.psa4j.internal.jca.common;

import java.security.InvalidKeyException;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.KeySpec;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.SecretKeyFactorySpi;

/**
 * A factory of secret keys, which stands beside the other providers' for programs that name none.
 */
public abstract class SecretKeyEngine extends SecretKeyFactorySpi implements PsaEngine {
  @Override
  protected abstract SecretKey engineGenerateSecret(KeySpec spec) throws InvalidKeySpecException;

  @Override
  protected abstract KeySpec engineGetKeySpec(SecretKey key, Class<?> type)
      throws InvalidKeySpecException;

  @Override
  protected abstract SecretKey engineTranslateKey(SecretKey key) throws InvalidKeyException;

  @Override
  public final Object besideOthers(Others.Request request) {
    SecretKeyEngine own = this;
    Others<SecretKeyFactory> others =
        new Others<>(
            request.settled(), SecretKeyFactory::getInstance, SecretKeyFactory::getProvider);
    return new SecretKeyFactorySpi() {
      @Override
      protected SecretKey engineGenerateSecret(KeySpec spec) throws InvalidKeySpecException {
        SecretKey key =
            Others.isForPsa(spec) ? null : others.answer(other -> other.generateSecret(spec));
        return key != null ? key : own.engineGenerateSecret(spec);
      }

      @Override
      protected KeySpec engineGetKeySpec(SecretKey key, Class<?> type)
          throws InvalidKeySpecException {
        KeySpec spec =
            Others.isForPsa(key) ? null : others.answer(other -> other.getKeySpec(key, type));
        return spec != null ? spec : own.engineGetKeySpec(key, type);
      }

      @Override
      protected SecretKey engineTranslateKey(SecretKey key) throws InvalidKeyException {
        SecretKey translated =
            Others.isForPsa(key) ? null : others.answer(other -> other.translateKey(key));
        return translated != null ? translated : own.engineTranslateKey(key);
      }
    };
  }
}
