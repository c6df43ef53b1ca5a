package io.psa4j.internal.store.cache;

import java.time.Duration;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * A time for which a check holds. Every use of a key asks, and reading the clock would cost a tenth
 * of a short MAC, so a timer ends the lease instead.
 */
public final class Lease {
  private final long nanos;
  private volatile boolean valid;
  private long deadline;
  private boolean scheduled;

  /** Its thread ends when it has nothing to wait for. */
  private static final class Timer {
    static final ScheduledThreadPoolExecutor INSTANCE =
        new ScheduledThreadPoolExecutor(1, task -> daemon(task, "psa4j timer"));

    static {
      INSTANCE.setKeepAliveTime(2, TimeUnit.SECONDS);
      INSTANCE.allowCoreThreadTimeOut(true);
    }
  }

  /** Returns a thread that keeps neither the JVM nor the caller's thread-local values alive. */
  static Thread daemon(Runnable task, String name) {
    Thread thread = new Thread(null, task, name, 0, false);
    thread.setDaemon(true);
    return thread;
  }

  public Lease(Duration length) {
    this.nanos = length.toNanos();
  }

  public boolean isValid() {
    return valid;
  }

  /** Starts the lease again, from a reading of {@link System#nanoTime}. */
  public synchronized void renew(long since) {
    deadline = valid && deadline - (since + nanos) > 0 ? deadline : since + nanos;
    if (!scheduled) {
      schedule();
    }
    valid = scheduled;
  }

  public synchronized void end() {
    valid = false;
  }

  private synchronized void wake() {
    scheduled = false;
    try {
      if (valid) {
        schedule();
      }
    } finally {
      valid = scheduled;
    }
  }

  private void schedule() {
    long left = deadline - System.nanoTime();
    if (left > 0) {
      // Short naps, so that the thread does not outlast a closed store by a long lease.
      later(this::wake, Math.min(left, TimeUnit.SECONDS.toNanos(1)));
      scheduled = true;
    }
  }

  /** Runs a task that does not wait on the timer's thread. */
  @SuppressWarnings(
      "FutureReturnValueIgnored") // A task that fails ends a lease, or lets one run out.
  static void later(Runnable task, long nanos) {
    Timer.INSTANCE.schedule(task, nanos, TimeUnit.NANOSECONDS);
  }
}
