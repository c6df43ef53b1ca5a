package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.format.CommitWriter;
import io.psa4j.internal.store.format.ObjectSealer;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.log.CommitDraft;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.retention.Expiry;
import io.psa4j.internal.store.transaction.CommitGroup;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.support.FlightRecording;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Attempts the requests of concurrent threads into one commit, and compacts after it. Thread-safe.
 */
final class Committer {
  private static final String DOUBT =
      " The change was made either whole or not at all, so look before you repeat it.";

  private final StoreName storeName;

  private final Anchoring anchoring;
  private final Follower follower;
  private final StoreReader reader;
  private final StoreWriter writer;
  private final Expiry expiry;
  private final OptionalLong quota;
  private final Consumer<Set<ObjectName>> onChange;
  private final Compactor compactor = new Compactor();
  private final CommitQueue queue = new CommitQueue();

  /** A master key for sealing outside the follower's monitor, while no commit is using it. */
  private final AtomicReference<@Nullable ObjectSealer> idleSealer = new AtomicReference<>();

  Committer(
      StoreParts parts,
      StoreReader reader,
      StoreWriter writer,
      Expiry expiry,
      OptionalLong quota,
      Consumer<Set<ObjectName>> onChange) {
    this.storeName = parts.storeName();
    this.anchoring = parts.anchoring();
    this.follower = parts.follower();
    this.reader = reader;
    this.writer = writer;
    this.expiry = expiry;
    this.quota = quota;
    this.onChange = onChange;
  }

  /** Commits a request, along with those of other threads. */
  void submit(ChangeRequest<?> request) {
    queue.submit(request, source -> commit(source, /* waits= */ true));
  }

  /** Commits a request if the lock is free, and returns whether it was. */
  boolean submitIfFree(ChangeRequest<?> request) throws PsaException {
    Deque<ChangeRequest<?>> alone = new ArrayDeque<>(List.of(request));
    commit(alone::poll, /* waits= */ false);
    return alone.isEmpty();
  }

  /** The state of one commit. */
  private static final class Progress {
    Set<ObjectName> touched = Set.of();
    boolean sent;
    boolean appended;
    boolean wantsCompaction;
    long length;
    long generation;
  }

  private void commit(Supplier<@Nullable ChangeRequest<?>> source, boolean waits)
      throws PsaException {
    Progress progress = new Progress();
    // A key store file's working copy is in memory, so a change to it is no commit yet.
    CommitEvent event =
        FlightRecording.isOn() && storeName.kind() != StoreKind.FILE ? new CommitEvent() : null;
    try {
      writer.write(waits, (log, basis) -> append(log, basis, source, progress, event));
      if (event != null && progress.appended) {
        event.finish(storeName, progress.generation, progress.length);
      }
    } catch (PsaException e) {
      if (e.fault().isPresent()
          || !(progress.appended
              || (progress.sent && e.status() == Status.COMMUNICATION_FAILURE))) {
        throw e;
      }
      if (!progress.appended) {
        reader.doubt(progress.touched);
      }
      throw new PsaException(e.status(), e.getMessage() + DOUBT, e);
    } finally {
      if (progress.sent) {
        onChange.accept(progress.touched);
      }
    }
    if (progress.wantsCompaction) {
      compact(waits);
    }
  }

  /** Returns a commit's failure as it concerns those who were not in it. */
  static PsaException withoutDoubt(PsaException e) {
    return String.valueOf(e.getMessage()).endsWith(DOUBT)
            && e.getCause() instanceof PsaException cause
        ? cause
        : e;
  }

