package io.psa4j.conformance.platform;

import io.psa4j.PsaException;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.wiring.Host;
import io.psa4j.spi.RootKey;
import java.util.stream.IntStream;

class PasswordRootTest extends RootKeyContract {
  @Override
  RootKind kind() {
    return RootKind.PASSWORD;
  }

  @Override
  RootKey root() throws PsaException {
    return Host.LOCAL.password("correct horse".toCharArray());
  }

  @Override
  RootKey stranger() throws PsaException {
    return Host.LOCAL.password("correct horsf".toCharArray());
  }

  /** The kind, the memory, the passes, the salt and the tag. */
  @Override
  IntStream places(int length) {
    return IntStream.of(0, 1, 5, 9, length - 1);
  }
}
