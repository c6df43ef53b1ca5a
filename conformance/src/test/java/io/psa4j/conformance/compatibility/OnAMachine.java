package io.psa4j.conformance.compatibility;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a machine. These tests need a build of a release, so the tag sets them apart. */
@Tag("compatibility")
abstract class OnAMachine {
  /** So many overwrites of an object make a log compact itself. */
  static final String UNTIL_COMPACTED = "5";

  Machine machine;

  @BeforeEach
  void createMachine(@TempDir Path folder) {
    machine = new Machine(folder);
  }

  @AfterEach
  void closeMachine() {
    machine.close();
  }
}
