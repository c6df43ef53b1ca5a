package io.psa4j.internal.store.cache;

import io.psa4j.PsaException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Looks at a store four times a second, on another thread, so that those who use its keys need not.
 * It ends when the store is closed or collected.
 */
public final class Watcher {
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  /** Checking a refused store reads all of it. */
  private static final long PAUSE_AFTER_REFUSAL_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** Each look has a thread to itself, so a store that hangs holds up no other. */
  private static final Executor THREADS =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          2,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          task -> Lease.daemon(task, "psa4j watcher"));

  /** A store, as far as a watcher needs it. */
  public interface Watched {
    /** Catches up with the medium and the anchor, and returns false if the store is closed. */
    boolean check() throws PsaException;

    /** Hears that the looks have begun to fail, or with null that they succeed again. */
    void report(@Nullable Throwable failure);
  }

  private final WeakReference<Watched> watched;
  private boolean started;
  private volatile @Nullable Throwable failure;
  private boolean looking;
  private long lookingSince;
  private long begun;
  private long finished;
  private long wanted;
  private long notBefore = System.nanoTime();

  public Watcher(Watched store) {
    this.watched = new WeakReference<>(store);
  }

  public synchronized void start() {
    if (!started) {
      Lease.later(this::tick, PAUSE_NANOS);
      started = true;
    }
  }

  /** Returns why the last look failed, or null if it did not. */
  public @Nullable Throwable failure() {
    return failure;
  }

  private synchronized void tick() {
    if (watched.get() != null) {
      Lease.later(this::tick, PAUSE_NANOS);
      if (!looking && System.nanoTime() - notBefore >= 0) {
        begin();
      }
    }
  }

  private void begin() {
    THREADS.execute(this::look);
    looking = true;
    lookingSince = System.nanoTime();
    begun++;
  }

  /**
   * Has a new look taken, and waits for it. It gives up once it has waited so long, or the look
   * that is under way has taken so long: trouble that lasts then costs its callers nothing.
   */
  public synchronized void lookNow(Duration patience) {
    long mine = begun + 1;
    wanted = mine;
    if (!looking) {
      begin();
    }
    long deadline = System.nanoTime() + patience.toNanos();
    boolean interrupted = false;
    while (finished < mine) {
      long now = System.nanoTime();
      long left = Math.min(deadline - now, lookingSince + patience.toNanos() - now);
      if (left <= 0) {
        break;
      }
      try {
        TimeUnit.NANOSECONDS.timedWait(this, left);
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void look() {
    Watched store = watched.get();
    Throwable before = failure;
    Throwable outcome = null;
    try {
      if (store != null && !store.check()) {
        watched.clear();
      }
    } catch (PsaException | RuntimeException | OutOfMemoryError e) {
      outcome = e;
    } finally {
      finish(outcome);
    }
    if (store != null && watched.get() != null && (before == null) != (outcome == null)) {
      store.report(outcome);
    }
  }

  private synchronized void finish(@Nullable Throwable outcome) {
    boolean refused = outcome instanceof PsaException psa && psa.fault().isPresent();
    notBefore = System.nanoTime() + (refused ? PAUSE_AFTER_REFUSAL_NANOS : 0);
    failure = outcome;
    finished = begun;
    looking = false;
    notifyAll();
    if (wanted > begun) {
      begin();
    }
  }

  /** Ends the pause after a refusal, since someone has found the store in order. */
  public void resume() {
    if (failure != null) {
      synchronized (this) {
        notBefore = System.nanoTime();
      }
    }
  }
}
