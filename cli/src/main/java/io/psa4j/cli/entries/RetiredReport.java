package io.psa4j.cli.entries;

import io.psa4j.cli.common.Report;
import io.psa4j.internal.operator.Words;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.RetiredEntry;
import java.io.PrintWriter;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Prints retired entries. */
final class RetiredReport {
  private RetiredReport() {}

  static void print(PrintWriter out, List<RetiredEntry> entries, boolean json) {
    if (json) {
      Report.json(out, entries.stream().map(RetiredReport::fields));
    } else if (entries.isEmpty()) {
      out.println("There are no retired entries.");
    } else {
      List<String> heading = List.of("ALIAS", "ID", "TYPE", "BITS", "WHY", "RETIRED", "EXPIRES");
      Report.table(
          out,
          Stream.concat(Stream.of(heading), entries.stream().map(RetiredReport::cells)).toList());
    }
  }

  private static List<String> cells(RetiredEntry entry) {
    Optional<KeyAttributes> key = entry.key();
    return List.of(
        entry.alias(),
        key.map(each -> "0x" + Integer.toHexString(each.id())).orElse("-"),
        key.map(Words::type).orElse("trusted certificate"),
        key.map(each -> Integer.toString(each.bits())).orElse("-"),
        Words.word(entry.reason()),
        time(entry.retired()),
        time(entry.expires()));
  }

  private static Map<String, Object> fields(RetiredEntry entry) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("alias", entry.alias());
    fields.put("kind", entry.key().isPresent() ? "key" : "trusted-certificate");
    entry.key().ifPresent(key -> ListCommand.describe(key, fields));
    fields.put("reason", Words.word(entry.reason()));
    fields.put("retired", time(entry.retired()));
    fields.put("expires", time(entry.expires()));
    return fields;
  }

  private static String time(Instant time) {
    return time.truncatedTo(ChronoUnit.SECONDS).toString();
  }
}
