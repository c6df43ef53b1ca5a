package io.psa4j.conformance.bench;

import io.psa4j.conformance.bench.task.Absent;
import io.psa4j.conformance.bench.task.Contender;
import io.psa4j.conformance.bench.task.Fixtures;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.BenchmarkException;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Has JMH time one row for one contender. The user's options go before the row's plan. */
record Jmh(Options given, Fixtures fixtures) {
  /**
   * In a virtual machine, the first touch of a page can cost more than encrypting it. A young
   * generation that is small and fixed keeps that, and a concurrent collector, out of the figures.
   * Cards are marked only if clean, as the default collector does it, or two threads would contend
   * for them.
   */
  private static final List<String> STEADY_HEAP =
      List.of(
          "-XX:+UseSerialGC",
          "-XX:+UseCondCardMark",
          "-Xmn32m",
          "-XX:+IgnoreUnrecognizedVMOptions",
          "-XX:+UseTransparentHugePages");

  /** Returns the operations a second, as the median of all iterations of all forks. */
  double measure(Row row, Contender contender) throws Exception {
    VerboseMode verbosity =
        given
            .verbosity()
            .orElse(given.getProfilers().isEmpty() ? VerboseMode.SILENT : VerboseMode.NORMAL);
    Runner runner =
        new Runner(
            options(row, contender),
            OutputFormatFactory.createFormatInstance(System.err, verbosity));
    try {
      double median =
          Results.median(
              runner.runSingle().getBenchmarkResults().stream()
                  .flatMap(fork -> fork.getIterationResults().stream())
                  .mapToDouble(iteration -> iteration.getPrimaryResult().getScore())
                  .toArray());
      return row.task.batch(fixtures, contender) * (row.plan.isSingleShot() ? 1 / median : median);
    } catch (RunnerException e) {
      // What a fork throws arrives suppressed.
      if (e.getCause() instanceof BenchmarkException thrown) {
        for (Throwable each : thrown.getSuppressed()) {
          if (each instanceof Absent absent) {
            throw absent;
          }
        }
      }
      throw e;
    }
  }

  private Options options(Row row, Contender contender) {
    Plan plan = row.plan;
    List<String> jvm = new ArrayList<>(STEADY_HEAP);
    if (Runtime.version().feature() >= 24) {
      // JMH itself uses Unsafe.
      jvm.add("--sun-misc-unsafe-memory-access=allow");
    }
    jvm.addAll(row.task.jvmOptions(contender));
    jvm.addAll(given.getJvmArgsAppend().orElse(List.of()));
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .parent(given)
            .include(SpeedBenchmark.class.getName())
            .param("row", row.name())
            .param("contender", contender.name())
            .param("folder", fixtures.folder().toString())
            .param("keys", Integer.toString(fixtures.keys()))
            .mode(plan.isSingleShot() ? Mode.SingleShotTime : Mode.Throughput)
            .timeUnit(TimeUnit.SECONDS)
            .threads(plan.threads())
            .shouldFailOnError(true)
            .jvmArgsAppend(jvm.toArray(String[]::new))
            .forks(given.getForkCount().orElse(plan.forks()))
            .warmupIterations(plan.warmups())
            .measurementIterations(plan.iterations());
    if (!plan.isCold()) {
      options
          .warmupIterations(given.getWarmupIterations().orElse(plan.warmups()))
          .measurementIterations(given.getMeasurementIterations().orElse(plan.iterations()));
    }
    if (!plan.isSingleShot()) {
      options
          .warmupTime(given.getWarmupTime().orElse(TimeValue.milliseconds(plan.warmupMillis())))
          .measurementTime(
              given.getMeasurementTime().orElse(TimeValue.milliseconds(plan.millis())));
    }
    return options.build();
  }
}
