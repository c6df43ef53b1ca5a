package io.psa4j.internal.jca.common;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.InterruptibleOperation;
import io.psa4j.engine.Engine;
import io.psa4j.engine.Interruptible;
import io.psa4j.internal.driver.Drivers;
import java.security.GeneralSecurityException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A PSA operation as an engine's work, with its result in the JCA's form. */
public final class Slices<S, T> implements Interruptible<T> {
  public interface Conversion<S, T> {
    T apply(S result) throws GeneralSecurityException;
  }

  private final InterruptibleOperation<S> operation;
  private final Conversion<S, T> conversion;

  /** The result for INVALID_SIGNATURE, where that is not a failure. */
  private final @Nullable T mismatch;

  private Slices(
      Engine engine,
      InterruptibleOperation<S> operation,
      Conversion<S, T> conversion,
      @Nullable T mismatch) {
    this.operation = operation;
    this.conversion = conversion;
    this.mismatch = mismatch;
    operation.setMaxOps(engine.getMaxOps());
  }

  public static <T> Interruptible<T> of(Engine engine, InterruptibleOperation<T> operation) {
    return of(engine, operation, result -> result);
  }

  public static <S, T> Interruptible<T> of(
      Engine engine, InterruptibleOperation<S> operation, Conversion<S, T> conversion) {
    return new Slices<>(engine, operation, conversion, null);
  }

  public static Interruptible<Boolean> verdict(
      Engine engine, InterruptibleOperation<Boolean> operation) {
    return new Slices<Boolean, Boolean>(engine, operation, valid -> valid, false);
  }

  @Override
  public void setMaxOps(int maxOps) {
    operation.setMaxOps(maxOps);
  }

  @Override
  public int opCount() {
    return operation.opCount();
  }

  @Override
  public Optional<T> complete() throws PsaException {
    try {
      Optional<S> result = operation.complete();
      return result.isEmpty()
          ? Optional.empty()
          : Optional.of(Drivers.call(() -> conversion.apply(result.get())));
    } catch (PsaException e) {
      if (mismatch != null && e.status() == Status.INVALID_SIGNATURE) {
        return Optional.of(mismatch);
      }
      throw e;
    }
  }

  @Override
  public void close() {
    operation.close();
  }
}
