package io.psa4j.internal.sliced;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.format.Scalar;
import io.psa4j.internal.support.Secrets;
import java.security.GeneralSecurityException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Work laid out as a list of short steps. Adding a step computes nothing, and how many there are is
 * fixed before the first one runs, so it cannot depend on a secret.
 */
public final class Plan {
  /** A step with a result. */
  public interface Step<T> {
    T run() throws GeneralSecurityException;
  }

  /** The result of a step, which the steps after it can read. */
  public interface Later<T> {
    T get();
  }

  private static final class Result<T> implements Later<T> {
    @Nullable T value;

    @Override
    public T get() {
      return requireNonNull(value, "the step has not run");
    }
  }

  private final Deque<Step<?>> steps = new ArrayDeque<>();
  private final List<Runnable> wipes = new ArrayList<>();

  /** Adds a step. */
  public <T> Later<T> then(Step<T> step) {
    Result<T> result = new Result<>();
    steps.add(() -> result.value = step.run());
    wipes.add(() -> result.value = null);
    return result;
  }

  /** Adds a step whose result is cleared with the plan, so that only a copy of it may leave. */
  public Later<byte[]> thenSecret(Step<byte[]> step) {
    return then(
        () -> {
          byte[] bytes = step.run();
          wipes.add(() -> Secrets.wipe(bytes));
          return bytes;
        });
  }

  /** Adds a step whose scalar is wiped with the plan. */
  public Later<Scalar> thenScalar(Step<Scalar> step) {
    return then(
        () -> {
          Scalar scalar = step.run();
          wipes.add(scalar::close);
          return scalar;
        });
  }

  /** Adds steps that are told their number, from 0. */
  void repeat(int count, IntConsumer step) {
    for (int i = 0; i < count; i++) {
      int number = i;
      steps.add(
          () -> {
            step.accept(number);
            return number;
          });
    }
  }

  /** Returns an array that is cleared with the plan. */
  int[] secret(int length) {
    int[] words = new int[length];
    wipes.add(() -> Arrays.fill(words, 0));
    return words;
  }

  public boolean isDone() {
    return steps.isEmpty();
  }

  /** Runs the next step. */
  public void step() throws GeneralSecurityException {
    steps.remove().run();
  }

  /** Drops the steps that are left, and every result. */
  public void wipe() {
    steps.clear();
    wipes.forEach(Runnable::run);
    wipes.clear();
  }
}
