package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.conformance.vectors.Checks.check;

import io.psa4j.conformance.vectors.Case;
import io.psa4j.conformance.vectors.Trial;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Reads a {@code .data} file: cases of a description, conditions if any, and a call. */
public final class MbedSuite {
  private static final String CONDITIONS = "depends_on:";

  private MbedSuite() {}

  public static List<Case> read(Path file) throws IOException {
    List<Case> cases = new ArrayList<>();
    List<String> lines = new ArrayList<>(Files.readAllLines(file));
    lines.add("");
    List<String> block = new ArrayList<>();
    int start = 0;
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).strip();
      if (line.isEmpty() && !block.isEmpty()) {
        List<String> whole = List.copyOf(block);
        cases.add(new Case(whole.get(0) + " (line " + start + ")", trial -> run(trial, whole)));
        block.clear();
      } else if (!line.isEmpty() && !line.startsWith("#")) {
        start = block.isEmpty() ? i + 1 : start;
        block.add(line);
      }
    }
    return cases;
  }

  private static void run(Trial trial, List<String> lines) throws Exception {
    boolean conditional = lines.size() > 1 && lines.get(1).startsWith(CONDITIONS);
    check(lines.size() == (conditional ? 3 : 2), "a description, conditions if any, and one call");
    List<String> call = split(lines.get(lines.size() - 1));
    // An unknown function fails even where its conditions do not hold.
    Method function = Functions.named(call.get(0));
    if (conditional) {
      split(lines.get(1).substring(CONDITIONS.length())).forEach(Build::require);
    }
    Functions.call(function, trial, call.subList(1, call.size()));
  }

  /** Splits at the colons that are neither quoted nor escaped. */
  static List<String> split(String line) {
    List<String> parts = new ArrayList<>();
    StringBuilder part = new StringBuilder();
    boolean quoted = false;
    for (int i = 0; i < line.length(); i++) {
      char next = line.charAt(i);
      if (next == '\\' && i + 1 < line.length()) {
        char escaped = line.charAt(++i);
        part.append(escaped == 'n' ? '\n' : escaped);
      } else if (next == ':' && !quoted) {
        parts.add(part.toString().strip());
        part.setLength(0);
      } else {
        quoted ^= next == '"';
        part.append(next);
      }
    }
    parts.add(part.toString().strip());
    // Mbed TLS passes over an empty part too.
    return parts.stream().filter(text -> !text.isEmpty()).toList();
  }
}
