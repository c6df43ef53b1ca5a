package io.psa4j.internal.store;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the changes of concurrent threads. One of them leads: it commits all that are waiting,
 * wakes their callers, and hands the lead to the first who has come since.
 */
final class CommitQueue {
  /** A leader waits for company for at most this share of what the last commit took. */
  private static final int LINGER_DIVISOR = 2;

  private static final long MAX_LINGER_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  /** Makes one commit. */
  interface Leader {
    /** Takes requests from the source, the leader's own first, for as long as it wants more. */
    void commit(Supplier<@Nullable ChangeRequest<?>> source) throws PsaException;
  }

  private static final class Waiter {
    final ChangeRequest<?> request;
    volatile boolean leads;
    volatile boolean done;

    Waiter(ChangeRequest<?> request) {
      this.request = request;
    }
  }

  private final Deque<Waiter> waiting = new ArrayDeque<>();
  private @Nullable Thread leader;

  /** How many threads were writing during the last commit. */
  private int company;

  private long lingerNanos;
  private boolean lingering;

  /** Returns once the request has its outcome. */
  void submit(ChangeRequest<?> request, Leader commits) {
    Waiter waiter = new Waiter(request);
    Thread toWake = null;
    synchronized (this) {
      waiting.add(waiter);
      if (leader == null) {
        leader = request.caller;
        waiter.leads = true;
      } else if (lingering && waiting.size() >= company) {
        toWake = leader;
      }
    }
    LockSupport.unpark(toWake);
    boolean interrupted = false;
    while (!waiter.leads && !waiter.done) {
      interrupted |= Thread.interrupted();
      LockSupport.park(this);
    }
    if (!waiter.done) {
      interrupted |= linger();
      lead(commits);
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /**
   * The callers of the last commit are likely to be back in a moment. Without them, writers would
   * settle into two groups that take turns.
   */
  private boolean linger() {
    long start = System.nanoTime();
    boolean interrupted = false;
    for (long left; (left = leftToLinger(start)) > 0; ) {
      interrupted |= Thread.interrupted();
      LockSupport.parkNanos(this, left);
    }
    return interrupted;
  }

  private synchronized long leftToLinger(long start) {
    long left = waiting.size() < company ? start + lingerNanos - System.nanoTime() : 0;
    lingering = left > 0;
    return left;
  }

  private void lead(Leader commits) {
    long began = System.nanoTime();
    List<Waiter> taken = new ArrayList<>();
    try {
      commits.commit(() -> take(taken));
    } catch (PsaException | RuntimeException | Error e) {
      // A failure before any work, or of the way to the medium, would meet those who wait as well.
      boolean isOutage =
          taken.isEmpty()
              || (e instanceof PsaException psa && psa.status() == Status.COMMUNICATION_FAILURE);
      if (taken.isEmpty()) {
        take(taken);
      }
      taken.forEach(waiter -> waiter.request.fail(e));
      if (isOutage && e instanceof PsaException psa) {
        share(Committer.withoutDoubt(psa), began, taken);
      }
    } finally {
      handOver(taken, System.nanoTime() - began);
    }
  }

  private synchronized @Nullable ChangeRequest<?> take(List<Waiter> taken) {
    Waiter next = waiting.poll();
    if (next == null) {
      return null;
    }
    taken.add(next);
    return next.request;
  }

  private synchronized void share(PsaException e, long began, List<Waiter> taken) {
    long ended = System.nanoTime();
    while (!waiting.isEmpty()
        && Attempts.standsFor(began, ended, waiting.getFirst().request.arrived)) {
      requireNonNull(take(taken)).fail(e);
    }
  }

  private void handOver(List<Waiter> taken, long took) {
    Waiter next;
    synchronized (this) {
      company = taken.size() + waiting.size();
      lingerNanos = Math.min(took / LINGER_DIVISOR, MAX_LINGER_NANOS);
      next = waiting.peek();
      leader = next == null ? null : next.request.caller;
    }
    for (Waiter waiter : taken) {
      waiter.done = true;
      wake(waiter);
    }
    if (next != null) {
      next.leads = true;
      wake(next);
    }
  }

  private static void wake(Waiter waiter) {
    if (!waiter.request.caller.equals(Thread.currentThread())) {
      LockSupport.unpark(waiter.request.caller);
    }
  }
}
