package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.core.KeySlot;
import io.psa4j.internal.driver.Drivers;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An operation in several parts. It is for one thread at a time.
 *
 * <p>It is active from its setup until it finishes, fails or is closed. After that, every call but
 * {@link #close} fails with {@code BAD_STATE}.
 */
public abstract class Operation implements AutoCloseable {
  private List<KeySlot> keys;
  private boolean active = true;

  Operation(@Nullable KeySlot key) {
    this.keys = key == null ? List.of() : List.of(key);
  }

  /** Makes the operation fail once this key too is destroyed. */
  final void dependOn(KeySlot key) {
    keys = Stream.concat(keys.stream(), Stream.of(key)).toList();
  }

  /** A step that returns nothing. */
  interface Step {
    void run() throws GeneralSecurityException;
  }

  final void run(Step step) throws PsaException {
    step(
        () -> {
          step.run();
          return true;
        });
  }

  /** Runs a step of an active operation, and ends the operation if the step fails. */
  final <T> T step(Drivers.Call<T> step) throws PsaException {
    require(active, "it has finished, failed or been closed");
    boolean done = false;
    try {
      for (KeySlot key : keys) {
        key.checkAlive();
      }
      T result = Drivers.call(step);
      done = true;
      return result;
    } finally {
      // After an Error too: going on would skip what the step had left to do, such as a check.
      if (!done) {
        close();
      }
    }
  }

  /** Runs the step that ends the operation. */
  final <T> T last(Drivers.Call<T> step) throws PsaException {
    T result = step(step);
    close();
    return result;
  }

  /** Fails with {@code BAD_STATE}, and ends the operation, unless the condition holds. */
  final void require(boolean condition, String otherwise) throws PsaException {
    if (!condition) {
      close();
      throw new PsaException(
          Status.BAD_STATE,
          "The operation cannot do this, because " + otherwise + ". Set up a new one.");
    }
  }

  /** Wipes what the operation holds. */
  void wipe() {}

  /** Ends the operation: {@code psa_*_abort}. It may be called in any state. */
  @Override
  public final void close() {
    if (active) {
      active = false;
      wipe();
    }
  }
}
