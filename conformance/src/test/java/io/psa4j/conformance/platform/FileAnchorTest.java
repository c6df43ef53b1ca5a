package io.psa4j.conformance.platform;

import io.psa4j.internal.backend.directory.FileAnchor;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.spi.Anchor;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

class FileAnchorTest extends AnchorContract {
  @TempDir Path folder;

  @Override
  Anchor anchor(String name) {
    return new FileAnchor(LocalDisk.INSTANCE, folder.resolve("anchor"), name);
  }
}
