package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.keyring.Retirements;
import io.psa4j.internal.keyring.StoredAliases;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.RetiredEntry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "list",
    description = "List keys with their policies, and trusted certificates.",
    footer = "%nExample: psa list --keystore server.psa --json")
final class ListCommand extends StoreCommand {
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

  private enum Kind {
    KEY,
    TRUSTED_CERTIFICATE,
    /** An alias whose key a salvage could not read. */
    LOST_KEY
  }

  private record Row(Kind kind, @Nullable String alias, @Nullable KeyAttributes key) {}

  @Override
  void run() throws IOException, PsaException {
    if (retired) {
      RetiredReport.print(terminal().out(), retiredEntries(), json);
      return;
    }
    List<Row> rows;
    try (SealedStore store = file == null ? openLive() : openFile(file).contents()) {
      rows =
          rows(
              new StoredKeyring(
                  store, file == null ? settings().clientId() : Settings.DEFAULT_CLIENT_ID));
    }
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

  private List<RetiredEntry> retiredEntries() throws IOException, PsaException {
    if (file != null) {
      try (EarlierPasswords passwords = earlier) {
        return passwords.read(openFile(file), terminal()).list();
      }
    }
    try (SealedStore store = openLive()) {
      return new Retirements(new StoredKeyring(store, settings().clientId())).list();
    }
  }

  private static List<Row> rows(StoredKeyring keyring) throws PsaException {
    List<Row> rows = new ArrayList<>();
    StoredAliases entries = new StoredAliases(keyring);
    Set<String> keyless = new HashSet<>(entries.list());
    keyring.forEach(
        (key, aliases) -> {
          int before = rows.size();
          for (String alias : aliases) {
            // A salvaged key can name an entry that was lost.
            if (keyless.remove(alias)) {
              rows.add(new Row(Kind.KEY, alias, key));
            }
          }
          if (rows.size() == before) {
            rows.add(new Row(Kind.KEY, null, key));
          }
        });
    for (String alias : keyless) {
      boolean isCertificate = entries.get(alias).filter(e -> e.algorithm().isEmpty()).isPresent();
      rows.add(new Row(isCertificate ? Kind.TRUSTED_CERTIFICATE : Kind.LOST_KEY, alias, null));
    }
    rows.sort(
        Comparator.comparing(Row::alias, Comparator.nullsLast(Comparator.naturalOrder()))
            .thenComparing(row -> row.key() == null ? 0 : row.key().id()));
    return rows;
  }

  private static List<String> cells(Row row) {
    String alias = Objects.requireNonNullElse(row.alias(), "-");
    KeyAttributes key = row.key();
    if (key == null) {
      return List.of(alias, "-", Report.word(row.kind()).replace('-', ' '), "-", "-", "-", "-");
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

  private static Map<String, Object> fields(Row row) {
    Map<String, Object> fields = new LinkedHashMap<>();
    if (row.alias() != null) {
      fields.put("alias", row.alias());
    }
    KeyAttributes key = row.key();
    fields.put("kind", Report.word(row.kind()));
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
