package io.psa4j.conformance.dropin;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.SecureRandom;
import java.security.spec.KeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;

/** One seeded sequence of calls, and what came of each. No draw depends on an answer. */
final class Script {
  private static final int[] LENGTHS = {0, 1, 8, 15, 16, 17, 24, 32, 33, 64, 100, 1500};

  final String name;
  final List<String> lines = new ArrayList<>();
  private final Random random;

  Script(String name, long seed) {
    this.name = name;
    this.random = new Random(seed);
  }

  interface Action {
    void run() throws Exception;
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean oneIn(int bound) {
    return random.nextInt(bound) == 0;
  }

  @SafeVarargs
  final <T> T pick(T... choices) {
    return choices[below(choices.length)];
  }

  <T> T pickFrom(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  byte[] message() {
    return bytes(LENGTHS[below(LENGTHS.length)]);
  }

  ByteBuffer buffer(byte[] content, int room) {
    ByteBuffer buffer =
        oneIn(3)
            ? ByteBuffer.allocateDirect(content.length + room + 3)
            : ByteBuffer.allocate(content.length + room + 3);
    return buffer.position(3).put(content).limit(3 + content.length).position(3);
  }

  /** Returns a generator that repeats itself. */
  SecureRandom seeded() {
    try {
      SecureRandom seeded = SecureRandom.getInstance("SHA1PRNG", "SUN");
      seeded.setSeed(bytes(8));
      return seeded;
    } catch (GeneralSecurityException e) {
      throw new AssertionError(e);
    }
  }

  /** Notes a call's result or the class of its exception, and returns the result or null. */
  <T> T ask(String call, Callable<T> question) {
    try {
      T answer = question.call();
      lines.add(call + " -> " + show(answer));
      return answer;
    } catch (Exception e) {
      lines.add(call + " throws " + e.getClass().getSimpleName());
      return null;
    }
  }

  /** Like {@link #ask}, for a result that is random or of no interest. */
  <T> T get(String call, Callable<T> question) {
    List<T> result = new ArrayList<>();
    return run(call, () -> result.add(question.call())) ? result.get(0) : null;
  }

  boolean run(String call, Action action) {
    return ask(
            call,
            () -> {
              action.run();
              return "done";
            })
        != null;
  }

  private static String show(Object answer) throws IOException {
    if (answer instanceof byte[] bytes) {
      return bytes.length + " bytes " + Arrays.hashCode(bytes);
    }
    if (answer instanceof Key key) {
      return String.join(
          " ",
          key.getClass().getName(),
          key.getAlgorithm(),
          key.getFormat(),
          show(key.getEncoded()));
    }
    if (answer instanceof AlgorithmParameters parameters) {
      return parameters.getAlgorithm() + " " + show(parameters.getEncoded());
    }
    return answer instanceof KeySpec spec ? spec.getClass().getName() : String.valueOf(answer);
  }
}
