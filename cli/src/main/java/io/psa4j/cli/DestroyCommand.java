package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.internal.keyring.Destruction;
import io.psa4j.internal.keyring.FormerEntries;
import io.psa4j.internal.keyring.StoredAliases;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "destroy",
    description = {
      "Erase an alias's key now, in use or retired, with all its aliases.",
      "The keys that the alias held before go too. Backups keep what they have."
    },
    footer = "%nExample: psa destroy --alias server --retired")
@SuppressWarnings("NullAway.Init") // picocli fills the fields in.
final class DestroyCommand extends EntriesCommand {
  @Option(
      names = "--alias",
      required = true,
      paramLabel = "NAME",
      order = 1,
      converter = Alias.class,
      description = "The alias that the key has or had.")
  private String alias;

  @Option(names = "--retired", order = 2, description = "Spare every key that is in use.")
  private boolean retiredOnly;

  @Option(
      names = "--id",
      paramLabel = "ID",
      order = 3,
      converter = KeyId.class,
      description = "Only this one of the alias's keys.")
  private int id;

  @Mixin private EarlierPasswords earlier;

  @Override
  void run() throws IOException, PsaException {
    String what =
        isFile()
            ? withFile(/* create= */ false, this::fromFile)
            : change(/* create= */ false, this::fromLive);
    say("Destroyed " + what + ".");
    if (isFile()) {
      say(
          "Other copies of the file, and the anchors of other users and machines, keep what they"
              + " have.");
    }
  }

  private String fromLive(StoredAliases entries) throws IOException, PsaException {
    Destruction destruction = new Destruction(entries.keyring(), alias, id, retiredOnly);
    List<Destruction.Loss> losses = destruction.losses();
    String what = agree(destruction, losses);
    destruction.run(losses);
    return what;
  }

  /** The file goes first, since saving it makes one more kept copy. */
  private String fromFile(OpenedFile file) throws IOException, PsaException {
    try (EarlierPasswords passwords = earlier) {
      FormerEntries former = passwords.read(file.sealed(), terminal());
      Destruction destruction = new Destruction(file.entries().keyring(), alias, id, retiredOnly);
      List<Destruction.Loss> inUse = destruction.losses();
      String what =
          agree(
              destruction,
              Stream.concat(inUse.stream(), former.losses(alias, id).stream()).toList());
      if (!inUse.isEmpty()) {
        destruction.run(inUse);
        file.saveIfChanged();
      }
      former.erase(alias, id);
      return what;
    }
  }

  private String agree(Destruction destruction, List<Destruction.Loss> losses)
      throws IOException, PsaException {
    if (losses.isEmpty()) {
      throw destruction.nothing();
    }
    String what = losses.stream().map(this::describe).collect(Collectors.joining("; and "));
    confirm("This erases from " + target() + ", for good, " + what + ".");
    return what;
  }

  private String describe(Destruction.Loss loss) {
    String entry = Words.entry(loss.key());
    return switch (loss.extent()) {
      case IN_USE ->
          entry
              + ", IN USE"
              + (loss.aliases().isEmpty() ? " by its id" : " as " + Words.some(loss.aliases()));
      case RETIRED -> entry + ", retired as " + Text.quote(alias);
      case ENTRY_ONLY ->
          "the retired entry " + Text.quote(alias) + ", but not " + entry + ", which is in use";
    };
  }
}
