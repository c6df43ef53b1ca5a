package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.store.cache.ChangeBell;
import io.psa4j.internal.store.cache.Lease;
import io.psa4j.internal.store.cache.RemoteCache;
import io.psa4j.internal.store.format.ObjectSealer;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a ledger level with a log and checked against its anchor. Its caller's lock guards all but
 * {@link #changes} and {@link #isRecent}.
 */
final class Follower {
  private static final Duration POLL = Duration.ofMillis(500);

  /** Following other nodes' commits would otherwise wear out a TPM in hours. */
  private static final long SLOW_ANCHOR_PAUSE_NANOS = TimeUnit.HOURS.toNanos(1);

  /** Readers who share the anchor can move it under a writer, but only up to the writer's head. */
  private static final int ANCHOR_TRIES = 100;

  /** Why the caller catches up. */
  enum Purpose {
    READ,
    WRITE,
    /** It has just written, and what it wrote is durable. */
    CONFIRM
  }

  private final StoreName storeName;
  private final ObjectSealer sealer;
  private final Anchor anchor;
  private final @Nullable RemoteCache cache;
  private final ChangeBell bell;

  /** Null after a failure, so that the next call starts again from the medium. */
  private @Nullable Ledger ledger;

  private Anchor.Head latestSeen;

  /** What the anchor held when it was last read or advanced. */
  private Anchor.@Nullable Head anchoredThen;

  private long anchorReadAt;
  private long anchorAdvancedAt = System.nanoTime();

  /** After a rollback has been seen, it is not enough for a compacted log to be further ahead. */
  private boolean sawRollback;

  private final AtomicLong changes = new AtomicLong();
  private volatile long ringsSeen;
  private final Lease checked = new Lease(POLL);

  Follower(Ledger ledger, Anchor anchor, @Nullable RemoteCache cache) {
    this.storeName = ledger.storeName();
    this.sealer = ledger.sealer();
    this.ledger = ledger;
    this.latestSeen = ledger.head();
    this.anchor = anchor;
    this.cache = cache;
    this.bell = ChangeBell.of(sealer.store());
  }

  long changes() {
    return changes.get();
  }

  /** Returns whether the last check may stand for a new one. */
  boolean isRecent() {
    boolean quiet = bell.rings() == ringsSeen;
    return cache == null
        ? quiet && checked.isValid()
        : cache.isUsable() && (quiet || cache.isCutOff());
  }

  /** Returns the ledger if its last check may stand for a new one, or else null. */
  @Nullable Ledger recent() {
    return isRecent() ? ledger : null;
  }

  /** Forgets what a failure has put in doubt, and returns the failure. */
  PsaException failed(PsaException e) {
    if (cache != null) {
      cache.failed(e);
    }
    discard();
    return e;
  }

  void discard() {
    ledger = null;
    anchoredThen = null;
    checked.end();
  }

  /** Tells the other instances in this JVM of a commit, or of one that may have been made. */
  void announce() {
    long ring = bell.ring();
    if (ledger != null && ring == ringsSeen + 1) {
      ringsSeen = ring;
    }
  }

  /** Lets go of a ledger whose log has been replaced, before the next one is built. */
  void drop() {
    if (ledger != null && cache == null) {
      ledger.index().clear();
    }
    ledger = null;
  }

  Ledger catchUp(Medium.Log log, Purpose purpose) throws IOException, PsaException {
    long started = System.nanoTime();
    long rings = bell.rings();
    Ledger current = ledger != null || cache == null ? ledger : cache.ledger();
    ledger = null;
    try {
      for (int tries = 1; ; tries++) {
        // The anchor comes first, so that it cannot be newer than a snapshot of the log.
        Anchor.Head anchored = anchored(current, log, purpose);
        current = replay(current, log, anchored);
        if (settle(current, log, anchored, purpose) || purpose == Purpose.READ) {
          break;
        }
        if (!log.isAtomic() || tries == ANCHOR_TRIES) {
          throw storeName.superseded();
        }
      }
      if (cache != null) {
        cache.vouch(current, started);
      }
      if (!current.head().equals(latestSeen)) {
        latestSeen = current.head();
        changes.incrementAndGet();
      }
      sawRollback = false;
      ledger = current;
      if (cache == null) {
        checked.renew(started);
      }
      ringsSeen = rings;
      return current;
    } catch (PsaException e) {
      if (e.fault().isPresent() && log.isAtomic() && purpose != Purpose.READ) {
        // If the lock was lost with its connection, others have moved on, and that is no rollback.
        log.sync();
      }
      sawRollback |= e.is(StoreFault.ROLLED_BACK) && log.isAtomic();
      throw failed(e);
    } finally {
      if (ledger == null) {
        discard();
      }
    }
  }

  private Anchor.Head anchored(@Nullable Ledger current, Medium.Log log, Purpose purpose)
      throws IOException, PsaException {
    Anchor.Head known = anchoredThen;
    boolean leased =
        purpose == Purpose.READ
            && current != null
            && System.nanoTime() - anchorReadAt < anchor.lease().toNanos()
            && (log.isAtomic() || log.size() == current.end());
    // After a write, advancing the anchor will show whether it still holds what it did.
    if (known == null || !(leased || purpose == Purpose.CONFIRM)) {
      anchorReadAt = System.nanoTime();
      known = anchor.read().orElseThrow(() -> storeName.notAnchored(anchor));
      anchoredThen = known;
    }
    return known;
  }

  private Ledger replay(@Nullable Ledger known, Medium.Log log, Anchor.Head anchored)
      throws IOException, PsaException {
    Ledger current = known;
    if (current == null || !current.continuesIn(log, anchored)) {
      if (!log.exists()) {
        throw storeName.vanished();
      }
      if (!Preamble.read(storeName, log).equals(sealer.store())) {
        throw storeName.superseded();
      }
      current = new Ledger(storeName, sealer, /* needsProof= */ sawRollback);
    }
    current.replay(log, anchored);
    current.check(anchored);
    Anchor.Head head = current.head();
    if (head.generation() <= latestSeen.generation() && !head.equals(latestSeen)) {
      // The anchor went back along with the store, but this process remembers.
      throw storeName.rolledBack(head, latestSeen);
    }
    return current;
  }

  /** Brings the anchor up to the head if this process may, and returns false if it had moved. */
  private boolean settle(Ledger current, Medium.Log log, Anchor.Head anchored, Purpose purpose)
      throws IOException, PsaException {
    boolean synced = purpose == Purpose.CONFIRM;
    if (current.head().equals(anchored) || !(synced || Ledger.mayRollForward(log, anchor))) {
      return true;
    }
    if (purpose == Purpose.READ
        && log.isAtomic()
        && !anchor.lease().isZero()
        && System.nanoTime() - anchorAdvancedAt < SLOW_ANCHOR_PAUSE_NANOS) {
      return true;
    }
    anchorAdvancedAt = System.nanoTime();
    boolean advanced = current.rollForward(log, anchor, anchored, synced);
    anchoredThen = advanced ? current.head() : null;
    return advanced;
  }
}
