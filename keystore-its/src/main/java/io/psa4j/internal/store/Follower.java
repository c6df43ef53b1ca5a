package io.psa4j.internal.store;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.medium.LocalMedium;
import io.psa4j.internal.medium.SharedMedium;
import io.psa4j.internal.store.format.ObjectSealer;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.EOFException;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a ledger level with a log and checked against its anchor. Thread-safe.
 *
 * <p>Its monitor guards the ledger and the master key. Nobody holds it while waiting for the
 * medium's lock, for an append or for the anchor, so a writer in trouble holds up no reader.
 */
final class Follower {
  /** Hears what becomes of the ledger. */
  interface Audience {
    /** The ledger was found to be the latest, by a check that began at a reading of the clock. */
    void vouch(Ledger current, Medium.Bytes log, long since) throws IOException, PsaException;

    void failed(PsaException e);

    /** Returns whether it still reads a ledger whose log has been replaced. */
    boolean holdsLedger();

    View viewOf(Ledger current, Medium.Bytes log);
  }

  /** What the anchor held, and when its reader set out. */
  record Basis(Anchor.Head anchored, long since) {}

  /** Work on the ledger, under the monitor. */
  interface Step<T> {
    T run(Ledger ledger) throws IOException, PsaException;
  }

  private final StoreName storeName;
  private final ObjectSealer sealer;
  private final Audience audience;

  /** Null after a refusal, so that the next call starts again from the medium. */
  private @Nullable Ledger ledger;

  /** The latest commit that is known to be safe. A log that lacks it has been rolled back. */
  private Anchor.Head remembered;

  private Anchor.@Nullable Head shown;
  private Anchor.@Nullable Head durable;

  /** After a rollback has been seen, it is not enough for a compacted log to be further ahead. */
  private boolean sawRollback;

  private final AtomicLong changes = new AtomicLong();
  private volatile long end;
  private volatile boolean closed;

  Follower(Ledger ledger, Anchor.@Nullable Head anchored, Audience audience) {
    this.storeName = ledger.storeName();
    this.sealer = ledger.sealer();
    this.audience = audience;
    this.ledger = ledger;
    this.remembered = ledger.head().equals(anchored) ? ledger.head() : sealer.origin();
    this.end = ledger.end();
  }

  long changes() {
    return changes.get();
  }

  /** Returns where the log ended when it was last checked. */
  long end() {
    return end;
  }

  View viewOf(Ledger current, Medium.Bytes log) {
    return audience.viewOf(current, log);
  }

  /** Catches up, and runs a step on the result. */
  synchronized <T> T catchUp(Medium.Log log, Basis basis, Step<T> step)
      throws IOException, PsaException {
    requireOpen();
    Anchor.Head anchored = basis.anchored();
    Ledger current = ledger;
    try {
      if (current == null || !current.continuesIn(log, anchored)) {
        current = restart(log);
        ledger = current;
      }
      current.replay(log, anchored);
      current.check(anchored);
      Anchor.Head head = current.head();
      if (head.generation() <= remembered.generation() && !head.equals(remembered)) {
        // The anchor went back along with the store, but this process remembers.
        throw storeName.rolledBack(head, remembered);
      }
      if (head.equals(anchored)) {
        remembered = head;
      } else if (!log.isAtomic()) {
        makeDurable(current, log, anchored);
      }
      show(current, log, basis.since());
    } catch (EOFException | PsaException | RuntimeException | OutOfMemoryError e) {
      ledger = null;
      throw e;
    }
    sawRollback = false;
    return step.run(current);
  }

  private Ledger restart(Medium.Log log) throws IOException, PsaException {
    if (!log.exists()) {
      throw storeName.vanished();
    }
    if (!Preamble.read(storeName, log).equals(sealer.store())) {
      throw storeName.superseded();
    }
    drop();
    return new Ledger(storeName, sealer, /* needsProof= */ sawRollback);
  }

