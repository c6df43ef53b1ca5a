package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.store.cache.ChangeBell;
import io.psa4j.internal.store.cache.Lease;
import io.psa4j.internal.store.cache.LoadedObjects;
import io.psa4j.internal.store.cache.Upkeep;
import io.psa4j.internal.store.cache.Watcher;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.store.transaction.Work;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Answers for a store from memory, so that using a loaded key waits for no lock and no I/O.
 * Thread-safe.
 *
 * <p>A {@link Watcher} keeps that memory under a second old. While it cannot, what it last saw
 * holds for the grace. A refusal of the store ends it at once.
 */
final class Recollection implements Follower.Audience, Watcher.Watched, ChangeBell.Listener {
  private static final Duration MIN_GRACE = Duration.ofSeconds(1);

  /** How long a check stands for the next, where each caller makes its own. */
  private static final Duration POLL = Duration.ofMillis(500);

  /** How long a listing waits to be the very latest. */
  private static final Duration FOR_LISTING = Duration.ofSeconds(1);

  /** How long a caller waits who can do nothing without a look. */
  private static final Duration FOR_LOOK = Duration.ofSeconds(2);

  private final StoreName storeName;
  private final Upkeep upkeep;
  private final LoadedObjects loaded;
  private final Watcher watcher = new Watcher(this);
  private final ChangeBell bell;
  private final Lease vouched;
  private final Lease recent = new Lease(POLL);
  private final Supplier<StoreReader> reader;

  /** Whether anyone has asked for an answer from memory. Until then nothing is kept. */
  private volatile boolean inUse;

  /** How many callers may have read an object, and not yet have it loaded. */
  private final AtomicInteger loading = new AtomicInteger();

  private volatile long ringsSeen;
  private volatile boolean closed;

  Recollection(Ledger ledger, Upkeep upkeep, Supplier<StoreReader> reader) {
    this.storeName = ledger.storeName();
    this.upkeep = upkeep;
    this.loaded = new LoadedObjects(ledger.sealer());
    this.bell = ChangeBell.of(ledger.sealer().store());
    this.vouched = new Lease(grace());
    this.reader = reader;
  }

  private Duration grace() {
    return upkeep.grace().compareTo(MIN_GRACE) > 0 ? upkeep.grace() : MIN_GRACE;
  }

  /** Has the next check fill the memory, and the watcher keep it. */
  void begin() {
    if (!inUse && upkeep.kind() != Upkeep.Kind.BY_CALLERS) {
      inUse = true;
      if (upkeep.isWatched()) {
        bell.listen(this);
        watcher.start();
      }
    }
  }

  /** Returns whether the memory may answer. If not, it is for the caller to go to the medium. */
  boolean isGood() throws PsaException {
    if (upkeep.kind() == Upkeep.Kind.BY_CALLERS) {
      return isRecent();
    }
    if (!loaded.isFilled()) {
      begin();
      return false;
    }
    return vouched.isValid() || !upkeep.isWatched() || outlastsGrace();
  }

  /** The trouble may be over, or may have been that this process was suspended. */
  private boolean outlastsGrace() throws PsaException {
    watcher.lookNow(FOR_LOOK);
    if (vouched.isValid() || !loaded.isFilled()) {
      return loaded.isFilled();
    }
    String stop =
        " Loaded keys have stopped, after %s seconds (psa.outageGrace), and work again as soon as it answers."
            .formatted(grace().toSeconds());
    throw watcher.failure() instanceof PsaException e && e.fault().isEmpty()
        ? new PsaException(e.status(), e.getMessage() + stop, e)
        : new PsaException(
            Status.COMMUNICATION_FAILURE,
            "The %s or its anchor does not answer. 'psa doctor' says which.%s"
                .formatted(storeName, stop));
  }

  /**
   * Returns whether the last check was within half a second, and nobody here has committed since.
   */
  boolean isRecent() {
    return recent.isValid() && bell.rings() == ringsSeen;
  }

