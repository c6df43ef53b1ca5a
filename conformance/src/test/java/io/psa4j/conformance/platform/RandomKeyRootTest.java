package io.psa4j.conformance.platform;

import io.psa4j.internal.root.RandomKeyRoot;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.RootKey;

class RandomKeyRootTest extends RootKeyContract {
  private final byte[] key = Secrets.random(32);

  @Override
  RootKind kind() {
    return RootKind.RANDOM_KEY;
  }

  @Override
  RootKey root() {
    return new RandomKeyRoot(key.clone());
  }

  @Override
  RootKey stranger() {
    return new RandomKeyRoot(Secrets.random(32));
  }
}
