package io.psa4j.internal.store;

import io.psa4j.PsaException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Lets one thread at a time go to a medium. Those who wait for one that fails get its failure, and
 * do not each spend as long again.
 */
final class Attempts {
  /** An attempt that fails sooner than this is cheap to repeat, and its cause may be gone. */
  static final long SLOW_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  interface Attempt<T> {
    T run() throws PsaException;
  }

  private final ReentrantLock lock = new ReentrantLock(true);
  private @Nullable PsaException failure;

  private long failureEnded;
  private long began;

  <T> T take(Attempt<T> attempt) throws PsaException {
    long arrived = System.nanoTime();
    lock.lock();
    try {
      if (failure != null && standsFor(began, failureEnded, arrived)) {
        throw copyOf(failure);
      }
      failure = null;
      began = System.nanoTime();
      return attempt.run();
    } finally {
      lock.unlock();
    }
  }

  /** Says, within a turn, that its failure is no fault of its work. */
  PsaException share(PsaException e) {
    failure = e;

    failureEnded = System.nanoTime();
    return e;
  }

  /** Returns whether an attempt that has failed may stand for that of someone who waited for it. */
  static boolean standsFor(long began, long ended, long arrived) {
    return ended - arrived > 0 && (began - arrived > 0 || ended - began > SLOW_NANOS);
  }

  /** Returns a failure for another thread, with that thread's stack. */
  static PsaException copyOf(PsaException e) {
    String message = String.valueOf(e.getMessage());
    return e.fault()
        .map(fault -> new PsaException(fault, message))
        .orElseGet(() -> new PsaException(e.status(), message, e));
  }
}
