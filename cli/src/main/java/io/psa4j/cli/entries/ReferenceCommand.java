package io.psa4j.cli.entries;

import io.psa4j.PsaException;
import io.psa4j.admin.Entries;
import io.psa4j.admin.ReferenceEntry;
import io.psa4j.admin.ReferenceFile;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "reference",
    description = {
      "Write an ordinary PKCS12 file whose private keys are only pointers to keys in the store.",
      "A program that is started with -javaagent:psa4j-all.jar reads it as it would any other. It"
          + " holds no key, and is not a backup. Its password is PSA_REFERENCE_PASSWORD, or"
          + " changeit."
    },
    footer = "%nExample: psa reference --alias server --out server.p12")
@SuppressWarnings("NullAway.Init") // picocli fills the aliases and the file in.
public final class ReferenceCommand extends EntriesCommand {
  static final String NO_BACKUP = "It holds no key, and is not a backup.";

  @Option(
      names = "--alias",
      paramLabel = "NAME",
      required = true,
      order = 1,
      converter = Alias.class,
      description = "A private key, or a trusted certificate to copy. Repeat it for several.")
  private List<String> aliases;

  @Option(
      names = "--out",
      paramLabel = "FILE",
      required = true,
      order = 2,
      description = "Where to write it. Only an earlier reference file is replaced.")
  private Path out;

  @Option(
      names = "--pem",
      order = 3,
      description = "Write one key and its chain as PEM. A FILE that ends in .pem implies it.")
  private boolean pem;

  @Override
  public void run() throws IOException, PsaException {
    ReferenceFile target = pem ? referenceFile(out).asPem() : referenceFile(out);
    target.checkWritable();
    List<ReferenceEntry> written = read(entries -> references(entries, aliases));
    boolean changed = target.write(written);
    say(
        (changed ? "Wrote " + Text.quote(out) + ", which" : Text.quote(out) + " is up to date, and")
            + " points to "
            + target()
            + ":");
    ReferenceReport.table(terminal().out(), written);
    terminal().out().flush();
    note(
        NO_BACKUP
            + " The keys are only in "
            + target()
            + (isFile() ? "; back that up." : "; back that up with 'psa backup'."));
  }

  static List<ReferenceEntry> references(Entries entries, List<String> aliases)
      throws PsaException {
    List<ReferenceEntry> references = new ArrayList<>();
    for (String alias : new LinkedHashSet<>(aliases)) {
      references.add(entries.reference(alias));
    }
    return references;
  }
}
