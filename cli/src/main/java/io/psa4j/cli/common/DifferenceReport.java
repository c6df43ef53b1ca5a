package io.psa4j.cli.common;

import io.psa4j.keys.Difference;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;

/** Prints which entries go and which come, if one version of a store takes the place of another. */
public final class DifferenceReport {
  private DifferenceReport() {}

  /** Prints every name: the one that is left out could be the one that matters. */
  public static void print(PrintWriter out, Difference difference, int clientId) {
    if (difference.going().isEmpty() && difference.coming().isEmpty()) {
      out.println("No alias goes or comes.");
    }
    List<List<String>> rows = new ArrayList<>();
    difference.going().forEach(line -> rows.add(row("Goes:", line, clientId)));
    difference.coming().forEach(line -> rows.add(row("Comes:", line, clientId)));
    Report.table(out, rows);
    out.flush();
  }

  private static List<String> row(String change, Difference.Line line, int clientId) {
    String what = line.isRetired() ? "retired key" : line.isKey() ? "key" : "trusted certificate";
    return List.of(
        change, line.name(), what + (line.owner() == clientId ? "" : " of client " + line.owner()));
  }
}
