package io.psa4j.cli.entries;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.admin.Entries;
import io.psa4j.admin.NewEntry;
import io.psa4j.admin.ReferenceEntry;
import io.psa4j.internal.operator.OwnFiles;
import io.psa4j.internal.operator.Words;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The reference file that an import brings up to date. A server reloads it unasked, so what would
 * take that server down is refused before anything is imported.
 *
 * @param path null if none is named
 * @param present what it holds now
 */
record ReferenceUpdate(EntriesCommand command, @Nullable Path path, List<ReferenceEntry> present) {
  static ReferenceUpdate prepare(EntriesCommand command, @Nullable Path path)
      throws IOException, PsaException {
    if (path == null) {
      return new ReferenceUpdate(command, null, List.of());
    }
    Path store = command.file();
    if (store != null && OwnFiles.areOne(store, path)) {
      throw command.wrongUsage(
          "--keystore and --reference name one file. Give the reference another.");
    }
    return new ReferenceUpdate(command, path, command.referenceFile(path).checkWritable());
  }

  private List<ReferenceEntry> under(List<String> aliases) {
    return present.stream()
        .filter(each -> each.target().isPresent() && aliases.contains(each.alias()))
        .toList();
  }

  /**
   * A hook often runs with other settings than its author's shell.
   *
   * @param entries null if there is no store yet
   */
  void requireItsStore(@Nullable Entries entries, List<String> aliases) throws PsaException {
    for (ReferenceEntry each : under(aliases)) {
      if (entries == null || !entries.isTargetOf(each)) {
        throw new PsaException(
            Status.INVALID_ARGUMENT,
            "Nothing was imported: %s in %s was written for %s, not for %s. Check --keystore and psa.store. To point it elsewhere, use 'psa reference'."
                .formatted(
                    Text.quote(each.alias()),
                    Text.quote(requireNonNull(path)),
                    each.target()
                        .orElseThrow()
                        .keyStore()
                        .map(Text::quote)
                        .orElse(command.isFile() ? "the live store" : "another live store"),
                    command.isFile()
                        ? command.target()
                        : "the live store at " + Text.quote(command.settings().store())));
      }
    }
  }

  void requireIssuedChains(List<NewEntry> added) throws PsaException {
    for (ReferenceEntry each :
        under(added.stream().filter(NewEntry::isSelfSigned).map(NewEntry::alias).toList())) {
      if (!Renewal.isSelfIssued(each.certificates().get(0))) {
        throw new PsaException(
            Status.INVALID_ARGUMENT,
            "Nothing was imported: the new key of %s has no certificate, and a self-signed one would take the place of an issued one in %s. Name its chain too."
                .formatted(Text.quote(each.alias()), Text.quote(requireNonNull(path))));
      }
    }
  }

  void run(Entries entries, List<String> aliases) throws IOException, PsaException {
    if (path == null) {
      return;
    }
    try {
      boolean changed =
          command.referenceFile(path).update(ReferenceCommand.references(entries, aliases));
      command.say(
          (changed
                  ? "Wrote the reference file " + Text.quote(path) + ". "
                  : "The reference file " + Text.quote(path) + " is up to date. ")
              + ReferenceCommand.NO_BACKUP);
    } catch (IOException | PsaException e) {
      command.note(
          "The import is done, but the reference file is as it was. Mend what follows, and run the"
              + " command again.");
      throw e;
    }
    if (!present.isEmpty() && under(aliases).isEmpty()) {
      command.note(
          "That alias is new in the file. Its other entries, "
              + Words.some(present.stream().map(ReferenceEntry::alias).toList())
              + ", are as they were.");
    }
  }
}
