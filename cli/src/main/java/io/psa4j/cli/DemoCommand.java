package io.psa4j.cli;

import io.psa4j.cli.common.Subcommand;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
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
        "Make a key with keytool, serve TLS with it, see three refusals, and bring back a deleted"
            + " key, in a temporary folder.",
    footer = "%nExample: psa demo")
final class DemoCommand extends Subcommand {
  @Override
  public Integer call() throws IOException, GeneralSecurityException, InterruptedException {
    if (settingsFile() != null) {
      throw wrongUsage("The demo has settings of its own. Leave --settings out.");
    }
    Path folder = Files.createTempDirectory("psa4j-demo").toAbsolutePath();
    // For Ctrl-C, which runs no finally block.
    Runtime.getRuntime().addShutdownHook(new Thread(() -> delete(folder)));
    try {
      new Demo(folder, terminal().out()).run();
      return CommandLine.ExitCode.OK;
    } finally {
      delete(folder);
    }
  }

  private synchronized void delete(Path folder) {
    if (!Files.exists(folder)) {
      return;
    }
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(file);
      }
    } catch (IOException | UncheckedIOException e) {
      terminal().err().println("psa: " + Text.quote(folder) + " could not be deleted.");
    }
  }
}
