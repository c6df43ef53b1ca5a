package io.psa4j.cli.entries;

import io.psa4j.PsaException;
import io.psa4j.internal.operator.Words;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.RetiredEntry;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "undelete",
    description = {
      "Bring back an entry that was deleted or replaced, as the same key with the same policy.",
      "'psa list --retired' shows what is kept."
    },
    footer = "%nExample: psa undelete --alias server --as previous")
@SuppressWarnings("NullAway.Init") // picocli fills the fields in.
public final class UndeleteCommand extends EntriesCommand {
  @Option(
      names = "--alias",
      required = true,
      paramLabel = "NAME",
      order = 1,
      converter = Alias.class,
      description = "The alias that the entry had. Its latest entry comes back.")
  private String alias;

  @Option(
      names = "--as",
      paramLabel = "NAME",
      order = 2,
      converter = Alias.class,
      description = "The alias that it gets, if not that one.")
  private @Nullable String as;

  @Option(
      names = "--id",
      paramLabel = "ID",
      order = 3,
      converter = KeyId.class,
      description = "Which of the alias's keys, if not the latest.")
  private int id;

  @Mixin private EarlierPasswords earlier;

  @Override
  public void run() throws IOException, PsaException {
    String name = as == null ? alias : as;
    RetiredEntry entry =
        change(
            /* create= */ false,
            entries -> earlier.retired(entries, isFile(), terminal()).undelete(alias, id, name));
    say(
        "Brought back %s as %s in %s."
            .formatted(Words.entry(entry.key().orElse(null)), Text.quote(name), target()));
  }
}
