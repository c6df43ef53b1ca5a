package io.psa4j.conformance.bench;

import io.psa4j.conformance.bench.task.Contender;
import io.psa4j.conformance.bench.task.Fixtures;
import io.psa4j.conformance.bench.task.Work;
import java.nio.file.Path;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** The one JMH benchmark. A fork does one row for one contender, so its calls have one target. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH fills the parameters in and calls the set-up.
public class SpeedBenchmark {
  @Param("")
  public String row;

  @Param("")
  public String contender;

  @Param("")
  public String folder;

  @Param("0")
  public int keys;

  private Work work;

  /** For JMH. */
  public SpeedBenchmark() {}

  /** One thread's side of the work. */
  @State(Scope.Thread)
  public static class Worker {
    private Work.Operation operation;

    /** For JMH. */
    public Worker() {}

    @Setup(Level.Trial)
    public void start(SpeedBenchmark shared) throws Exception {
      operation = shared.work.newOperation();
      operation.warm();
    }

    @Setup(Level.Iteration)
    public void prepare() throws Exception {
      operation.prepare();
    }

    @TearDown(Level.Iteration)
    public void check() throws Exception {
      operation.check();
    }
  }

  @Setup(Level.Trial)
  public void open() throws Exception {
    work =
        Row.valueOf(row)
            .task
            .open(new Fixtures(Path.of(folder), keys), Contender.valueOf(contender));
  }

  @TearDown(Level.Trial)
  public void close() {
    work.close();
  }

  @Benchmark
  public Object run(Worker worker) throws Exception {
    return worker.operation.run();
  }
}
