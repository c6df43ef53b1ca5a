package io.psa4j.cli;

import io.psa4j.cli.common.Terminal;
import java.util.List;

/** Reaches the {@code psa} command, which is not API, for tests that do not want its exit. */
public final class InThisJvm {
  private InThisJvm() {}

  /** Runs a command on the standard streams, and returns its exit code. */
  public static int run(List<String> arguments) {
    return Main.run(Terminal.ofProcess(), arguments.toArray(String[]::new));
  }

  /** Throws if the command line is wrong usage. Nothing is run. */
  public static void parse(List<String> arguments) {
    Main.commands(Terminal.ofProcess()).parseArgs(arguments.toArray(String[]::new));
  }
}
