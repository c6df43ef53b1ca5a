package io.psa4j.internal.root;

import io.psa4j.spi.RootKey;

/** One of psa4j's own root keys. Closing it wipes whatever secret it holds. */
public interface ClosableRootKey extends RootKey, AutoCloseable {
  @Override
  void close();
}
