package io.psa4j.internal.store.log;

import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.medium.SharedAnchor;
import io.psa4j.internal.store.format.MasterKey;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Writes a whole new log, under the medium's lock, and brings the anchor to it. */
public record Installer(StoreName storeName, Medium.Log log, Anchor anchor) {
  private static final int TRIES = 100;

  /** Puts a new store here, whatever the medium and the anchor hold. */
  public Ledger create(MasterKey masterKey, List<LazyObject> objects)
      throws IOException, PsaException {
    Installer owner = new Installer(storeName, log, masterKey.sealer().own(anchor));
    return owner.succeed(owner.readAnchorOrDrop(), masterKey, objects, 0);
  }

  /** Brings the anchor to a log that has just been written. */
  public void finish(Ledger ledger, Anchor.@Nullable Head anchored)
      throws IOException, PsaException {
    Anchor.Head head = ledger.head();
    if (log.isAtomic()) {
      log.sync();
    }
    ledger.erase(log);
    // Those who use an atomic log advance its anchor without its lock: some still for the former
    // log, and some already for this one.
    Anchor.Head expected = anchored;
    for (int tries = 0; !SharedAnchor.underLock(anchor).compareAndSet(expected, head); tries++) {
      expected = again(tries);
      if (expected.equals(head)
          || (expected.store().equals(head.store()) && expected.generation() > head.generation())) {
        return;
      }
      if (anchored == null || !expected.store().equals(anchored.store())) {
        throw storeName.superseded();
      }
    }
  }

  /** Returns what an anchor holds that has moved, if it may do so under the lock. */
  private Anchor.Head again(int tries) throws PsaException {
    Optional<Anchor.Head> now = log.isAtomic() && tries < TRIES ? anchor.read() : Optional.empty();
    return now.orElseThrow(storeName::superseded);
  }

  /**
   * Writes a log that names the anchored commit as its parent. Renaming it into place is then the
   * one step that counts: after it, the store is ahead of its anchor and rolls forward.
   */
  public Ledger succeed(
      Anchor.@Nullable Head found,
      MasterKey masterKey,
      List<LazyObject> objects,
      long pastGeneration)
      throws IOException, PsaException {
    Anchor.Head anchored = found == null ? masterKey.origin() : found;
    // The parent must be durable before the log is, and its writer may have died before syncing.
    Anchor.Head expected = found;
    for (int tries = 0;
        !SharedAnchor.underLock(anchor).compareAndSet(expected, anchored);
        tries++) {
      expected = again(tries);
      if (found == null || !expected.store().equals(found.store())) {
        throw storeName.superseded();
      }
      anchored = expected;
    }
    Anchor.Head parent =
        new Anchor.Head(
            anchored.store(), Math.max(anchored.generation(), pastGeneration), anchored.digest());
    Ledger ledger = write(masterKey, parent, objects, anchored);
    finish(ledger, anchored);
    return ledger;
  }

  public Ledger write(
      MasterKey masterKey, Anchor.Head parent, List<LazyObject> objects, Anchor.Head ancestor)
      throws IOException, PsaException {
    log.replace(out -> masterKey.write(out, storeName.kind(), parent, objects));
    Ledger ledger = new Ledger(storeName, masterKey.sealer());
    ledger.replay(log, ancestor);
    ledger.check(ancestor);
    return ledger;
  }

  public Anchor.@Nullable Head readAnchorIfSound() throws PsaException {
    try {
      return anchor.read().orElse(null);
    } catch (PsaException e) {
      if (e.is(StoreFault.NOT_ANCHORED)) {
        return null;
      }
      throw e;
    }
  }

  public Anchor.@Nullable Head readAnchorOrDrop() throws PsaException {
    Anchor.Head anchored = readAnchorIfSound();
    if (anchored == null) {
      anchor.forget();
    }
    return anchored;
  }
}
