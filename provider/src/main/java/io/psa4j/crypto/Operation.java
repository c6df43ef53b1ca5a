package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.key.KeySlot;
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
  private final @Nullable KeySlot key;
  private List<KeySlot> moreKeys = List.of();
  private boolean active = true;

  Operation(@Nullable KeySlot key) {
    this.key = key;
  }

  /** Makes the operation fail once this key too is destroyed. */
  final void dependOn(KeySlot another) {
    moreKeys = Stream.concat(moreKeys.stream(), Stream.of(another)).toList();
  }

  /** A step that returns nothing. */
  interface Step {
    void run() throws GeneralSecurityException;
  }

  final void run(Step step) throws PsaException {
    begin();
    try {
      step.run();
    } catch (GeneralSecurityException | RuntimeException | Error e) {
      throw failed(e);
    }
  }

  /** Runs a step of an active operation, and ends the operation if the step fails. */
  final <T> T step(Drivers.Call<T> step) throws PsaException {
    begin();
    try {
      return step.run();
    } catch (GeneralSecurityException | RuntimeException | Error e) {
      throw failed(e);
    }
  }

  /**
   * Checks that a step may run. The steps of a short message call this and {@link #failed}
   * themselves, since the compiler cannot see through the one call that runs every kind of lambda.
   */
  final void begin() throws PsaException {
    require(active, "it has finished, failed or been closed");
    try {
      if (key != null) {
        key.checkAlive();
      }
      for (int i = 0; i < moreKeys.size(); i++) {
        moreKeys.get(i).checkAlive();
      }
    } catch (PsaException e) {
      throw failed(e);
    }
  }

  /** Ends the operation, after an Error too: going on would skip what the step had left to do. */
  final PsaException failed(Throwable failure) {
    close();

    return Drivers.failure(failure);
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
