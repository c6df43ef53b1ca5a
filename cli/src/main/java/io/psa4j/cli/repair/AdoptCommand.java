package io.psa4j.cli.repair;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.cli.common.DifferenceReport;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.internal.operator.Adoption;
import io.psa4j.internal.operator.FileAnchorTool;
import io.psa4j.internal.operator.Password;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.Difference;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "adopt",
    description =
        "Make this machine's anchor trust a store that was moved here, or whose anchor was lost.",
    footer = "%nExample: psa adopt --accept-older --keystore server.psa")
public final class AdoptCommand extends StoreCommand {
  private static final String GIVES_UP =
      "This gives up the later changes: keys made since are missing, and keys destroyed since are"
          + " back.";
  private static final String UNNAMED =
      " The later version cannot be read here, so not all that goes can be named.";

  @Option(
      names = "--keystore",
      paramLabel = "FILE",
      description = "A PSA file, in place of the live store.")
  private @Nullable Path file;

  @Option(
      names = "--accept-older",
      description = "Go on from a copy that is refused as rolled back.")
  private boolean acceptOlder;

  @Option(
      names = "--separate",
      description =
          "Give a copy of a PSA file an identity of its own, so that it and the original both live"
              + " on.")
  private boolean separate;

  @Override
  public void run() throws IOException, PsaException {
    if (separate) {
      if (file == null || acceptOlder) {
        throw wrongUsage("--separate goes with --keystore alone.");
      }
      say(separate(file));
      return;
    }
    say(
        switch (adopt()) {
          case NOTHING -> "The anchor already trusts this store.";
          case ANCHORED -> "Adopted. From now on, an older copy is refused.";
          case ACCEPTED_OLDER -> "Accepted the older copy. The store goes on from there.";
        });
  }

  private String separate(Path path) throws IOException, PsaException {
    try (Password password = passwordOfExisting(path)) {
      return "The file has an identity of its own now, and keeps all its entries. "
          + new FileAnchorTool(settings())
              .separate(path, password)
              .map(
                  original ->
                      Text.quote(original) + " passes again, with the identity that they shared.")
              .orElse("If another copy is refused, separate that one too.");
    }
  }

  private Adoption adopt() throws IOException, PsaException {
    try (Password password = file == null ? livePassword() : passwordOfExisting(file)) {
      return file == null
          ? live().adopt(password, acceptOlder, this::agree)
          : new FileAnchorTool(settings()).adopt(file, password, acceptOlder, this::agree);
    }
  }

  private void agree(Difference difference, boolean givesUp, boolean isComplete)
      throws IOException, PsaException {
    DifferenceReport.print(
        terminal().out(),
        difference,
        file == null ? settings().clientId() : Settings.DEFAULT_CLIENT_ID);
    if (givesUp) {
      confirm(GIVES_UP + (isComplete ? "" : UNNAMED));
    }
  }
}
