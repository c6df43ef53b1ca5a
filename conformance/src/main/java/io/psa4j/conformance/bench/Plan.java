package io.psa4j.conformance.bench;

/**
 * How JMH times a row unless its options say otherwise.
 *
 * @param warmupMillis the length of a warm-up iteration, or 0 if each iteration is a single shot
 */
record Plan(int threads, int forks, int warmups, int warmupMillis, int iterations, int millis) {
  static final Plan SHORT = new Plan(1, 1, 3, 500, 5, 150);

  /** For public-key work, where the JIT sees fewer calls in a second. */
  static final Plan LONG = new Plan(1, 1, 4, 500, 5, 150);

  /** For a handshake, which has much code to compile. */
  static final Plan LONGEST = new Plan(1, 1, 6, 1000, 5, 400);

  static Plan shots(int forks, int warmups, int iterations) {
    return new Plan(1, forks, warmups, 0, iterations, 0);
  }

  Plan withTwoThreads() {
    return new Plan(2, forks, warmups, warmupMillis, iterations, millis);
  }

  /** Whether only a fork's first call counts, so that options may add forks but no iterations. */
  boolean isCold() {
    return warmups == 0;
  }

  boolean isSingleShot() {
    return warmupMillis == 0;
  }
}
