package io.psa4j.cli.entries;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.admin.Entries;
import io.psa4j.admin.ListedEntry;
import io.psa4j.admin.ReferenceEntry;
import io.psa4j.cli.common.Report;
import io.psa4j.internal.operator.OwnFiles;
import io.psa4j.internal.operator.Words;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.text.Times;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "list",
    description = {
      "List keys with their policies, and trusted certificates.",
      "With a reference file as --keystore, it shows what that points to."
    },
    footer = "%nExample: psa list --keystore server.psa --json")
public final class ListCommand extends EntriesCommand {

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Option(
      names = "--retired",
      description = "List what was deleted or replaced, and is still kept.")
  private boolean retired;

  @Option(
      names = "--expiring",
      paramLabel = "TIME",
      description =
          "List only what has a certificate that ends within a time such as 30d, and exit with 1 if"
              + " there is any.")
  private @Nullable String expiring;

  @Mixin private EarlierPasswords earlier = new EarlierPasswords();

  @Override
  public void run() throws IOException, PsaException {
    Instant limit = limit();
    if (retired) {
      RetiredReport.print(
          terminal().out(),
          read(entries -> earlier.retired(entries, isFile(), terminal()).list()),
          json);
      return;
    }
    Predicate<Optional<Instant>> shown =
        end -> limit == null || end.filter(at -> !at.isAfter(limit)).isPresent();
    Path file = file();
    List<ReferenceEntry> references =
        file != null && Files.isRegularFile(file) && OwnFiles.kindOf(file) == OwnFiles.Kind.FOREIGN
            ? referenceFile(file).read()
            : List.of();
    int count =
        references.isEmpty()
            ? print(read(Entries::list).stream().filter(row -> shown.test(row.expires())).toList())
            : printReferences(
                references.stream()
                    .filter(row -> shown.test(ReferenceReport.expires(row)))
                    .toList());
    if (limit != null && count > 0) {
      terminal().out().flush();
      throw new PsaException(
          Status.BAD_STATE,
          "%s a certificate that ends by %s. Renew with 'psa import --alias NAME --replace'."
              .formatted(
                  count == 1 ? "1 entry has" : count + " entries have", day(Optional.of(limit))));
    }
  }

  private @Nullable Instant limit() {
    if (expiring == null) {
      return null;
    }
    if (retired) {
      throw wrongUsage("--expiring is for the entries in use. Leave --retired out.");
    }
    String stated = expiring;
    return Instant.now()
        .plus(
            Times.parse(stated)
                .orElseThrow(
                    () ->
                        wrongUsage(
                            "--expiring is "
                                + Text.quote(stated)
                                + ", but it must be "
                                + Times.EXPECTED
                                + ".")));
  }

  private int print(List<ListedEntry> rows) {
    if (json) {
      Report.json(terminal().out(), rows.stream().map(ListCommand::fields));
    } else if (rows.isEmpty()) {
      sayNone();
    } else {
      List<String> heading =
          List.of("ALIAS", "ID", "TYPE", "BITS", "EXPORT", "ALGORITHM", "USAGE", "EXPIRES", "NOTE");
      Report.table(
          terminal().out(),
          Stream.concat(Stream.of(heading), rows.stream().map(ListCommand::cells)).toList());
    }
    return rows.size();
  }

  private int printReferences(List<ReferenceEntry> rows) throws IOException, PsaException {
    if (json) {
      Report.json(terminal().out(), rows.stream().map(ReferenceReport::fields));
    } else if (rows.isEmpty()) {
      sayNone();
    } else {
      ReferenceReport.table(terminal().out(), rows);
    }
    terminal().out().flush();
    Optional<String> more = referenceFile(requireNonNull(file())).foreignContent();
    if (more.isPresent()) {
      note(
          "Warning: the file also holds "
              + more.get()
              + ", which is not listed, and may be nowhere else. Its references hold no key.");
    } else if (!json) {
      say("This is a reference file. " + ReferenceCommand.NO_BACKUP);
    }
    return rows.size();
  }

  private void sayNone() {
    say(expiring == null ? "There are no keys or certificates." : "No certificate ends by then.");
  }

  /** Returns the date in UTC. */
  static String day(Optional<Instant> time) {
    return time.map(at -> LocalDate.ofInstant(at, ZoneOffset.UTC).toString().intern()).orElse("-");
  }

  private static String remark(ListedEntry row) {
    if (row.alias().isEmpty()) {
      return "no alias, so keytool cannot show it";
    }
    return row.expires().filter(end -> end.isBefore(Instant.now())).isPresent() ? "expired" : "";
  }

  private static List<String> cells(ListedEntry row) {
    String alias = row.alias().orElse("-");
    KeyAttributes key = row.key().orElse(null);
    if (key == null) {
      return List.of(
          alias,
          "-",
          Words.word(row.kind()).replace('-', ' '),
          "-",
          "-",
          "-",
          "-",
          day(row.expires()),
          remark(row));
    }
    return List.of(
        alias,
        "0x" + Integer.toHexString(key.id()),
        Words.type(key),
        Integer.toString(key.bits()),
        isExportable(key) ? "yes" : "no",
        String.join(",", Words.algorithms(key)),
        String.join(",", Words.usage(key.usage())).intern(),
        day(row.expires()),
        remark(row));
  }

  private static Map<String, Object> fields(ListedEntry row) {
    Map<String, Object> fields = new LinkedHashMap<>();
    row.alias().ifPresent(alias -> fields.put("alias", alias));
    KeyAttributes key = row.key().orElse(null);
    fields.put("kind", Words.word(row.kind()));
    if (key != null) {
      describe(key, fields);
    }
    row.expires().ifPresent(end -> fields.put("expires", end.toString()));
    if (row.alias().isEmpty()) {
      fields.put("keytool", false);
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
