package io.psa4j.internal.store.cache;

import io.psa4j.PsaException;
import io.psa4j.internal.store.format.StoreName;
import java.lang.System.Logger.Level;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/**
 * Looks at a store behind a network four times a second, so that those who use its keys need not.
 * It ends when the store is closed or collected.
 */
public final class Watcher implements Runnable {
  private static final long PAUSE_MILLIS = 250;

  /** Checking a refused store reads all of it. */
  private static final long PAUSE_AFTER_REFUSAL_MILLIS = 10_000;

  /** A store, as far as a watcher needs it. */
  public interface Watched {
    StoreName storeName();

    /** Catches up with the medium and the anchor. */
    void check() throws PsaException;

    boolean isClosed();
  }

  private final WeakReference<Watched> watched;
  private final Duration grace;
  private boolean failing;

  private Watcher(Watched store, Duration grace) {
    this.watched = new WeakReference<>(store);
    this.grace = grace;
  }

  public static void start(Watched store, Duration grace) {
    Lease.daemon(new Watcher(store, grace), "psa4j watcher").start();
  }

  @Override
  public void run() {
    for (long pause = PAUSE_MILLIS; pause > 0; pause = look()) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(pause));
      // The keys rely on this thread, so only the store's end ends it.
      Thread.interrupted();
    }
  }

  /** Returns how long to wait for the next look, or 0 if there is none. */
  private long look() {
    Watched store = watched.get();
    if (store == null) {
      return 0;
    }
    try {
      store.check();
      report(false, Level.INFO, () -> "The " + store.storeName() + " is in use again.");
      return PAUSE_MILLIS;
    } catch (PsaException | RuntimeException | OutOfMemoryError e) {
      if (store.isClosed()) {
        return 0;
      }
      boolean refused = e instanceof PsaException psa && psa.fault().isPresent();
      String outlook =
          refused
              ? ""
              : " Loaded keys keep working for %s seconds (psa.outageGrace)."
                  .formatted(grace.toSeconds());
      report(
          true,
          Level.WARNING,
          () ->
              (e instanceof PsaException
                      ? e.getMessage()
                      : "Cannot look at the "
                          + store.storeName()
                          + " ("
                          + e.getClass().getName()
                          + ").")
                  + outlook);
      return refused ? PAUSE_AFTER_REFUSAL_MILLIS : PAUSE_MILLIS;
    }
  }

  private void report(boolean failingNow, Level level, Supplier<String> message) {
    if (failingNow != failing) {
      System.getLogger("io.psa4j").log(level, message);
    }
    failing = failingNow;
  }
}
