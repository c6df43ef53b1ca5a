package io.psa4j.cli.entries;

import io.psa4j.admin.ReferenceEntry;
import io.psa4j.cli.common.Report;
import io.psa4j.internal.text.Text;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Prints what the entries of a reference file point to. */
final class ReferenceReport {
  private ReferenceReport() {}

  static Optional<Instant> expires(ReferenceEntry entry) {
    return entry.certificates().stream()
        .map(each -> each.getNotAfter().toInstant())
        .min(Instant::compareTo);
  }

  static void table(PrintWriter out, List<ReferenceEntry> entries) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("ALIAS", "ID", "TYPE", "EXPIRES", "POINTS TO"));
    for (ReferenceEntry entry : entries) {
      Optional<ReferenceEntry.Target> target = entry.target();
      rows.add(
          List.of(
              entry.alias(),
              target.map(key -> "0x" + Integer.toHexString(key.keyId())).orElse("-"),
              target.map(key -> key.algorithm() + " reference").orElse("trusted certificate"),
              ListCommand.day(expires(entry)),
              target
                  .map(
                      key ->
                          Text.quote(key.alias())
                              + " in "
                              + key.keyStore().orElse("the live store"))
                  .orElse("-")));
    }
    Report.table(out, rows);
  }

  static Map<String, Object> fields(ReferenceEntry entry) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("alias", entry.alias());
    fields.put("kind", entry.target().isPresent() ? "reference" : "trusted-certificate");
    entry
        .target()
        .ifPresent(
            key -> {
              fields.put("id", key.keyId());
              fields.put("keyAlgorithm", key.algorithm());
              fields.put("storeType", key.keyStore().isPresent() ? "PSA" : "PSA-ITS");
              key.keyStore().ifPresent(file -> fields.put("keystore", file));
              fields.put("keyAlias", key.alias());
            });
    expires(entry).ifPresent(end -> fields.put("expires", end.toString()));
    return fields;
  }
}
