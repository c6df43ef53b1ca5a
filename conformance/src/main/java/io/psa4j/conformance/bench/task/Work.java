package io.psa4j.conformance.bench.task;

/** A row as one contender does it, set up. Its threads share it, and so share its key. */
public interface Work extends AutoCloseable {
  /** What one thread repeats. Only {@link #run} is timed. */
  interface Operation {
    /** Comes once, before JMH's own warm-up. */
    default void warm() throws Exception {}

    /** Comes before each iteration. */
    default void prepare() throws Exception {}

    Object run() throws Exception;

    /** Comes after each iteration, for work whose result cannot be checked when it is set up. */
    default void check() throws Exception {}
  }

  Operation newOperation() throws Exception;

  /** Undoes what the work did to the JVM. */
  @Override
  default void close() {}

  static void expect(boolean holds, String what) {
    if (!holds) {
      throw new IllegalStateException("Expected " + what + ".");
    }
  }
}
