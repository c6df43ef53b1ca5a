package io.psa4j.cli.entries;

import io.psa4j.PsaException;
import io.psa4j.admin.Entries;
import io.psa4j.admin.KeyStoreFile;
import io.psa4j.admin.ListedEntry;
import io.psa4j.cli.common.Report;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.internal.operator.Password;
import io.psa4j.internal.operator.Words;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "list",
    description = "List keys with their policies, and trusted certificates.",
    footer = "%nExample: psa list --keystore server.psa --json")
public final class ListCommand extends StoreCommand {
  @Option(
      names = "--keystore",
      paramLabel = "FILE",
      description = "A PSA file, in place of the live store.")
  private @Nullable Path file;

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Option(
      names = "--retired",
      description = "List what was deleted or replaced, and is still kept.")
  private boolean retired;

  @Mixin private EarlierPasswords earlier = new EarlierPasswords();

  @Override
  public void run() throws IOException, PsaException {
    if (retired) {
      RetiredReport.print(
          terminal().out(),
          read(entries -> earlier.retired(entries, file != null, terminal()).list()),
          json);
      return;
    }
    List<ListedEntry> rows = read(Entries::list);
    if (json) {
      Report.json(terminal().out(), rows.stream().map(ListCommand::fields));
    } else if (rows.isEmpty()) {
      say("There are no keys or certificates.");
    } else {
      List<String> heading = List.of("ALIAS", "ID", "TYPE", "BITS", "EXPORT", "ALGORITHM", "USAGE");
      Report.table(
          terminal().out(),
          Stream.concat(Stream.of(heading), rows.stream().map(ListCommand::cells)).toList());
    }
  }

  private <T> T read(KeyStoreFile.Work<T> work) throws IOException, PsaException {
    if (file != null) {
      try (Password password = passwordOfExisting(file)) {
        return keyStoreFile(file).read(password.chars(), work);
      }
    }
    try (PsaStore store = open()) {
      return work.run(Entries.of(store));
    }
  }

  private static List<String> cells(ListedEntry row) {
    String alias = row.alias().orElse("-");
    KeyAttributes key = row.key().orElse(null);
    if (key == null) {
      return List.of(alias, "-", Words.word(row.kind()).replace('-', ' '), "-", "-", "-", "-");
    }
    return List.of(
        alias,
        "0x" + Integer.toHexString(key.id()),
        Words.type(key),
        Integer.toString(key.bits()),
        isExportable(key) ? "yes" : "no",
        String.join(",", Words.algorithms(key)),
        String.join(",", Words.usage(key.usage())).intern());
  }

  private static Map<String, Object> fields(ListedEntry row) {
    Map<String, Object> fields = new LinkedHashMap<>();
    row.alias().ifPresent(alias -> fields.put("alias", alias));
    KeyAttributes key = row.key().orElse(null);
    fields.put("kind", Words.word(row.kind()));
    if (key != null) {
      describe(key, fields);
    }
    return fields;
  }

  static void describe(KeyAttributes key, Map<String, Object> fields) {
    fields.put("id", key.id());
    fields.put("type", Words.type(key));
    fields.put("bits", key.bits());
    fields.put("exportable", isExportable(key));
    fields.put("algorithms", Words.algorithms(key));
    fields.put("usage", Words.usage(key.usage()));
  }

  private static boolean isExportable(KeyAttributes key) {
    return key.usage().contains(KeyUsage.EXPORT) || key.type().isPublicKey();
  }
}
