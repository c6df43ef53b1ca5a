package io.psa4j.internal.jca.keygen;

import io.psa4j.internal.jca.common.Others;
import java.security.InvalidAlgorithmParameterException;
import java.security.SecureRandom;
import java.security.spec.AlgorithmParameterSpec;
import javax.crypto.KeyGenerator;
import javax.crypto.KeyGeneratorSpi;
import javax.crypto.SecretKey;

/** The generator of a program that names no provider. Only stated attributes are served here. */
final class DropInKeyGenerator extends KeyGeneratorSpi {
  private final PsaKeyGenerator own;
  private final Others<KeyGenerator> others;
  private boolean isOwn;

  DropInKeyGenerator(PsaKeyGenerator own, Others.Request request) {
    this.own = own;
    this.others =
        new Others<>(request.settled(), KeyGenerator::getInstance, KeyGenerator::getProvider);
  }

  @Override
  protected void engineInit(SecureRandom random) {
    if (isOwn || !others.take(other -> other.init(random))) {
      own.engineInit(random);
    }
  }

  @Override
  protected void engineInit(int bits, SecureRandom random) {
    isOwn = !others.take(other -> other.init(bits, random));
    if (isOwn) {
      own.engineInit(bits, random);
    }
  }

  @Override
  protected void engineInit(AlgorithmParameterSpec spec, SecureRandom random)
      throws InvalidAlgorithmParameterException {
    isOwn = Others.isForPsa(spec) || !others.take(other -> other.init(spec, random));
    if (isOwn) {
      own.engineInit(spec, random);
    }
  }

  @Override
  protected SecretKey engineGenerateKey() {
    SecretKey key = isOwn ? null : others.answer(KeyGenerator::generateKey);
    return key != null ? key : own.engineGenerateKey();
  }
}
