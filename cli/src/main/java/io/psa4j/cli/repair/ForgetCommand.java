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
      "The file is left as it is. Whichever copy of it is loaded next is trusted.",
      "With --live, drop its record under the live store's name instead. That frees the name of a"
          + " store that is gone for good, as after the loss of its server, for 'psa restore' or"
          + " 'psa init' in a new place."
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

  @Option(names = "--live", description = "The live store, in place of a file.")
  private boolean live;

  private void forgetLive() throws IOException, PsaException {
    String name = live().name();
    String known =
        live()
            .anchoredStore()
            .orElseThrow(
                () ->
                    new PsaException(
                        Status.DOES_NOT_EXIST,
                        "The anchor knows no store under the name of the "
                            + name
                            + ". Check psa.anchor."));
    confirm(
        "This drops the anchor's record of "
            + known
            + ". If that still lives, its keys stop on every node until 'psa adopt', and an older"
            + " copy of it can then pass.");
    live().forget();
    say("Forgot " + known + ".");
  }

  @Override
  public void run() throws IOException, PsaException {
    if (live ? file != null || id != null : (file == null) == (id == null)) {
      throw wrongUsage("Give either --keystore or --id, or else --live.");
    }
    if (live) {
      forgetLive();
      return;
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
