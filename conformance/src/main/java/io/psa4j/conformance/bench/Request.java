package io.psa4j.conformance.bench;

import static java.util.stream.Collectors.joining;

import io.psa4j.conformance.bench.task.Contender;
import io.psa4j.conformance.bench.task.Fixtures;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;

/** The command line, understood. */
record Request(
    Set<Row> rows,
    Set<Contender> contenders,
    boolean onlyChecks,
    int keys,
    int rounds,
    @Nullable Path chart,
    CommandLineOptions jmh) {
  private static final int FEWEST_KEYS = 20;

  static String usage() {
    return """
    Usage: conformance/bench speed [FILTER...] [OPTION...]

    A FILTER is a regular expression. It selects the contenders whose whole name it matches, or
    else the rows in whose name it is found. Where none selects, all run.

      --chart FILE  Write the primitives' rows as an SVG chart
      --check       Set everything up and check its results, but time nothing
      --keys N      Put N keys in the large stores, though the targets are for 10000
      --rounds N    Time the primitives N times in turn where a ratio is close, and not 3
      Any other option is JMH's, as in -f 3, -prof gc, -v NORMAL or -jvmArgsAppend -Xmx1g

    Contenders: %s
    Rows: %s
    """
        .formatted(
            Arrays.stream(Contender.values()).map(each -> each.id()).collect(joining(" ")),
            Arrays.stream(Row.values()).map(Row::id).collect(joining(" ")));
  }

  /** Throws {@link IllegalArgumentException} on wrong usage. */
  static Request parse(List<String> arguments) {
    boolean onlyChecks = false;
    int keys = Fixtures.USUAL_KEYS;
    int rounds = 3;
    Path chart = null;
    List<String> rest = new ArrayList<>();
    for (Iterator<String> words = arguments.iterator(); words.hasNext(); ) {
      String word = words.next();
      switch (word) {
        case "--check" -> onlyChecks = true;
        case "--keys" -> keys = number(word, value(word, words), FEWEST_KEYS);
        case "--rounds" -> rounds = number(word, value(word, words), 1);
        case "--chart" -> chart = Path.of(value(word, words));
        default -> rest.add(word);
      }
    }
    CommandLineOptions jmh;
    try {
      jmh = new CommandLineOptions(rest.toArray(String[]::new));
    } catch (CommandLineOptionException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
    Set<Row> rows = EnumSet.noneOf(Row.class);
    Set<Contender> contenders = EnumSet.noneOf(Contender.class);
    jmh.getIncludes().forEach(filter -> select(Pattern.compile(filter), rows, contenders));
    Request request =
        new Request(
            rows.isEmpty() ? EnumSet.allOf(Row.class) : rows,
            contenders.isEmpty() ? EnumSet.allOf(Contender.class) : contenders,
            onlyChecks,
            keys,
            rounds,
            chart,
            jmh);
    if (request.cells().isEmpty()) {
      throw new IllegalArgumentException("None of these contenders takes part in these rows.");
    }
    return request;
  }

  List<Results.Cell> cells() {
    return rows.stream()
        .flatMap(
            row ->
                row.contenders.stream()
                    .filter(contenders::contains)
                    .map(contender -> new Results.Cell(row, contender)))
        .toList();
  }

  private static String value(String option, Iterator<String> words) {
    if (!words.hasNext()) {
      throw new IllegalArgumentException(option + " needs a value.");
    }
    return words.next();
  }

  private static int number(String option, String text, int least) {
    if (!text.matches("[0-9]{1,6}") || Integer.parseInt(text) < least) {
      throw new IllegalArgumentException("%s takes %s to 999999.".formatted(option, least));
    }
    return Integer.parseInt(text);
  }

  private static void select(Pattern filter, Set<Row> rows, Set<Contender> contenders) {
    List<Contender> named =
        Arrays.stream(Contender.values())
            .filter(each -> filter.matcher(each.id()).matches())
            .toList();
    if (!named.isEmpty()) {
      contenders.addAll(named);
      return;
    }
    List<Row> found =
        Arrays.stream(Row.values()).filter(row -> filter.matcher(row.id()).find()).toList();
    if (found.isEmpty()) {
      throw new IllegalArgumentException("'" + filter + "' selects no row and no contender.");
    }
    for (Row row : found) {
      rows.add(row);
      if (row.alone != null) {
        rows.add(row.alone);
      }
    }
  }
}
