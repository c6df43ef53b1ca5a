package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.medium.LocalMedium;
import io.psa4j.internal.medium.SharedMedium;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.store.transaction.Work;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Takes a store's lock for a writer, and has the anchor follow what that writes. Thread-safe.
 *
 * <p>A commit is made durable, then what it retired is erased, then the anchor advances, and only
 * then does a caller hear of it. The next writer may append meanwhile. It first makes sure that the
 * log is durable, and then takes the last two steps for its forerunner too.
 */
final class StoreWriter {
  /** Others can move the anchor under a writer, but each time closer to its commit. */
  private static final int ANCHOR_TRIES = 100;

  /**
   * A reading of the anchor that is older than this when the lock comes is taken again. Not in a
   * database, where those who wait for the lock may have the last connections of a pool.
   */
  private static final long FRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** What a writer has put in the log, or has found there unfinished. */
  record Written(Follower.Basis basis, Anchor.Head parent, Anchor.Head head, boolean needsAnchor) {}

  /** Work under the medium's lock. */
  interface Step {
    /** Returns null if it has written nothing. */
    @Nullable Written run(Medium.Log log, Follower.Basis basis) throws IOException, PsaException;
  }

  private final StoreName storeName;
  private final Medium medium;
  private final boolean atomic;
  private final Anchoring anchoring;
  private final Follower follower;
  private final StoreReader reader;

  StoreWriter(StoreParts parts, StoreReader reader) {
    this.storeName = parts.storeName();
    this.medium = parts.medium();
    this.atomic = parts.isAtomic();
    this.anchoring = parts.anchoring();
    this.follower = parts.follower();
    this.reader = reader;
  }

  /** Runs a step under the lock, and has the anchor follow what it has written. */
  void write(boolean waits, Step step) throws PsaException {
    follower.requireOpen();
    try {
      reader.requirePlace();
      if (waits && anchoring.isFailing()) {
        // Commits that cannot be anchored must not pile up.
        anchorUnderLock();
      }
      boolean overlaps =
          atomic
              || (waits
                  && !anchoring.wears()
                  && medium instanceof LocalMedium local
                  && local.readsUnlocked());
      // The lock does not still such an anchor, so nobody need wait in line while it is asked.
      Follower.Basis early = overlaps ? anchoring.basis() : null;
      List<Written> unanchored = new ArrayList<>(1);
      Medium.Action<Boolean> action =
          log -> {
            reader.doubt(Set.of());
            Written written =
                runChecked(
                    step,
                    log,
                    early != null && (atomic || System.nanoTime() - early.since() < FRESH_NANOS)
                        ? early
                        : anchoring.basis());
            if (written == null || !written.needsAnchor()) {
              return true;
            } else if (atomic) {
              return unanchored.add(written);
            } else if (overlaps && log instanceof SharedMedium.Turn turn) {
              turn.pass(written.head());
              anchorBesideOthers(written);
            } else if (!anchoring.advance(
                written.basis().anchored(), written.head(), Anchoring.Manner.UNDER_LOCK)) {
              throw storeName.superseded();
            }
            return true;
          };
      if (!waits) {
        SharedMedium.ifFree(medium, action);
      } else if (medium instanceof SharedMedium shared) {
        shared.inTurn(action, early == null ? () -> {} : () -> reader.readAhead(early));
      } else {
        medium.exclusively(action);
      }
      for (Written written : unanchored) {
        anchorBesideOthers(written);
      }
    } catch (IOException e) {
      throw reader.failed(storeName.failure(e));
    } catch (PsaException e) {
      throw reader.failed(e);
    }
  }

  private static @Nullable Written runChecked(Step step, Medium.Log log, Follower.Basis basis)
      throws IOException, PsaException {
    try {
      return step.run(log, basis);
    } catch (PsaException e) {
      if (e.fault().isPresent() && log.isAtomic()) {
        // If the lock was lost with its connection, others have moved on, and that is no rollback.
        log.sync();
      }
      throw e;
    }
  }

  /** Brings the anchor to a commit or past it, while others may be doing so for theirs. */
  private void anchorBesideOthers(Written written) throws IOException, PsaException {
    Anchor.Head head = written.head();
    reader.require(head);
    requireSafe(head);
    if (anchoring.wears()) {
      if (!anchoring.advance(written.basis().anchored(), head, Anchoring.Manner.IF_FREE)) {
        anchorUnderLock();
        reader.require(head);
      }
      return;
    }
    // Most likely the writer before this one has finished by now.
    Anchor.Head anchored = written.parent();
    for (int tries = 0; !anchoring.advance(anchored, head, Anchoring.Manner.PATIENT); tries++) {
      anchored = anchoring.read();
      reader.require(anchored);
      if (anchored.generation() >= head.generation()) {
        reader.require(head);
        return;
      }
      if (tries == ANCHOR_TRIES) {
        throw anchoring.stuck();
      }
    }
  }

  private void requireSafe(Anchor.Head head) throws PsaException {
    if (!reader.isSafe(head)) {
      throw new PsaException(
          Status.COMMUNICATION_FAILURE,
          "The last commit to the %s has not reached a synchronous standby. Start that, and try again."
              .formatted(storeName));
    }
  }

  /** Finishes all that the log has. */
  private void anchorUnderLock() throws IOException, PsaException {
    medium.exclusively(
        log -> {
          for (int tries = 0; tries < ANCHOR_TRIES; tries++) {
            Follower.Basis basis = anchoring.basis();
            Optional<Anchor.Head> ahead =
                follower.catchUp(
                    log,
                    basis,
                    ledger -> {
                      if (!log.isWritable() || !anchoring.isWritable()) {
                        return Optional.empty();
                      }
                      ledger.erase(log);
                      return Optional.of(ledger.head())
                          .filter(head -> anchoring.isBehind(ledger, basis.anchored()));
                    });
            if (ahead.isPresent()) {
              requireSafe(ahead.get());
            }
            if (ahead.isEmpty()
                || anchoring.advance(basis.anchored(), ahead.get(), Anchoring.Manner.UNDER_LOCK)) {
              anchoring.isLevel();
              return true;
            }
          }
          throw anchoring.stuck();
        });
  }

  /** Runs work on the latest state while nobody commits. */
  <T> T hold(Work<View, T> work) throws PsaException {
    follower.requireOpen();
    try {
      reader.requirePlace();
      return medium.exclusively(
          log ->
              follower.catchUp(log, anchoring.basis(), ledger -> work.run(new View(ledger, log))));
    } catch (IOException e) {
      throw reader.failed(storeName.failure(e));
    }
  }
}
