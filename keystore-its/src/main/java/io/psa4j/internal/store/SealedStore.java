package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.medium.LocalMedium;
import io.psa4j.internal.store.Follower.Purpose;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.cache.RemoteCache;
import io.psa4j.internal.store.cache.Watcher;
import io.psa4j.internal.store.format.ObjectSealer;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.retention.Expiry;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.store.transaction.Work;
import io.psa4j.internal.support.FlightRecording;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * An unlocked store of named objects that are kept secret, whole and fresh. Thread-safe.
 *
 * <p>A call catches up with what others wrote, and checks the result against the anchor. A commit
 * is made durable, then what it retired is erased, then the anchor advances, and only then does the
 * call return. Whoever finds the log ahead of the anchor finishes those steps.
 */
public final class SealedStore implements AutoCloseable, Watcher.Watched {

  /** A change that returns nothing. */
  public interface Change {
    void apply(Transaction transaction) throws PsaException;
  }

  private final StoreName storeName;
  private final ObjectSealer sealer;
  private final Medium medium;
  private final Anchor anchor;
  private final OptionalLong quota;
  private final @Nullable RemoteCache cache;
  private final Follower follower;
  private final Compactor compactor;
  private final Expiry expiry;

  /** The root record that whoever opened this instance could unwrap, or has put in its place. */
  private volatile byte[] provenRoot;

  private volatile boolean closed;

  /** Set while a commit whose answer was lost may still be on its way. */
  private volatile boolean inDoubt;

  /**
   * One reader and one writer at a time go to the medium, and take this object's monitor only once
   * they are there. So a writer who waits for another node holds up no reader.
   */
  private final Object readers = new Object();

  private final Object writers = new Object();

  private SealedStore(Ledger ledger, StoreOpener opener, @Nullable RemoteCache cache) {
    this.storeName = ledger.storeName();
    this.sealer = ledger.sealer();
    this.medium = opener.medium();
    this.anchor = sealer.own(opener.anchor());
    this.quota = opener.quota();
    this.cache = cache;
    this.follower = new Follower(ledger, anchor, cache);
    this.compactor = new Compactor(follower);
    this.expiry = new Expiry(opener.retention());
    this.provenRoot = ledger.rootRecord();
  }

  /** Takes over a ledger that has just been checked. */
  static SealedStore on(StoreOpener opener, Ledger ledger) {
    Duration grace = opener.outageGrace();
    if (grace == null) {
      return new SealedStore(ledger, opener, null);
    }
    SealedStore store = new SealedStore(ledger, opener, new RemoteCache(ledger, grace));
    Watcher.start(store, grace);
    return store;
  }

  @Override
  public StoreName storeName() {
    return storeName;
  }

  public Expiry expiry() {
    return expiry;
  }

  /** Runs work on the latest state. */
  public <T> T read(Work<View, T> work) throws PsaException {
    return view(inDoubt, View::new, work);
  }

  /** Like {@link #read}, and no one commits until the work returns. */
  public <T> T hold(Work<View, T> work) throws PsaException {
    return view(true, View::new, work);
  }

  private <T> T view(
      boolean exclusive, BiFunction<Ledger, Medium.Bytes, View> viewOf, Work<View, T> work)
      throws PsaException {
    return locked(
        exclusive,
        log ->
            work.run(
                viewOf.apply(
                    follower.catchUp(log, exclusive ? Purpose.WRITE : Purpose.READ), log)));
  }

  /**
   * Like {@link #read}, but a store behind a network answers from memory if it has recalled the
   * same objects before. That state is under a second old, or within the grace during an outage.
   * The work may be broken off and run again, and must not return null.
   */
  public <T> T recall(Work<View, T> work) throws PsaException {
    RemoteCache remote = cache;
    if (remote == null) {
      return read(work);
    }
    T known = follower.isRecent() ? remote.recall(work) : null;
    if (known != null) {
      return known;
    }
    try {
      return view(inDoubt, remote::keeping, work);
    } catch (PsaException e) {
      // This may be the call that has found the outage.
      known = follower.isRecent() ? remote.recall(work) : null;
      if (known == null) {
        throw e;
      }
      return known;
    }
  }

  /**
   * Like {@link #recall}, for work that opens every object on which its answer rests. In a
   * directory it first tries the index as checked within the last second, with no lock and no look
   * at the anchor. An object that opens there is genuine, and is current too if the log has not
   * grown.
   */
  public <T> Optional<T> fetch(Work<View, Optional<T>> work) throws PsaException {
    Optional<T> found =
        cache == null && !inDoubt && medium instanceof LocalMedium local
            ? fetchUnlocked(local, work)
            : Optional.empty();
    return found.isPresent() ? found : recall(work);
  }

  private synchronized <T> Optional<T> fetchUnlocked(
      LocalMedium local, Work<View, Optional<T>> work) {
    Ledger recent = follower.recent();
    try (LocalMedium.Unlocked log = recent == null ? null : local.openUnlocked()) {
      return recent == null || log == null || log.size() != recent.end()
          ? Optional.empty()
          : work.run(new View(recent, log));
    } catch (IOException | PsaException e) {
      // Most likely the log has moved on. Under its lock, any real fault shows again.
      return Optional.empty();
    }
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
    AtomicBoolean vital = new AtomicBoolean();
    try {
      return locked(true, log -> write(log, work, vital));
    } finally {
      if (vital.get()) {
        Spare.keepLevel(this);
      }
    }
  }

