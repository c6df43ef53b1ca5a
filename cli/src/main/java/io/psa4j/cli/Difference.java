package io.psa4j.cli;

import io.psa4j.internal.keyring.Inventory;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;

/** Which entries go and which come, if one version of a store takes the place of another. */
record Difference(List<Inventory.Line> going, List<Inventory.Line> coming) {
  static Difference between(Inventory present, Inventory next) {
    return new Difference(present.without(next), next.without(present));
  }

  boolean losesKey() {
    return going.stream().anyMatch(Inventory.Line::isKey);
  }

  /** Prints every name: the one that is left out could be the one that matters. */
  void show(PrintWriter out, int clientId) {
    if (going.isEmpty() && coming.isEmpty()) {
      out.println("No alias goes or comes.");
    }
    List<List<String>> rows = new ArrayList<>();
    going.forEach(line -> rows.add(row("Goes:", line, clientId)));
    coming.forEach(line -> rows.add(row("Comes:", line, clientId)));
    Report.table(out, rows);
    out.flush();
  }

  private static List<String> row(String change, Inventory.Line line, int clientId) {
    String what = line.isRetired() ? "retired key" : line.isKey() ? "key" : "trusted certificate";
    return List.of(
        change, line.name(), what + (line.owner() == clientId ? "" : " of client " + line.owner()));
  }
}
