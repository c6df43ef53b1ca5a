package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.core.Aliases;
import io.psa4j.internal.core.Keyring;
import io.psa4j.internal.file.FileRepair;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.platform.PasswordRoot;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "recover",
    description = {
      "Bring back the last saved copy of a PSA file that is cut short, damaged, old or missing.",
      "Bytes that the copy does not hold are kept beside the file."
    },
    footer = "%nExample: psa recover --keystore server.psa")
@SuppressWarnings("NullAway.Init") // picocli fills the file in.
final class RecoverCommand extends StoreCommand {
  private static final int ALIASES_SHOWN = 5;

  @Option(
      names = "--keystore",
      required = true,
      paramLabel = "FILE",
      description = "The file to bring back.")
  private Path file;

  @Option(
      names = "--id",
      paramLabel = "ID",
      description = "Which copy, when the password opens several.")
  private @Nullable UUID id;

  @Override
  void run() throws IOException, PsaException {
    FileRepair repair = new FileRepair(tracker());
    try (PasswordRoot password = filePassword(file)) {
      if (id == null && isSound(password)) {
        say(Text.quote(file) + " is whole and is the latest copy, so there is nothing to recover.");
        return;
      }
      List<FileRepair.Candidate> candidates = repair.candidates(file, id, password);
      if (candidates.size() > 1) {
        show(candidates);
        throw new PsaException(
            Status.INVALID_ARGUMENT,
            "The password opens "
                + candidates.size()
                + " recovery copies, and the file no longer says which is its own. Choose one with"
                + " --id.");
      }
      FileRepair.Candidate copy = candidates.get(0);
      Optional<Path> aside = repair.recover(file, copy);
      SealedStore contents =
          SealedFile.open(tracker(), read(file), file.toString(), password).contents();
      say(
          "Recovered "
              + Text.quote(file)
              + " at generation "
              + copy.head().generation()
              + ": "
              + summary(contents.read(StoreCommand::names).stream())
              + ".");
      aside.ifPresent(path -> say("What the file held before is in " + Text.quote(path) + "."));
    }
  }

  private boolean isSound(PasswordRoot password) throws IOException, PsaException {
    try {
      SealedFile.open(tracker(), read(file), file.toString(), password);
      return true;
    } catch (NoSuchFileException e) {
      return false;
    } catch (PsaException e) {
      if (e.fault().isEmpty()) {
        throw e;
      }
      return false;
    }
  }

  private void show(List<FileRepair.Candidate> candidates) throws PsaException {
    List<List<String>> rows = new ArrayList<>(List.of(List.of("ID", "GENERATION", "ALIASES")));
    for (FileRepair.Candidate candidate : candidates) {
      List<String> aliases =
          new Aliases(new Keyring(candidate.contents(), Settings.DEFAULT_CLIENT_ID)).list();
      String shown =
          aliases.stream().sorted().limit(ALIASES_SHOWN).collect(Collectors.joining(", "));
      rows.add(
          List.of(
              candidate.head().store().toString(),
              Long.toString(candidate.head().generation()),
              aliases.size() > ALIASES_SHOWN
                  ? shown + " and " + (aliases.size() - ALIASES_SHOWN) + " more"
                  : shown));
    }
    Report.table(terminal().out(), rows);
  }
}
