package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.medium.LocalMedium;
import io.psa4j.internal.medium.SharedMedium;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.store.transaction.Work;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.util.Collections;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Reads a store, and finishes what a writer has left undone if that takes no waiting. Thread-safe.
 */
final class StoreReader {
  /** After a try to finish that has failed, the next waits so many times as long as that took. */
  private static final int PAUSE_FACTOR = 20;

  /** What a reader found ahead of the anchor, or still to be erased. */
  private record Unfinished(Anchor.Head anchored, Anchor.Head head, boolean isBehind) {}

  private final StoreName storeName;
  private final Medium medium;
  private final Anchoring anchoring;
  private final Follower follower;
  private final Attempts attempts = new Attempts();
  private final boolean atomic;

  /** The objects of a commit whose answer was lost, and which may still be on its way. */
  private volatile Set<ObjectName> inDoubt = Set.of();

  private @Nullable Unfinished unfinished;
  private boolean isFirst = true;
  private long finishAfter = System.nanoTime();

  StoreReader(StoreParts parts) {
    this.storeName = parts.storeName();
    this.medium = parts.medium();
    this.atomic = parts.isAtomic();
    this.anchoring = parts.anchoring();
    this.follower = parts.follower();
  }

  <T> T read(Work<View, T> work) throws PsaException {
    if (inDoubt.isEmpty()) {
      return attempts.take(() -> attempt(work));
    }
    Set<ObjectName> names = inDoubt;
    Set<ObjectName> asked = new HashSet<>();
    try {
      T result = attempts.take(() -> attempt(view -> work.run(view.noting(asked))));
      if (Collections.disjoint(names, asked)) {
        return result;
      }
    } catch (PsaException e) {
      if (Collections.disjoint(names, asked)) {
        throw e;
      }
    }
    awaitDoubt(names);
    return attempts.take(() -> attempt(work));
  }

  /** With the lock in hand, whatever its last holder began has ended one way or the other. */
  private void awaitDoubt(Set<ObjectName> names) throws PsaException {
    try {
      if (!SharedMedium.ifFree(medium, log -> true)) {
        throw new PsaException(
            Status.COMMUNICATION_FAILURE,
            "A change to this object of the %s is still on its way, and may yet be made. Look again later; 'psa doctor' says what it waits for."
                .formatted(storeName));
      }
    } catch (IOException e) {
      throw storeName.failure(e);
    }
    inDoubt = inDoubt.equals(names) ? Set.of() : inDoubt;
  }

  void doubt(Set<ObjectName> names) {
    inDoubt = names;
  }

  private <T> T attempt(Work<View, T> work) throws PsaException {
    follower.requireOpen();
    long since = System.nanoTime();
    AtomicBoolean reached = new AtomicBoolean();
    unfinished = null;
    try {
      requirePlace();
      return medium.shared(
          log -> {
            reached.set(false);
            // The anchor comes first, so that it cannot be newer than a snapshot of the log.
            Anchor.Head leased = anchoring.leased();
            Anchor.Head anchored =
                leased != null && (atomic || log.size() == follower.end())
                    ? leased
                    : anchoring.read();
            return follower.catchUp(
                log,
                new Follower.Basis(anchored, since),
                ledger -> {
                  reached.set(true);
                  if (atomic) {
                    ledger.erase(log);
                  }
                  boolean behind = anchoring.isBehind(ledger, anchored);
                  unfinished =
                      behind || (isFirst && ledger.hasUnerased())
                          ? new Unfinished(anchored, ledger.head(), behind)
                          : null;
                  return work.run(follower.viewOf(ledger, log));
                });
          });
    } catch (IOException e) {
      throw attempts.share(failed(storeName.failure(e)));
    } catch (PsaException e) {
      throw reached.get() ? e : attempts.share(failed(e));
    } finally {
      if (reached.get()) {
        finishIfFree();
      }
    }
  }

  /** Locking a directory would create it. */
  void requirePlace() throws IOException, PsaException {
    if (medium instanceof LocalMedium && !medium.exists()) {
      throw Presence.withMountHint(medium, storeName.vanished());
    }
  }

  PsaException failed(PsaException e) {
    anchoring.doubt();
    return follower.failed(e, atomic);
  }

  /** Makes sure that the log has a commit. It is for a writer, and finishes nothing. */
  void require(Anchor.Head head) throws IOException, PsaException {
    if (!follower.reaches(head)) {
      catchUp(new Follower.Basis(head, System.nanoTime()));
    }
  }

  /** Spares a writer who waits for its turn some of the reading under the lock. */
  void readAhead(Follower.Basis basis) {
    try {
      catchUp(basis);
    } catch (IOException | PsaException e) {
      // It shows again in the turn.
    }
  }

  private void catchUp(Follower.Basis basis) throws IOException, PsaException {
    Medium.Action<Boolean> look = log -> follower.catchUp(log, basis, ledger -> true);
    if (medium instanceof LocalMedium local) {
      local.unlocked(look);
    } else {
      medium.shared(look);
    }
  }

  /** The read is good without this, so whatever goes wrong is left for a writer to report. */
  private void finishIfFree() {
    Unfinished found = unfinished;
    boolean first = isFirst;
    isFirst = false;
    long start = System.nanoTime();
    if (found == null || start - finishAfter < 0) {
      return;
    }
    boolean finished = false;
    try {
      finished = atomic ? follow(found, first) : finishUnderLock(found);
    } catch (IOException | PsaException e) {
      anchoring.doubt();
    }
    long took = System.nanoTime() - start;
    finishAfter = finished || took < Attempts.SLOW_NANOS / 10 ? start : start + PAUSE_FACTOR * took;
  }

  /**
   * Returns whether a commit that has been read may be anchored. Were the anchor to get ahead of a
   * standby, a failover would look like a rollback.
   */
  boolean isSafe(Anchor.Head head) {
    if (!follower.remembers(head)
        && medium instanceof SharedMedium shared
        && !shared.isReplicated()) {
      return false;
    }
    follower.remember(head);
    return true;
  }

  private boolean follow(Unfinished found, boolean first) throws PsaException {
    if (!isSafe(found.head())) {
      return false;
    }
    return !(first || anchoring.mayFollow())
        || !anchoring.isWritable()
        || anchoring.advance(found.anchored(), found.head(), Anchoring.Manner.IF_FREE);
  }

  private boolean finishUnderLock(Unfinished found) throws IOException, PsaException {
    AtomicBoolean finished = new AtomicBoolean(true);
    Medium.Action<Boolean> finish =
        log -> {
          if (log.isWritable()) {
            Follower.Basis basis = anchoring.basis();
            Anchor.Head anchored = basis.anchored();
            Optional<Anchor.Head> ahead =
                follower.catchUp(
                    log,
                    basis,
                    ledger -> {
                      ledger.erase(log);
                      return Optional.of(ledger.head())
                          .filter(head -> anchoring.isBehind(ledger, anchored));
                    });
            finished.set(
                ahead.isEmpty()
                    || anchoring.advance(anchored, ahead.get(), Anchoring.Manner.IF_FREE));
          }
          return true;
        };
    return (found.isBehind() && !anchoring.isWritable())
        || (SharedMedium.ifFree(medium, finish) && finished.get());
  }
}