  /** The last writer may have died before its sync, and a key that is shown must not be lost. */
  private void makeDurable(Ledger current, Medium.Log log, Anchor.Head anchored)
      throws IOException {
    Anchor.Head head = current.head();
    if (log instanceof LocalMedium.Unlocked) {
      // The writer may yet take it back, if its own sync fails, so it is not remembered.
      if (!head.equals(shown) && log.isWritable()) {
        log.sync();
      }
    } else if (!head.equals(durable) && log.isWritable()) {
      if (log instanceof SharedMedium.Turn turn && !current.isRewrittenSince(anchored)) {
        turn.syncAppended(head);
      } else {
        log.sync();
      }
      durable = head;
      remembered = head;
    }
  }

  private void show(Ledger current, Medium.Log log, long since) throws IOException, PsaException {
    audience.vouch(current, log, since);
    end = current.end();
    if (!current.head().equals(shown)) {
      shown = current.head();
      changes.incrementAndGet();
    }
  }

  /**
   * Reads back what this process has just appended, unless a reader has been first, and erases what
   * that retires. An atomic log may have moved on, and be known here by more than this holder of it
   * sees.
   */
  synchronized void confirm(Medium.Log log, Basis basis, Anchor.Head parent, Anchor.Head head)
      throws IOException, PsaException {
    requireOpen();
    Ledger current = ledger;
    if (!log.isAtomic()) {
      durable = head;
      if (!catchUp(log, basis, after -> after.reaches(head))) {
        throw storeName.damaged("the medium did not keep a commit");
      }
      requireNonNull(ledger).erase(log);
    } else if (current != null && current.head().equals(parent)) {
      ledger = null;
      current.replay(log, basis.anchored());
      if (!current.reaches(head)) {
        throw storeName.damaged("the medium did not keep a commit");
      }
      current.erase(log);
      show(current, log, basis.since());
      ledger = current;
    }
    remember(head);
  }

  /** Notes that a commit is safe. */
  synchronized void remember(Anchor.Head head) {
    remembered = head.generation() > remembered.generation() ? head : remembered;
  }

  synchronized boolean remembers(Anchor.Head head) {
    return head.generation() <= remembered.generation();
  }

  /** Returns whether the log, as last checked, has a commit. */
  boolean reaches(Anchor.Head head) {
    return test(current -> current.reaches(head), false);
  }

  /** Asks something of the ledger as it is. */
  synchronized boolean test(Predicate<Ledger> question, boolean ifThereIsNone) {
    return ledger == null ? ifThereIsNone : question.test(ledger);
  }

  /** Runs a step on the ledger as it is, if the log has not grown. */
  synchronized <T> Optional<T> ifUnchanged(Medium.Log log, Step<Optional<T>> step)
      throws IOException, PsaException {
    return ledger == null || !ledger.head().equals(shown) || log.size() != ledger.end()
        ? Optional.empty()
        : step.run(ledger);
  }

  /** Lets go of a ledger whose log has been replaced, before the next one is built. */
  synchronized void drop() {
    if (ledger != null && !audience.holdsLedger()) {
      ledger.index().clear();
    }
    ledger = null;
  }

  /** Notes why the store could not be reached or was refused, and returns that. */
  PsaException failed(PsaException e, boolean isAtomic) {
    if (e.fault().isPresent()) {
      synchronized (this) {
        ledger = null;
        sawRollback |= e.is(StoreFault.ROLLED_BACK) && isAtomic;
      }
    }
    audience.failed(e);
    return e;
  }

  synchronized ObjectSealer copyOfSealer() throws PsaException {
    requireOpen();
    return sealer.copy();
  }

  boolean isClosed() {
    return closed;
  }

  void requireOpen() throws PsaException {
    if (closed) {
      throw new PsaException(Status.BAD_STATE, "The " + storeName + " is closed. Open it again.");
    }
  }

  synchronized void close() {
    closed = true;
    ledger = null;
    sealer.wipe();
  }
}