  private <T> T write(Medium.Log log, Work<Transaction, T> work, AtomicBoolean vital)
      throws IOException, PsaException {
    Transaction transaction = new Transaction(follower.catchUp(log, Purpose.WRITE), log);
    try {
      T result = work.run(transaction);
      if (!transaction.isEmpty()) {
        expiry.sweep(transaction);
        vital.set(Spare.isChangedBy(transaction));
        // A key store file's working copy is in memory, so a change to it is no commit yet.
        boolean recorded = FlightRecording.isOn() && storeName.kind() != StoreKind.FILE;
        Ledger after =
            recorded
                ? CommitEvent.around(transaction.ledger(), to -> commit(to, transaction), log)
                : commit(log, transaction);
        compactor.follow(log, transaction, after);
      }
      return result;
    } finally {
      transaction.wipe();
    }
  }

  /** Erases what has expired without waiting for the next change, if this process may write. */
  public void eraseExpired() throws PsaException {
    boolean due = read(expiry::hasWork) && isWritable();
    while (due) {
      due = write(expiry::sweep);
    }
  }

  /** Returns whether the root key that opened this instance is still the store's. */
  boolean isRootProven(View view) {
    return Arrays.equals(provenRoot, view.ledger().rootRecord());
  }

  void rootChangedTo(byte[] record) {
    provenRoot = record;
  }

  Medium medium() {
    return medium;
  }

  /**
   * Returns a number that changes whenever the contents do. It reflects commits made in this JVM at
   * once and everyone else's within a second, and between checks it takes no lock.
   */
  public long changeCount() throws PsaException {
    return follower.isRecent() ? follower.changes() : countAfresh();
  }

  private long countAfresh() throws PsaException {
    synchronized (readers) {
      // Those who queued behind a check need not repeat it.
      if (follower.isRecent()) {
        return follower.changes();
      }
    }
    return recall(view -> follower.changes());
  }

  /** Returns whether the other is this very store, and this instance is in good order. */
  public boolean canStandFor(SealedStore other) {
    try {
      return read(view -> view.head().store().equals(other.sealer.store()))
          && Arrays.equals(provenRoot, other.provenRoot);
    } catch (PsaException e) {
      return false;
    }
  }

  /**
   * Returns false if this process may not commit. Any other trouble is left for the commit to
   * report.
   */
  public boolean isWritable() {
    try {
      return locked(false, this::isWritable);
    } catch (PsaException e) {
      return true;
    }
  }

  private boolean isWritable(Medium.Log log) throws IOException {
    return log.isWritable() && anchor.isWritable();
  }

  @Override
  public void check() throws PsaException {
    read(view -> true);
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  /** Wipes the master key. Every later call fails with {@code BAD_STATE}. */
  @Override
  public synchronized void close() {
    closed = true;
    follower.discard();
    sealer.wipe();
    if (cache != null) {
      cache.close();
    }
  }

  private <T> T locked(boolean exclusive, Medium.Action<T> action) throws PsaException {
    Medium.Action<T> guarded =
        log -> {
          synchronized (this) {
            requireOpen();
            // With the lock in hand, whatever the last holder began has ended one way or the other.
            inDoubt &= !exclusive;
            return action.run(log);
          }
        };
    synchronized (exclusive ? writers : readers) {
      requireOpen();
      try {
        // Locking a directory would create it.
        if (medium instanceof LocalMedium && !medium.exists()) {
          throw failed(storeName.vanished());
        }
        return exclusive ? medium.exclusively(guarded) : medium.shared(guarded);
      } catch (IOException e) {
        throw failed(storeName.failure(e));
      }
    }
  }

  private void requireOpen() throws PsaException {
    if (closed) {
      throw new PsaException(Status.BAD_STATE, "The " + storeName + " is closed. Open it again.");
    }
  }

  private synchronized PsaException failed(PsaException e) {
    return follower.failed(e);
  }

  private Ledger commit(Medium.Log log, Transaction transaction) throws IOException, PsaException {
    transaction.checkLimits(quota, ObjectInfo.MAX_COUNT);
    AuditLog.trim(transaction);
    if (storeName.kind() == StoreKind.LIVE && !log.isAtomic()) {
      transaction.noteHeirs();
    }
    // A commit may follow only one that is durable and anchored.
    if (!isWritable(log) || !transaction.ledger().reaches(transaction.head())) {
      throw storeName.readOnly(anchor);
    }
    long generation = transaction.head().generation();
    boolean appended = false;
    try {
      transaction.appendTo(log);
      appended = true;
      Ledger after = follower.catchUp(log, Purpose.CONFIRM);
      if (after.head().generation() == generation) {
        throw storeName.damaged("the medium did not keep a commit");
      }
      return after;
    } catch (IOException e) {
      throw withDoubt(failed(storeName.failure(e)), appended);
    } catch (PsaException e) {
      throw withDoubt(e, appended);
    } finally {
      follower.announce();
    }
  }

  /** Says so if a commit that failed may have been made all the same. */
  private PsaException withDoubt(PsaException e, boolean appended) {
    if (e.fault().isPresent() || !(appended || e.status() == Status.COMMUNICATION_FAILURE)) {
      return e;
    }
    inDoubt = !appended;
    return new PsaException(
        e.status(),
        e.getMessage()
            + " The change was made either whole or not at all, so look before you repeat it.",
        e);
  }
}
