package io.psa4j.cli.keytool;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.cli.common.Subcommand;
import io.psa4j.internal.operator.OwnFiles;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "placeholder",
    description = "Write a file that stands for the live store, for programs that insist on one.",
    footer = "%nExample: psa placeholder live.ref")
@SuppressWarnings("NullAway.Init") // picocli fills the file in.
public final class PlaceholderCommand extends Subcommand {
  @Parameters(paramLabel = "FILE", description = "Where to write it.")
  private Path file;

  @Override
  public Integer call() throws IOException, PsaException {
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      throw new PsaException(
          Status.ALREADY_EXISTS, Text.quote(file) + " exists. Choose another name, or delete it.");
    }
    OwnFiles.writePlaceholder(file);
    say("Wrote " + Text.quote(file) + ". Open it with the store type PSA-ITS.");
    return CommandLine.ExitCode.OK;
  }
}