  private StoreWriter.@Nullable Written append(
      Medium.Log log,
      Follower.Basis basis,
      Supplier<@Nullable ChangeRequest<?>> source,
      Progress progress,
      @Nullable CommitEvent event)
      throws IOException, PsaException {
    List<CommitGroup> toWipe = new ArrayList<>(1);
    try {
      Optional<CommitDraft> prepared =
          follower.catchUp(
              log,
              basis,
              ledger -> {
                CommitGroup group = new CommitGroup(follower.viewOf(ledger, log));
                toWipe.add(group);
                return fill(group, source, log);
              });
      if (prepared.isEmpty()) {
        return unfinished(log, basis);
      }
      anchoring.requireWritable(log);
      CommitGroup group = toWipe.get(0);
      CommitDraft draft = prepared.get();
      if (event != null) {
        event.begin();
      }
      progress.touched = group.touched();
      progress.sent = true;
      Anchor.Head head =
          sealing(sealer -> draft.appendTo(log, new CommitWriter(storeName.kind(), sealer)));
      progress.appended = true;
      if (event != null) {
        progress.generation = head.generation();
        progress.length = log.size() - draft.position();
      }
      follower.confirm(log, basis, draft.parent(), head);
      if (group.wantsCompaction()) {
        compactor.askForOneEarly();
      }
      progress.wantsCompaction = follower.test(compactor::isDue, true);
      return new StoreWriter.Written(
          basis,
          draft.parent(),
          head,
          follower.test(ledger -> anchoring.isBehind(ledger, basis.anchored()), true));
    } finally {
      toWipe.forEach(CommitGroup::close);
    }
  }

  /** Work that finds nothing to change may rest on a commit whose writer did not finish it. */
  private StoreWriter.@Nullable Written unfinished(Medium.Log log, Follower.Basis basis)
      throws IOException, PsaException {
    Anchor.Head anchored = basis.anchored();
    if (!follower.test(ledger -> anchoring.isBehind(ledger, anchored), true)
        || !log.isWritable()
        || !anchoring.isWritable()) {
      return null;
    }
    return follower.catchUp(
        log,
        basis,
        ledger -> {
          ledger.erase(log);
          return new StoreWriter.Written(
              basis, anchored, ledger.head(), anchoring.isBehind(ledger, anchored));
        });
  }

  private Optional<CommitDraft> fill(
      CommitGroup group, Supplier<@Nullable ChangeRequest<?>> source, Medium.Log log)
      throws PsaException {
    for (ChangeRequest<?> next; group.takesMore() && (next = source.get()) != null; ) {
      next.joinIn(group, quota);
    }
    if (group.isEmpty()) {
      return Optional.empty();
    }
    Transaction chores = group.begin();
    expiry.sweep(chores);
    AuditLog.trim(chores);
    group.add(chores);
    if (storeName.kind() == StoreKind.LIVE && !log.isAtomic()) {
      group.noteHeirs();
    }
    return Optional.of(group.draft());
  }

  private interface Sealing {
    Anchor.Head with(ObjectSealer sealer) throws IOException, PsaException;
  }

  private Anchor.Head sealing(Sealing work) throws IOException, PsaException {
    ObjectSealer idle = idleSealer.getAndSet(null);
    ObjectSealer sealer = idle != null ? idle : follower.copyOfSealer();
    try {
      return work.with(sealer);
    } finally {
      if (!idleSealer.compareAndSet(null, sealer)) {
        sealer.wipe();
      }
      if (follower.isClosed()) {
        close();
      }
    }
  }

  /** The commit before this is already safe, so a failure here is logged and tried again later. */
  private void compact(boolean waits) {
    try {
      writer.write(
          waits,
          (log, basis) -> {
            Optional<Compactor.Plan> plan = follower.catchUp(log, basis, compactor::plan);
            if (plan.isEmpty()) {
              return null;
            }
            Anchor.Head head = plan.get().run(log, storeName.kind());
            if (log.isAtomic()) {
              log.sync();
            } else {
              follower.drop();
              follower.confirm(log, basis, plan.get().parent(), head);
            }
            compactor.succeeded();
            return new StoreWriter.Written(basis, plan.get().parent(), head, true);
          });
    } catch (PsaException e) {
      System.getLogger("io.psa4j")
          .log(
              System.Logger.Level.WARNING,
              "Could not compact the " + storeName + ": " + e.getMessage());
    }
  }

  void close() {
    ObjectSealer idle = idleSealer.getAndSet(null);
    if (idle != null) {
      idle.wipe();
    }
  }
}