  <T> @Nullable T recall(Work<View, T> work, boolean trustsAbsence) throws PsaException {
    return isGood() ? loaded.recall(work, trustsAbsence) : null;
  }

  <T> @Nullable T glance(Work<View, T> work) throws PsaException {
    return isGood() ? loaded.glance(work) : null;
  }

  /** Lets the watcher look first, where that is cheap or called for, unless it is in trouble. */
  void refresh() {
    if (upkeep.isWatched()
        && loaded.isFilled()
        && watcher.failure() == null
        && (upkeep.kind() == Upkeep.Kind.NEAR || bell.rings() != ringsSeen)) {
      watcher.lookNow(FOR_LISTING);
    }
  }

  /** Tells the other instances in this JVM of a commit, or of one that may have been made. */
  void announce(Set<ObjectName> names) {
    if (upkeep.kind() != Upkeep.Kind.PRIVATE) {
      long ring = bell.ring();
      ringsSeen = ring == ringsSeen + 1 ? ring : ringsSeen;
      bell.tell(this, names);
    }
  }

  /** The writer waits here, so that its change holds in this whole JVM when it returns. */
  @Override
  public void changed(Set<ObjectName> names) {
    if (loaded.isFilled() && (loading.get() > 0 || loaded.isChangedBy(names))) {
      watcher.lookNow(FOR_LOOK);
    }
  }

  /** Runs a call that loads objects from the medium. */
  <T> T load(Attempts.Attempt<T> call) throws PsaException {
    loading.incrementAndGet();
    try {
      return call.run();
    } finally {
      loading.decrementAndGet();
    }
  }

  /** Runs a read, and notes that it has seen what other instances had announced by then. */
  <T> T read(Work<View, T> work) throws PsaException {
    long rings = bell.rings();
    return reader
        .get()
        .read(
            view -> {
              ringsSeen = Math.max(rings, ringsSeen);
              return work.run(view);
            });
  }

  @Override
  public void vouch(Ledger current, Medium.Bytes log, long since) throws IOException, PsaException {
    if (inUse) {
      loaded.follow(current, log);
    }
    if (upkeep.isWatched() && inUse) {
      vouched.renew(since);
      watcher.resume();
    }
    if (upkeep.kind() == Upkeep.Kind.BY_CALLERS || (upkeep.kind() == Upkeep.Kind.NEAR && inUse)) {
      recent.renew(since);
    }
  }

  @Override
  public void failed(PsaException e) {
    recent.end();
    if (e.fault().isPresent()) {
      loaded.suspend();
    }
  }

  @Override
  public boolean holdsLedger() {
    return loaded.isFilled();
  }

  @Override
  public View viewOf(Ledger current, Medium.Bytes log) {
    return loaded.follows(current) ? loaded.over(current, log) : new View(current, log);
  }

  @Override
  public boolean check() throws PsaException {
    try {
      return !closed && read(view -> true);
    } catch (PsaException e) {
      if (closed) {
        return false;
      }
      throw e;
    }
  }

  @Override
  public void report(@Nullable Throwable failure) {
    System.Logger log = System.getLogger("io.psa4j");
    if (failure == null) {
      log.log(System.Logger.Level.INFO, "The " + storeName + " is in use again.");
    } else if (failure instanceof PsaException e && e.fault().isPresent()) {
      // Every caller hears of a refusal, and a directory may just have been tidied away.
      log.log(
          upkeep.kind() == Upkeep.Kind.NEAR
              ? System.Logger.Level.DEBUG
              : System.Logger.Level.WARNING,
          e.getMessage());
    } else {
      log.log(
          System.Logger.Level.WARNING,
          "%s Loaded keys keep working for %s seconds (psa.outageGrace)."
              .formatted(
                  failure instanceof PsaException
                      ? failure.getMessage()
                      : "Cannot look at the "
                          + storeName
                          + " ("
                          + failure.getClass().getName()
                          + ").",
                  grace().toSeconds()));
    }
  }

  void close() {
    closed = true;
    recent.end();
    vouched.end();
    loaded.close();
  }
}
