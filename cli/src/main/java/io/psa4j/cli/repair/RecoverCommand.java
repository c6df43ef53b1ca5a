package io.psa4j.cli.repair;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.admin.KeyStoreFile;
import io.psa4j.admin.RecoveryCopy;
import io.psa4j.cli.common.DifferenceReport;
import io.psa4j.cli.common.Report;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.internal.operator.Password;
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
public final class RecoverCommand extends StoreCommand {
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
  public void run() throws IOException, PsaException {
    KeyStoreFile target = keyStoreFile(file);
    try (Password password = filePassword(file)) {
      if (id == null && isSound(target, password)) {
        say(Text.quote(file) + " is whole and is the latest copy, so there is nothing to recover.");
        return;
      }
      RecoveryCopy copy =
          id == null
              ? certain(target.recoveryCopies(password.chars()))
              : target.recoveryCopy(password.chars(), id);
      agree(copy);
      Optional<Path> aside = copy.recover();
      say(
          "Recovered %s at generation %s: %s."
              .formatted(
                  Text.quote(file), copy.generation(), summary(target.verify(password.chars()))));
      aside.ifPresent(path -> say("What the file held before is in " + Text.quote(path) + "."));
    }
  }

  private static boolean isSound(KeyStoreFile target, Password password)
      throws IOException, PsaException {
    try {
      target.verify(password.chars());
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

  private RecoveryCopy certain(List<RecoveryCopy> copies) throws PsaException {
    RecoveryCopy first = copies.get(0);
    if (first.isCertain()) {
      return first;
    }
    show(copies);
    throw new PsaException(
        Status.INVALID_ARGUMENT,
        "The password opens %s, and nothing shows which file %s was. Check the aliases, and choose with %s."
            .formatted(
                copies.size() == 1 ? "1 recovery copy" : copies.size() + " recovery copies",
                Text.quote(file),
                copies.size() == 1
                    ? "'psa recover --id " + first.id() + " --keystore FILE'"
                    : "--id"));
  }

  /** Shows what would change, and asks if a key would go or the copy may be another file's. */
  private void agree(RecoveryCopy copy) throws IOException, PsaException {
    String kept = " What it holds now is kept beside it.";
    DifferenceReport.print(terminal().out(), copy.difference(), Settings.DEFAULT_CLIENT_ID);
    if (copy.present() == RecoveryCopy.Present.LOCKED) {
      confirm(
          "This replaces "
              + Text.quote(file)
              + ", which does not open with this password, so keys may go."
              + kept);
      return;
    }
    Path holder = id == null ? copy.inUseAt().orElse(null) : null;
    if (copy.difference().losesKey() || holder != null) {
      confirm(
          (holder == null
                  ? "This takes keys out of " + Text.quote(file) + "."
                  : "This gives "
                      + Text.quote(file)
                      + " the contents of "
                      + Text.quote(holder)
                      + ".")
              + kept
              + (copy.present() == RecoveryCopy.Present.NOTHING
                  ? ""
                  : " If both are wanted, run 'psa adopt --separate --keystore FILE' instead."));
    }
  }

  private void show(List<RecoveryCopy> copies) {
    List<List<String>> rows = new ArrayList<>(List.of(List.of("ID", "GENERATION", "ALIASES")));
    for (RecoveryCopy copy : copies) {
      List<String> aliases = copy.aliases();
      String shown = aliases.stream().limit(ALIASES_SHOWN).collect(Collectors.joining(", "));
      rows.add(
          List.of(
              copy.id().toString(),
              Long.toString(copy.generation()),
              aliases.size() > ALIASES_SHOWN
                  ? shown + " and " + (aliases.size() - ALIASES_SHOWN) + " more"
                  : shown));
    }
    Report.table(terminal().out(), rows);
  }
}
