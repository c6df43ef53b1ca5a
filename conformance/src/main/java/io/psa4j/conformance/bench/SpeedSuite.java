package io.psa4j.conformance.bench;

import io.psa4j.conformance.bench.Results.Cell;
import io.psa4j.conformance.bench.Results.Gap;
import io.psa4j.conformance.bench.Targets.Verdict;
import io.psa4j.conformance.bench.task.Absent;
import io.psa4j.conformance.bench.task.Contender;
import io.psa4j.conformance.bench.task.Fixtures;
import io.psa4j.conformance.bench.task.Work;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Runs the suite, with the report on standard output and progress on standard error. It exits with
 * 1 if a target is missed or a contender fails, and with 2 on wrong usage.
 */
public final class SpeedSuite {
  private final Request request;
  private final Fixtures fixtures;
  private final Results results = new Results();

  private SpeedSuite(Request request, Path folder) {
    this.request = request;
    this.fixtures = new Fixtures(folder, request.keys());
  }

  /** The first argument is an empty folder, which the caller removes. The rest are the user's. */
  public static void main(String[] arguments) throws IOException {
    List<String> words = List.of(arguments).subList(1, arguments.length);
    if (words.contains("--help") || words.contains("-h")) {
      System.out.print(Request.usage());
      return;
    }
    Request request;
    try {
      request = Request.parse(words);
    } catch (IllegalArgumentException e) {
      System.err.print(e.getMessage() + "\n\n" + Request.usage());
      System.exit(2);
      return;
    }
    SpeedSuite run = new SpeedSuite(request, Path.of(arguments[0]));
    request.cells().forEach(run::attempt);
    // The contenders take turns, so that a slow spell of the machine does not decide a ratio.
    for (int round = 1; round < request.rounds() && !request.onlyChecks(); round++) {
      request.cells().stream().filter(run.results::isClose).toList().forEach(run::attempt);
    }
    boolean isMet = request.onlyChecks() || run.report(words);
    System.exit(isMet && !run.results.hasFailure() ? 0 : 1);
  }

  /** One failure does not cost the other figures. */
  private void attempt(Cell cell) {
    Row row = cell.row();
    Contender contender = cell.contender();
    String outcome;
    try {
      row.task.prepare(fixtures, contender);
      OptionalDouble known = row.task.rateOfItsFixture(fixtures, contender);
      if (request.onlyChecks()) {
        if (known.isEmpty()) {
          check(row, contender);
        }
        outcome = "right";
      } else {
        double rate =
            known.isPresent()
                ? known.getAsDouble()
                : new Jmh(request.jmh(), fixtures).measure(row, contender);
        results.put(row, contender, rate);
        outcome = Report.figure(rate) + " a second";
      }
    } catch (Absent e) {
      results.put(row, contender, new Gap(false, String.valueOf(e.getMessage())));
      outcome = "absent: " + e.getMessage();
    } catch (Exception e) {
      e.printStackTrace();
      results.put(row, contender, new Gap(true, e.toString()));
      outcome = "failed";
    }
    System.err.printf("%-16s %-11s %s%n", row.id(), contender.id(), outcome);
  }

  private void check(Row row, Contender contender) throws Exception {
    try (Work work = row.task.open(fixtures, contender)) {
      Work.Operation operation = work.newOperation();
      operation.prepare();
      operation.run();
      operation.check();
    }
  }

  /** Returns whether every target that the run can judge is met. */
  private boolean report(List<String> words) throws IOException {
    System.out.printf(
        "`%s` on JDK %s, %s %s, %s processors, stores on %s. Each figure is the median of its"
            + " iterations and, where a ratio is close, the best of %s rounds.%n",
        ("conformance/bench speed " + String.join(" ", words)).strip(),
        Runtime.version(),
        System.getProperty("os.name"),
        System.getProperty("os.arch"),
        Runtime.getRuntime().availableProcessors(),
        Files.getFileStore(fixtures.folder()).type(),
        request.rounds());
    if (request.contenders().size() < Contender.values().length) {
      System.out.println("Some contenders were left out, so the fastest peer may be missing.");
    }
    if (request.keys() != Fixtures.USUAL_KEYS) {
      System.out.printf("Where a row says 10,000 keys, this run had %s.%n", request.keys());
    }
    List<Verdict> verdicts = Targets.judge(results);
    System.out.print(Report.of(results, verdicts));
    if (request.chart() != null) {
      Files.writeString(request.chart(), Chart.of(results));
    }
    return verdicts.stream().allMatch(Verdict::isMet);
  }
}
