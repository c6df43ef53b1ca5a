package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * An unlocked store of named objects that are kept secret, whole and fresh. Thread-safe.
 *
 * <p>Every call takes the medium's lock, catches up with what others wrote, and checks the result
 * against the anchor. A commit is made durable, then what it retired is erased, then the anchor
 * advances, and only then does the call return. Whoever finds the log ahead of the anchor finishes
 * those steps.
 */
public final class SealedStore implements AutoCloseable {
  /** The most objects that users may keep in one store. A KeyStore key entry takes two. */
  public static final int MAX_OBJECTS = 4_000_000;

  /** Compaction waits for at least this much waste, and for as much as there is live data. */
  private static final long MIN_WASTE = 64 << 10;

  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  /** Work on a view or a transaction. It must not call the store. */
  public interface Work<V extends View, T> {
    T run(V view) throws IOException, PsaException;
  }

  /** A change that returns nothing. */
  public interface Change {
    void apply(Transaction transaction) throws PsaException;
  }

  private final Subject subject;
  private final ObjectSealer sealer;
  private final Medium medium;
  private final Anchor anchor;
  private final OptionalLong quota;

  /** Null after a failure, so that the next call starts again from the medium. */
  private @Nullable Ledger ledger;

  private Anchor.Head latestSeen;
  private long compactAfter;
  private boolean closed;
  private final ChangeBell bell;
  private volatile long ringsSeen;
  private final AtomicLong changes = new AtomicLong();
  private volatile long checkedAt = System.nanoTime() - POLL_NANOS;

  SealedStore(Ledger ledger, Medium medium, Anchor anchor, OptionalLong quota) {
    this.subject = ledger.subject;
    this.sealer = ledger.sealer;
    this.ledger = ledger;
    this.latestSeen = ledger.head();
    this.medium = medium;
    this.anchor = anchor;
    this.quota = quota;
    this.bell = ChangeBell.of(sealer.store());
  }

  /** Returns the engine behind a public store object. */
  public static SealedStore of(StoreHandle handle) {
    return handle.engine;
  }

  public Subject subject() {
    return subject;
  }

  /** Runs work on the latest state. */
  public <T> T read(Work<View, T> work) throws PsaException {
    return locked(log -> work.run(new View(catchUp(log), log)));
  }

  /** Commits a change durably, or nothing if it throws. */
  public void change(Change change) throws PsaException {
    write(
        transaction -> {
          change.apply(transaction);
          return true;
        });
  }

  /** Runs work on the latest state and commits its changes durably, or none if it throws. */
  public <T> T write(Work<Transaction, T> work) throws PsaException {
    return locked(
        log -> {
          Transaction transaction = new Transaction(catchUp(log), log);
          try {
            T result = work.run(transaction);
            if (!transaction.isEmpty()) {
              commit(log, transaction);
              compactIfWasteful(log, transaction.ledger);
            }
            return result;
          } finally {
            transaction.wipe();
          }
        });
  }

  /**
   * Returns a number that changes whenever the contents do. It reflects commits made in this JVM at
   * once and everyone else's within a second, and between checks it takes no lock.
   */
  public long changeCount() throws PsaException {
    boolean fresh = System.nanoTime() - checkedAt < POLL_NANOS && bell.rings() == ringsSeen;
    return fresh ? changes.get() : read(view -> changes.get());
  }

  /** Wipes the master key. Every later call fails with {@code BAD_STATE}. */
  @Override
  public synchronized void close() {
    closed = true;
    discard();
    sealer.wipe();
  }

  private synchronized <T> T locked(Medium.Action<T> action) throws PsaException {
    if (closed) {
      throw new PsaException(Status.BAD_STATE, "The " + subject + " is closed. Open it again.");
    }
    try {
      if (!medium.exists()) {
        discard();
        throw subject.vanished();
      }
      return medium.exclusively(action);
    } catch (IOException e) {
      discard();
      throw subject.failure(e);
    }
  }

  private void discard() {
    ledger = null;
    checkedAt = System.nanoTime() - POLL_NANOS;
  }

  private Ledger catchUp(Medium.Log log) throws IOException, PsaException {
    return catchUp(log, /* synced= */ false);
  }

  private Ledger catchUp(Medium.Log log, boolean synced) throws IOException, PsaException {
    long started = System.nanoTime();
    long rings = bell.rings();
    Ledger current = ledger;
    ledger = null;
    try {
      Anchor.Head anchored = anchor.read().orElseThrow(() -> subject.notAnchored(anchor));
      if (current == null || !current.continuesIn(log, anchored)) {
        if (!Preamble.read(subject, log).equals(sealer.store())) {
          throw subject.superseded();
        }
        current = new Ledger(subject, sealer);
      }
      current.replay(log, anchored);
      current.check(anchored);
      Anchor.Head head = current.head();
      if (head.generation() <= latestSeen.generation() && !head.equals(latestSeen)) {
        // The anchor went back along with the store, but this process remembers.
        throw subject.rolledBack(head, latestSeen);
      }
      if (!head.equals(anchored) && (synced || isWritable(log))) {
        current.rollForward(log, anchor, anchored, synced);
      }
      if (!head.equals(latestSeen)) {
        latestSeen = head;
        changes.incrementAndGet();
      }
      ledger = current;
      checkedAt = started;
      ringsSeen = rings;
      return current;
    } finally {
      if (ledger == null) {
        discard();
      }
    }
  }

  /** Returns whether this process may commit. */
  public boolean isWritable() {
    try {
      return locked(this::isWritable);
    } catch (PsaException e) {
      return false;
    }
  }

  private boolean isWritable(Medium.Log log) throws IOException {
    return log.isWritable() && anchor.isWritable();
  }

  private void commit(Medium.Log log, Transaction transaction) throws IOException, PsaException {
    transaction.checkLimits(quota, MAX_OBJECTS);
    AuditLog.trim(transaction);
    // A commit may follow only one that is durable and anchored.
    if (!isWritable(log) || !transaction.ledger.reaches(transaction.head())) {
      throw subject.readOnly(anchor);
    }
    long generation = transaction.head().generation();
    log.append(transaction.ledger.end(), transaction::writeTo);
    bell.ring();
    if (catchUp(log, /* synced= */ true).head().generation() == generation) {
      throw subject.damaged("the medium did not keep a commit");
    }
  }

  /** The commit before this is already safe, so a failure here is logged and tried again later. */
  private void compactIfWasteful(Medium.Log log, Ledger current) {
    long live = current.index.liveBytes();
    if (current.end() - live <= Math.max(live, MIN_WASTE) || current.end() < compactAfter) {
      return;
    }
    try {
      log.replace(
          out -> current.seal().write(out, subject.kind(), current.head(), current.items(log)));
      current.index.clear();
      ledger = null;
      catchUp(log, /* synced= */ true);
      compactAfter = 0;
    } catch (IOException | PsaException e) {
      discard();
      compactAfter = current.end() + Math.max(live / 4, MIN_WASTE);
      System.getLogger("io.psa4j")
          .log(Level.WARNING, "Could not compact the " + subject + ": " + e.getMessage());
    }
  }
}
