package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.internal.store.Follower.Purpose;
import io.psa4j.internal.store.log.Heirs;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.concurrent.TimeUnit;

/** Decides when a log is rewritten without its waste. Its store's lock guards it. */
final class Compactor {
  /** Compaction waits for at least this much waste, and for as much as there is live data. */
  private static final long MIN_WASTE = 64 << 10;

  private static final long EARLY_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final Follower follower;
  private long compactAfter;
  private long compactedEarlyAt = System.nanoTime() - 2 * EARLY_PAUSE_NANOS;

  Compactor(Follower follower) {
    this.follower = follower;
  }

  /** Compacts after a commit, if that is due. */
  void follow(Medium.Log log, Transaction committed, Ledger current) {
    compactIfWasteful(log, current, mayCompactEarly(committed));
  }

  /**
   * A run of commits that ask for it would take quadratic time, so most of it waits for the usual
   * compaction.
   */
  private boolean mayCompactEarly(Transaction transaction) {
    long now = System.nanoTime();
    boolean early =
        transaction.wantsCompaction()
            && transaction.touches(Heirs.NOTE)
            && now - compactedEarlyAt > EARLY_PAUSE_NANOS;
    compactedEarlyAt = early ? now : compactedEarlyAt;
    return early;
  }

  /** The commit before this is already safe, so a failure here is logged and tried again later. */
  private void compactIfWasteful(Medium.Log log, Ledger current, boolean early) {
    long live = current.index().liveBytes();
    if (!early
        && (current.end() - live <= Math.max(live, MIN_WASTE) || current.end() < compactAfter)) {
      return;
    }
    try {
      log.replace(out -> current.compact(log, out));
      follower.drop();
      follower.catchUp(log, Purpose.CONFIRM);
      compactAfter = 0;
    } catch (IOException | PsaException e) {
      follower.discard();
      compactAfter = current.end() + Math.max(live / 4, MIN_WASTE);
      System.getLogger("io.psa4j")
          .log(
              Level.WARNING,
              "Could not compact the " + current.storeName() + ": " + e.getMessage());
    }
  }
}
