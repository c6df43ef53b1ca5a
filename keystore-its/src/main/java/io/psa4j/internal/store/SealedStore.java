package io.psa4j.internal.store;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.medium.LocalMedium;
import io.psa4j.internal.medium.SharedMedium;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.retention.Expiry;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.store.transaction.Work;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * An unlocked store of named objects that are kept secret, whole and fresh. Thread-safe.
 *
 * <p>A call catches up with what others wrote, and checks the result against the anchor, unless it
 * says that it answers from memory. Work that only reads may be run more than once, and work that
 * writes may be run by another thread. Neither may return null.
 */
public final class SealedStore implements AutoCloseable {
  /** A change that returns nothing. */
  public interface Change {
    void apply(Transaction transaction) throws PsaException;
  }

  private final UUID id;
  private final StoreParts parts;
  private final Recollection memory;
  private final StoreReader reader;
  private final StoreWriter writer;
  private final Committer committer;
  private final Expiry expiry;

  /** The root record that whoever opened this instance could unwrap, or has put in its place. */
  private volatile byte[] provenRoot;

  /**
   * Takes over a ledger that has just been checked.
   *
   * @param anchored what the anchor held then, if that is known
   */
  SealedStore(StoreOpener opener, Ledger ledger, boolean isAtomic, Anchor.@Nullable Head anchored) {
    StoreName storeName = ledger.storeName();
    this.id = ledger.sealer().store();
    this.provenRoot = ledger.rootRecord();
    this.expiry = new Expiry(opener.retention());
    AtomicReference<StoreReader> itsReader = new AtomicReference<>();
    this.memory = new Recollection(ledger, opener.upkeep(), () -> requireNonNull(itsReader.get()));
    this.parts =
        new StoreParts(
            storeName,
            opener.medium(),
            isAtomic,
            new Anchoring(storeName, ledger.sealer().own(opener.anchor()), anchored),
            new Follower(ledger, anchored, memory));
    this.reader = new StoreReader(parts);
    itsReader.set(reader);
    this.writer = new StoreWriter(parts, reader);
    this.committer = new Committer(parts, reader, writer, expiry, opener.quota(), memory::announce);
  }

  public StoreName storeName() {
    return parts.storeName();
  }

  public Expiry expiry() {
    return expiry;
  }

  /** Runs work on the latest state. It waits for no writer. */
  public <T> T read(Work<View, T> work) throws PsaException {
    return memory.read(work);
  }

  /** Like {@link #read}, and no one commits until the work returns. */
  public <T> T hold(Work<View, T> work) throws PsaException {
    return writer.hold(work);
  }

  /**
   * Returns a number that changes whenever the contents do, from memory. It reflects others'
   * commits within a second, unless there is an outage and its grace has not run out.
   */
  public long changeCount() throws PsaException {
    return memory.isGood() ? parts.follower().changes() : read(view -> parts.follower().changes());
  }

  /**
   * Runs work on {@linkplain View#keepLoaded loaded} objects from memory, as fresh as {@link
   * #changeCount}. Only work that needs another object goes to the medium.
   */
  public <T> T recall(Work<View, T> work) throws PsaException {
    T known = memory.recall(work, /* trustsAbsence= */ true);
    return known != null ? known : memory.load(() -> read(work));
  }

  /**
   * Like {@link #recall}, for work that looks for something and opens every object on which its
   * answer rests. That nothing is there, it takes only from the medium.
   */
  public <T> Optional<T> fetch(Work<View, Optional<T>> work) throws PsaException {
    Optional<T> found = memory.recall(work, /* trustsAbsence= */ false);
    return found != null && found.isPresent()
        ? found
        : memory.load(
            () -> {
              Optional<T> unchecked = fetchUnchecked(work);
              return unchecked.isPresent() ? unchecked : read(work);
            });
  }

  /**
   * Tries the index as checked within the last half second, with no look at the anchor. An object
   * that opens there is genuine, and is current too if the log has not grown.
   */
  private <T> Optional<T> fetchUnchecked(Work<View, Optional<T>> work) {
    Follower follower = parts.follower();
    try {
      return memory.isRecent()
              && parts.medium() instanceof LocalMedium local
              && local.readsUnlocked()
          ? local.shared(
              log -> follower.ifUnchanged(log, ledger -> work.run(follower.viewOf(ledger, log))))
          : Optional.empty();
    } catch (IOException | PsaException e) {
      // Any real fault shows again in a full check.
      return Optional.empty();
    }
  }

  /** Runs work that opens no object on the index in memory, as fresh as {@link #changeCount}. */
  public <T> T glance(Work<View, T> work) throws PsaException {
    T known = memory.glance(work);
    return known != null ? known : read(work);
  }

  /**
   * Like {@link #glance}, but it has the commits of this JVM, and in a directory everyone's. If
   * finding those takes over a second, it does without.
   */
  public <T> T list(Work<View, T> work) throws PsaException {
    memory.refresh();
    return glance(work);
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
    ChangeRequest<T> request = new ChangeRequest<>(work);
    committer.submit(request);
    if (request.outdatesSpare()) {
      Spare.keepLevel(this, /* waits= */ true);
    }
    return request.outcome();
  }

  /**
   * Like {@link #write}, for work that keeps what it has written {@linkplain View#keepLoaded
   * loaded}.
   */
  public <T> T writeAndLoad(Work<Transaction, T> work) throws PsaException {
    memory.begin();
    return write(work);
  }

  /** Like {@link #write}, for a chore of a reader. It does nothing where it would have to wait. */
  public <T> Optional<T> writeIfFree(Work<Transaction, T> work) throws PsaException {
    ChangeRequest<T> request = new ChangeRequest<>(work);
    boolean isHeldUp = parts.medium() instanceof SharedMedium shared && !shared.isReplicated();
    return !isHeldUp && committer.submitIfFree(request)
        ? Optional.of(request.outcome())
        : Optional.empty();
  }

  /** Erases what has expired without waiting for the next change, if this process can at once. */
  public void eraseExpired() throws PsaException {
    boolean due = read(expiry::hasWork) && isWritable();
    while (due) {
      due = writeIfFree(expiry::sweep).orElse(false);
    }
  }

  public byte[] provenRoot() {
    return provenRoot;
  }

  void rootChangedTo(byte[] record) {
    provenRoot = record;
  }

  Medium medium() {
    return parts.medium();
  }

  /** Returns whether the other is this very store, and this instance is in good order. */
  public boolean canStandFor(SealedStore other) {
    try {
      return id.equals(other.id) && read(view -> true);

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
      reader.requirePlace();
      return parts.medium().shared(Medium.Log::isWritable) && parts.anchoring().isWritable();
    } catch (IOException | PsaException e) {
      return true;
    }
  }

  /** Wipes the master key. Every later call fails with {@code BAD_STATE}. */
  @Override
  public void close() {
    parts.follower().close();
    memory.close();
    committer.close();
  }
}
