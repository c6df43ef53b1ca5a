package io.psa4j.cli.entries;

import io.psa4j.PsaException;
import io.psa4j.admin.Destruction;
import io.psa4j.admin.Entries;
import io.psa4j.admin.RetiredEntries;
import io.psa4j.internal.operator.Words;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.util.stream.Collectors;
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
public final class DestroyCommand extends EntriesCommand {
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
  public void run() throws IOException, PsaException {
    String what = change(/* create= */ false, this::destroy);
    say("Destroyed " + what + ".");
    if (isFile()) {
      say(
          "Other copies of the file, and the anchors of other users and machines, keep what they"
              + " have.");
    }
  }

  private String destroy(Entries entries) throws IOException, PsaException {
    RetiredEntries retired = earlier.retired(entries, isFile(), terminal());
    Destruction destruction =
        retiredOnly
            ? retired.planDestructionOfRetired(alias, id)
            : retired.planDestruction(alias, id);
    String what =
        destruction.losses().stream().map(this::describe).collect(Collectors.joining("; and "));
    confirm("This erases from " + target() + ", for good, " + what + ".");
    destruction.run();
    return what;
  }

  private String describe(Destruction.Loss loss) {
    String entry = Words.entry(loss.key().orElse(null));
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
