package io.psa4j.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a machine of its own. */
abstract class OnAMachine {
  @TempDir Path folder;
  Machine machine;

  @BeforeEach
  void setUpMachine() throws IOException {
    machine = new Machine(folder.resolve("this machine"));
  }

  Machine anotherMachine(String... settings) throws IOException {
    return new Machine(folder.resolve("another machine"), settings);
  }
}
