package io.psa4j.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.internal.store.SealedStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;

/** Makes changes on several threads so that they meet in one commit, in the order given. */
public final class Together {
  private Together() {}

  /** Returns each change's failure, or null for one that succeeded. */
  public static List<PsaException> commit(SealedStore store, List<SealedStore.Change> changes) {
    List<FutureTask<PsaException>> others = new ArrayList<>();
    List<PsaException> outcomes = new ArrayList<>();
    outcomes.add(
        attempt(
            store,
            transaction -> {
              for (SealedStore.Change change : changes.subList(1, changes.size())) {
                FutureTask<PsaException> task = new FutureTask<>(() -> attempt(store, change));
                others.add(task);
                startAndAwaitQueueing(task);
              }
              changes.get(0).apply(transaction);
            }));
    for (FutureTask<PsaException> other : others) {
      try {
        outcomes.add(other.get());
      } catch (InterruptedException | ExecutionException e) {
        throw new AssertionError(e);
      }
    }
    return outcomes;
  }

  /** Like {@link #commit}, for changes that stand or fall together. */
  public static void commitAll(SealedStore store, SealedStore.Change... changes)
      throws PsaException {
    List<PsaException> outcomes = commit(store, List.of(changes));
    assertThat(outcomes.stream().map(Objects::isNull).distinct()).hasSize(1);
    if (outcomes.get(0) != null) {
      throw outcomes.get(0);
    }
  }

  /** Returns once the task waits for a commit that another thread leads. */
  public static void startAndAwaitQueueing(Runnable task) {
    Thread thread = new Thread(task);
    thread.start();
    while (thread.isAlive()
        && !String.valueOf(LockSupport.getBlocker(thread)).contains("CommitQueue")) {
      LockSupport.parkNanos(20_000);
    }
  }

  public static PsaException attempt(SealedStore store, SealedStore.Change change) {
    try {
      store.change(change);
      return null;
    } catch (PsaException e) {
      return e;
    }
  }
}
