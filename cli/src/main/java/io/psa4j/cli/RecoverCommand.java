package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.file.FileRepair;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.keyring.Inventory;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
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
      "It asks before a key goes, and keeps the former bytes beside the file."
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
      description = "Which copy, when nothing shows which is the file's.")
  private @Nullable UUID id;

  @Override
  void run() throws IOException, PsaException {
    FileRepair repair = new FileRepair(tracker());
    try (PasswordRoot password = filePassword(file)) {
      if (id == null && isSound(password)) {
        say(Text.quote(file) + " is whole and is the latest copy, so there is nothing to recover.");
        return;
      }
      List<FileRepair.Candidate> candidates = candidates(repair, password);
      FileRepair.Candidate copy = candidates.get(0);
      if (!copy.isShown()) {
        show(candidates);
        throw new PsaException(
            Status.INVALID_ARGUMENT,
            "The password opens %s, and nothing shows which file %s was. Check the aliases, and choose with %s."
                .formatted(
                    candidates.size() == 1
                        ? "1 recovery copy"
                        : candidates.size() + " recovery copies",
                    Text.quote(file),
                    candidates.size() == 1
                        ? "'psa recover --id " + copy.head().store() + " --keystore FILE'"
                        : "--id"));
      }
      agree(repair, copy, password);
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

  private List<FileRepair.Candidate> candidates(FileRepair repair, PasswordRoot password)
      throws PsaException {
    try {
      return repair.candidates(file, id, password);
    } catch (PsaException e) {
      if (e.is(StoreFault.WRONG_PASSWORD)
          && id == null
          && !repair.objectsOf(file, password).isEmpty()) {
        throw new PsaException(
            StoreFault.WRONG_PASSWORD,
            "This password opens %s, but a later save gave its recovery copy another. Give that one, or run 'psa adopt --accept-older --keystore FILE' to go on from the file."
                .formatted(Text.quote(file)));
      }
      throw e;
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

  /** Shows what would change, and asks if a key would go or the copy may be another file's. */
  private void agree(FileRepair repair, FileRepair.Candidate copy, PasswordRoot password)
      throws IOException, PsaException {
    String kept = " What it holds now is kept beside it.";
    List<LazyObject> present;
    try {
      present = repair.objectsOf(file, password);
    } catch (PsaException e) {
      if (e.fault().isEmpty()) {
        throw e;
      }
      difference(List.of(), copy);
      confirm(
          "This replaces "
              + Text.quote(file)
              + ", which does not open with this password, so keys may go."
              + kept);
      return;
    }
    boolean losesKey = difference(present, copy).losesKey();
    Path holder = id == null ? repair.holderOf(copy) : null;
    if (losesKey || holder != null) {
      confirm(
          (holder == null
                  ? "This takes keys out of " + Text.quote(file) + "."
                  : "This gives "
                      + Text.quote(file)
                      + " the contents of "
                      + Text.quote(holder)
                      + ".")
              + kept
              + (present.isEmpty()
                  ? ""
                  : " If both are wanted, run 'psa adopt --separate --keystore FILE' instead."));
    }
  }

  private Difference difference(List<LazyObject> present, FileRepair.Candidate copy)
      throws IOException, PsaException {
    Difference difference = Difference.between(Inventory.of(present), Inventory.of(copy.objects()));
    difference.show(terminal().out(), Settings.DEFAULT_CLIENT_ID);
    return difference;
  }

  private void show(List<FileRepair.Candidate> candidates) {
    List<List<String>> rows = new ArrayList<>(List.of(List.of("ID", "GENERATION", "ALIASES")));
    for (FileRepair.Candidate candidate : candidates) {
      List<String> aliases =
          candidate.objects().stream()
              .map(object -> object.info().name())
              .filter(name -> name.space() == Space.ALIAS)
              .map(ObjectName::text)
              .toList();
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
