package io.psa4j.internal.store;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.log.Extract;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;

/** Decides when a log is rewritten without its waste. Thread-safe. */
final class Compactor {
  /** Compaction waits for at least this much waste, and for as much as there is live data. */
  private static final long MIN_WASTE = 64 << 10;

  private static final long EARLY_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** A compaction, which needs the ledger no more. */
  record Plan(Anchor.Head parent, Extract objects) {
    /** Replaces the log, and returns its new head. */
    Anchor.Head run(Medium.Log log, StoreKind kind) throws IOException, PsaException {
      AtomicReference<Anchor.Head> head = new AtomicReference<>(parent);
      try (objects) {
        log.replace(out -> head.set(objects.write(log, kind, parent, out)));
      }
      return requireNonNull(head.get());
    }
  }

  /** After a failure, where the log must end before the next try. */
  private long compactAfter;

  private long compactedEarlyAt = System.nanoTime() - 2 * EARLY_PAUSE_NANOS;
  private boolean early;

  /**
   * A run of commits that ask for it would take quadratic time, so most of it waits for the usual
   * compaction.
   */
  synchronized void askForOneEarly() {
    long now = System.nanoTime();
    if (now - compactedEarlyAt > EARLY_PAUSE_NANOS) {
      compactedEarlyAt = now;
      early = true;
    }
  }

  synchronized boolean isDue(Ledger ledger) {
    long live = ledger.index().liveBytes();
    return early
        || (ledger.end() - live > Math.max(live, MIN_WASTE) && ledger.end() >= compactAfter);
  }

  /** Returns nothing if another writer has compacted meanwhile. */
  synchronized Optional<Plan> plan(Ledger ledger) {
    if (!isDue(ledger)) {
      return Optional.empty();
    }
    early = false;
    compactAfter = ledger.end() + Math.max(ledger.index().liveBytes() / 4, MIN_WASTE);
    return Optional.of(new Plan(ledger.head(), ledger.extract(ledger.index().live())));
  }

  synchronized void succeeded() {
    compactAfter = 0;
  }
}
