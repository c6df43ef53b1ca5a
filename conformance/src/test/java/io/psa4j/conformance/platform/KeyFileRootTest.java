package io.psa4j.conformance.platform;

import io.psa4j.internal.root.KeyFileRoot;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.RootKey;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

class KeyFileRootTest extends RootKeyContract {
  @TempDir Path folder;
  private final byte[] key = Secrets.random(32);

  @Override
  RootKind kind() {
    return RootKind.KEY_FILE;
  }

  @Override
  RootKey root() throws Exception {
    return KeyFileRoot.read(Files.write(folder.resolve("key"), key));
  }

  @Override
  RootKey stranger() throws Exception {
    return KeyFileRoot.read(Files.write(folder.resolve("other"), Secrets.random(32)));
  }
}
