package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.BAD_STATE;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.conformance.vectors.Checks;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.Operation;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * Checks of an operation's state machine.
 *
 * <p>In Java an operation exists only once it is set up. A closed one stands for C's initialized
 * one, which an abort gives back, and setting one up twice cannot be written.
 */
final class States {
  /** One or more calls on an operation. */
  interface Step<T> {
    void on(T operation) throws PsaException;
  }

  private States() {}

  /** Checks that after an ending, each of the steps is refused and closing still works. */
  static <T extends Operation> void inactiveAfter(
      Trial t, Checks.Call<T> setup, Step<T> ending, List<Step<T>> steps) throws PsaException {
    for (Step<T> step : steps) {
      try (T operation = setup.run()) {
        ending.on(operation);
        t.refuses(BAD_STATE, () -> step.on(operation));
      }
    }
  }

  /** Checks that the last step fails, after the others have not, and leaves a dead operation. */
  static <T extends Operation> void lastFails(
      Trial t, Status status, Checks.Call<T> setup, List<Step<T>> steps) throws PsaException {
    try (T operation = setup.run()) {
      for (Step<T> step : steps.subList(0, steps.size() - 1)) {
        step.on(operation);
      }
      t.refuses(status, () -> steps.get(steps.size() - 1).on(operation));
      for (Step<T> step : steps) {
        t.refuses(BAD_STATE, () -> step.on(operation));
      }
    }
  }

  /** Runs a body on so many threads at once, and returns how many times it returned true. */
  static long together(int threads, Callable<Boolean> body) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    CyclicBarrier start = new CyclicBarrier(threads);
    try {
      long count = 0;
      Callable<Boolean> task =
          () -> {
            start.await();
            return body.call();
          };
      for (Future<Boolean> result : pool.invokeAll(Collections.nCopies(threads, task))) {
        count += result.get() ? 1 : 0;
      }
      return count;
    } catch (ExecutionException e) {
      throw e.getCause() instanceof Exception cause ? cause : e;
    } finally {
      pool.shutdownNow();
    }
  }
}
