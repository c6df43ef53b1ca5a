package io.psa4j.conformance.vectors;

import java.io.PrintStream;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** Prints each failure as it comes, and the counts at the end. */
final class Report {
  private final PrintStream out;
  private final Map<String, Tally> suites = new LinkedHashMap<>();
  private final Map<Rule, Integer> skips = new EnumMap<>(Rule.class);
  private final Map<Rule, Integer> differences = new EnumMap<>(Rule.class);
  private final Tally total = new Tally();
  private final boolean verbose;

  Report(PrintStream out, boolean verbose) {
    this.out = out;
    this.verbose = verbose;
  }

  void add(String suite, String name, Outcome outcome) {
    suites.computeIfAbsent(suite, unused -> new Tally()).add(outcome.verdict());
    total.add(outcome.verdict());
    boolean skipped = outcome.verdict() == Outcome.Verdict.SKIPPED;
    if (outcome.verdict() == Outcome.Verdict.FAILED) {
      out.printf("FAIL %s: %s%n     %s%n", suite, name, outcome.failure());
    }
    for (Rule rule : outcome.rules()) {
      (skipped ? skips : differences).merge(rule, 1, Integer::sum);
      if (verbose) {
        out.printf("%s %s %s: %s%n", skipped ? "SKIP" : "DIFF", rule, suite, name);
      }
    }
  }

  /** Prints the counts, and returns whether some case passed and none failed. */
  boolean finish() {
    suites.forEach((suite, tally) -> out.printf("%s: %s%n", suite, tally));
    print("Skipped", skips);
    print("Passed with an accepted difference", differences);

    int failed = total.of(Outcome.Verdict.FAILED);
    int passed = total.of(Outcome.Verdict.PASSED);
    if (passed + failed == 0) {
      out.printf(
          "%nNo case ran. Name a directory with psa-crypto/, known-answers/, pake/, attestation/ or"
              + " constants.tsv.%n");
    }
    out.printf("%n%s%n", total);
    return passed > 0 && failed == 0;
  }

  private void print(String heading, Map<Rule, Integer> counts) {
    if (!counts.isEmpty()) {
      out.printf("%n%s:%n", heading);
      counts.forEach((rule, count) -> out.printf("%6s %s: %s%n", count, rule, rule.reason()));
    }
  }

  private static final class Tally {
    private final Map<Outcome.Verdict, Integer> counts = new EnumMap<>(Outcome.Verdict.class);

    void add(Outcome.Verdict verdict) {
      counts.merge(verdict, 1, Integer::sum);
    }

    int of(Outcome.Verdict verdict) {
      return counts.getOrDefault(verdict, 0);
    }

    @Override
    public String toString() {
      return "%s passed, %s failed, %s skipped"
          .formatted(
              of(Outcome.Verdict.PASSED), of(Outcome.Verdict.FAILED), of(Outcome.Verdict.SKIPPED));
    }
  }
}
