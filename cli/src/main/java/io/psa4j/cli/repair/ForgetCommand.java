package io.psa4j.cli.repair;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.internal.operator.FileAnchorTool;
import java.io.IOException;
import java.nio.file.Path;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "forget",
    description = {
      "Drop the anchor's record of a PSA file, and every copy that it keeps.",
      "The file is left as it is. Whichever copy of it is loaded next is trusted."
    },
    footer = "%nExample: psa forget --keystore retired.psa")
public final class ForgetCommand extends StoreCommand {
  @Option(names = "--keystore", paramLabel = "FILE", description = "The file to forget.")
  private @Nullable Path file;

  @Option(
      names = "--id",
      paramLabel = "ID",
      description = "Its id, if the file is gone; 'psa status' lists them.")
  private @Nullable UUID id;

  @Override
  public void run() throws IOException, PsaException {
    if ((file == null) == (id == null)) {
      throw wrongUsage("Give either --keystore or --id.");
    }
    FileAnchorTool files = new FileAnchorTool(settings());
    UUID chosen = file == null ? id : files.idOf(file);
    if (chosen == null) {
      throw new PsaException(
          Status.DOES_NOT_EXIST,
          "The file is missing or has lost its id. Find the id with 'psa status', and give it with"
              + " --id.");
    }

    if (files.list().stream().noneMatch(each -> each.id().equals(chosen))) {
      throw new PsaException(
          Status.DOES_NOT_EXIST,
          "The anchor does not know the file " + chosen + ". Check psa.anchor.");
    }
    confirm(
        "This deletes the recovery copy and the kept copies of the file "
            + chosen
            + ", and lets an older copy of it pass.");
    files.forget(chosen);
    say("Forgot the file " + chosen + ".");
  }
}
