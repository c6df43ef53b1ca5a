package io.psa4j.internal.store;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.transaction.CommitGroup;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.Work;
import java.io.IOException;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** One caller's change, on its way through a commit that another thread may make. */
final class ChangeRequest<T> {
  final Thread caller = Thread.currentThread();
  final long arrived = System.nanoTime();
  private final Work<Transaction, T> work;
  private @Nullable T result;
  private @Nullable Throwable failure;
  private boolean outdatesSpare;

  ChangeRequest(Work<Transaction, T> work) {
    this.work = work;
  }

  /** Runs the work, and adds its changes to a group unless it throws. */
  void joinIn(CommitGroup group, OptionalLong quota) {
    Transaction transaction = group.begin();
    try {
      result = work.run(transaction);
      transaction.checkLimits(quota, ObjectInfo.MAX_COUNT);
    } catch (IOException e) {
      failure = group.ledger().storeName().failure(e);
      return;
    } catch (PsaException | RuntimeException | Error e) {
      failure = e;
      return;
    }
    outdatesSpare = !transaction.isEmpty() && Spare.isChangedBy(transaction);
    group.add(transaction);
  }

  /** Takes the place of any outcome, which may have rested on changes that were not committed. */
  void fail(Throwable e) {
    failure =
        e instanceof PsaException psa && !Thread.currentThread().equals(caller)
            ? Attempts.copyOf(psa)
            : e;
  }

  boolean outdatesSpare() {
    return outdatesSpare;
  }

  T outcome() throws PsaException {
    if (failure instanceof PsaException e) {
      throw e;
    } else if (failure instanceof RuntimeException e) {
      throw e;
    } else if (failure instanceof Error e) {
      throw e;
    }
    return requireNonNull(result);
  }
}
