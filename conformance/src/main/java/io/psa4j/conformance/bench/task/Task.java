package io.psa4j.conformance.bench.task;

import java.util.List;
import java.util.OptionalDouble;

/** What a row has its contenders do. */
public interface Task {
  /** Builds the fixtures, in the JVM that leads the run, so that no fork's JIT sees that work. */
  default void prepare(Fixtures fixtures, Contender contender) throws Exception {}

  /** Sets the work up, in the fork. */
  Work open(Fixtures fixtures, Contender contender) throws Exception;

  /** Returns operations a second, where building a fixture was the work and JMH is not needed. */
  default OptionalDouble rateOfItsFixture(Fixtures fixtures, Contender contender) throws Exception {
    return OptionalDouble.empty();
  }

  default List<String> jvmOptions(Contender contender) {
    return List.of();
  }

  /** Returns how many operations one call of {@link Work.Operation#run} does. */
  default int batch(Fixtures fixtures, Contender contender) {
    return 1;
  }
}
