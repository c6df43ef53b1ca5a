package io.psa4j.engine;

import io.psa4j.PsaException;
import java.util.Optional;

/**
 * Work that is done a slice at a time, on the thread that calls {@link #complete}.
 *
 * <pre>{@code
 * Optional<byte[]> signature;
 * while ((signature = signing.complete()).isEmpty()) {
 *   doOtherWork();
 * }
 * }</pre>
 *
 * <p>It is for one thread at a time, and may be handed to another between slices. It ends with its
 * result, a failure or {@link #close}; after that it fails with {@code BAD_STATE}.
 */
public interface Interruptible<T> extends AutoCloseable {
  /** Sets how many ops each later {@link #complete} may do. A budget of 0 counts as 1. */
  void setMaxOps(int maxOps);

  /** Returns how many ops have been done. No secret affects it. */
  int opCount();

  /** Does the next slice, and returns the result if that was the last. */
  Optional<T> complete() throws PsaException;

  /** Does all that is left, whatever the budget, and returns the result. */
  default T finish() throws PsaException {
    setMaxOps(Engine.UNLIMITED);
    return complete().orElseThrow();
  }

  /** Aborts the work if it has not ended. Its state is wiped, and no key is left behind. */
  @Override
  void close();
}
