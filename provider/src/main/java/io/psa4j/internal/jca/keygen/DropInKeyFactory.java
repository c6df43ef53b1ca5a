package io.psa4j.internal.jca.keygen;

import io.psa4j.internal.jca.common.Others;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.KeyFactorySpi;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.KeySpec;

/** The factory of a program that names no provider. Only what is psa4j's own is served here. */
final class DropInKeyFactory extends KeyFactorySpi {
  private final PsaKeyFactory own;
  private final Others<KeyFactory> others;

  DropInKeyFactory(PsaKeyFactory own, Others.Request request) {
    this.own = own;
    this.others = new Others<>(request.settled(), KeyFactory::getInstance, KeyFactory::getProvider);
  }

  @Override
  protected PublicKey engineGeneratePublic(KeySpec spec) throws InvalidKeySpecException {
    PublicKey key = others.answer(other -> other.generatePublic(spec));
    return key != null ? key : own.engineGeneratePublic(spec);
  }

  @Override
  protected PrivateKey engineGeneratePrivate(KeySpec spec) throws InvalidKeySpecException {
    boolean isOwn = Others.isForPsa(spec) || ReferenceKeyFactory.referenceIn(spec) != null;
    PrivateKey key = isOwn ? null : others.answer(other -> other.generatePrivate(spec));
    return key != null ? key : own.engineGeneratePrivate(spec);
  }

  @Override
  protected <T extends KeySpec> T engineGetKeySpec(Key key, Class<T> type)
      throws InvalidKeySpecException {
    T spec = Others.isForPsa(key) ? null : others.answer(other -> other.getKeySpec(key, type));
    return spec != null ? spec : own.engineGetKeySpec(key, type);
  }

  @Override
  protected Key engineTranslateKey(Key key) throws InvalidKeyException {
    Key translated = Others.isForPsa(key) ? null : others.answer(other -> other.translateKey(key));
    return translated != null ? translated : own.engineTranslateKey(key);
  }
}
