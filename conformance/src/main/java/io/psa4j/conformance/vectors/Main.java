package io.psa4j.conformance.vectors;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** The command {@code conformance/run}. */
public final class Main {
  private static final String USAGE =
      """
      Usage: conformance/run [--verbose] DIR
      Runs the conformance data in DIR. --verbose also lists each skip and accepted difference.\
      """;

  private record Pending(String suite, String name, Future<Outcome> outcome) {}

  private Main() {}

  public static void main(String[] arguments) throws InterruptedException {
    System.exit(run(List.of(arguments), System.out, System.err));
  }

  /** Returns the exit code. */
  static int run(List<String> arguments, PrintStream out, PrintStream err)
      throws InterruptedException {
    List<String> operands = new ArrayList<>(arguments);
    boolean verbose = operands.remove("--verbose");
    if (operands.equals(List.of("--help"))) {
      out.println(USAGE);
      return 0;
    }
    if (operands.size() != 1 || operands.get(0).isEmpty() || operands.get(0).startsWith("-")) {
      err.println(USAGE);
      return 2;
    }
    try {
      Path directory = Path.of(operands.get(0));
      if (!Files.isDirectory(directory)) {
        err.println("conformance/run: '" + directory + "' is not a directory.");
        err.println(USAGE);
        return 2;
      }
      return run(Layout.of(directory), new Report(out, verbose)) ? 0 : 1;
    } catch (IOException | InvalidPathException | ExecutionException e) {
      err.println("conformance/run: the run could not be finished: " + e);
      return 1;
    }
  }

  private static boolean run(Layout layout, Report report)
      throws IOException, InterruptedException, ExecutionException {
    ExecutorService pool = Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
    try (ScratchStore store = new ScratchStore()) {
      List<Pending> pending = new ArrayList<>();
      layout
          .suites()
          .forEach(
              (suite, cases) -> {
                for (Case one : cases) {
                  pending.add(
                      new Pending(
                          suite, one.name(), pool.submit(() -> Outcome.of(one.body(), store))));
                }
              });
      for (Pending one : pending) {
        report.add(one.suite, one.name, one.outcome.get());
      }
    } finally {
      pool.shutdownNow();
    }
    return report.finish();
  }
}
