package io.psa4j.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a machine of its own. */
public abstract class OnAMachine {
  @TempDir public Path folder;
  public Machine machine;

  @BeforeEach
  void setUpMachine() throws IOException {
    machine = new Machine(folder.resolve("this machine"));
  }

  public Machine anotherMachine(String... settings) throws IOException {
    return new Machine(folder.resolve("another machine"), settings);
  }
}
