package io.psa4j.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Comparator;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(
    name = "demo",
    description =
        "Make a key with keytool, serve TLS with it, and see three refusals, in a temporary"
            + " folder.",
    footer = "%nExample: psa demo")
final class DemoCommand extends Subcommand {
  @Override
  public Integer call() throws IOException, GeneralSecurityException, InterruptedException {
    Path folder = Files.createTempDirectory("psa4j-demo");
    try {
      new Demo(folder, terminal().out()).run();
      return CommandLine.ExitCode.OK;
    } finally {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }
}
