package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.internal.medium.MemoryAnchor;
import io.psa4j.internal.medium.MemoryMedium;
import io.psa4j.internal.store.cache.Upkeep;
import io.psa4j.internal.store.format.MasterKey;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.log.Installer;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.retention.Retention;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Opens, creates or replaces the store that a medium and its anchor hold. */
public record StoreOpener(
    StoreKind kind,
    Medium medium,
    Anchor anchor,
    OptionalLong quota,
    Retention retention,
    Upkeep upkeep,
    Locator locator) {
  /** A ledger that has passed its checks. */
  private record Checked(Ledger ledger, boolean isAtomic, Anchor.Head anchored) {
    static Checked ofNew(Ledger ledger, Medium.Log log) {
      return new Checked(ledger, log.isAtomic(), ledger.head());
    }
  }

  public StoreOpener(StoreKind kind, Medium medium, Anchor anchor, OptionalLong quota) {
    this(kind, medium, anchor, quota, Retention.NONE, Upkeep.BY_CALLERS, Locator.NONE);
  }

  /** Returns an opener for a key store file's working copy. */
  public static StoreOpener inMemory(byte[] log, Anchor.@Nullable Head head, Retention retention) {
    return new StoreOpener(
        StoreKind.FILE,
        new MemoryMedium(log),
        new MemoryAnchor(head),
        OptionalLong.empty(),
        retention,
        Upkeep.PRIVATE,
        Locator.NONE);
  }

  public StoreName storeName() {
    return new StoreName(kind, medium.location());
  }

  /** Returns what can be found out about the store without its key. */
  public Presence presence() {
    return new Presence(storeName(), medium, anchor, locator);
  }

  /** Opens the store, which must exist. */
  public SealedStore open(RootKey root) throws PsaException {
    return open(root, null, false);
  }

  /** Opens the store or, if the place is vacant, creates it with the given objects. */
  public SealedStore openOrCreate(RootKey root, List<LazyObject> initial) throws PsaException {
    return open(root, initial, false);
  }

  /** Creates the store with the given objects. The place must be vacant. */
  public SealedStore create(RootKey root, List<LazyObject> initial) throws PsaException {
    return open(root, initial, true);
  }

  private SealedStore open(RootKey root, @Nullable List<LazyObject> initial, boolean mustBeNew)
      throws PsaException {
    Presence presence = presence();
    try {
      // Checked before locking too, so that a refusal leaves no directory behind.
      boolean exists = presence.require(/* mayCreate= */ initial != null);
      Optional<Checked> created =
          exists || initial == null
              ? Optional.empty()
              : medium.exclusively(
                  log -> {
                    if (log.exists()) {
                      return Optional.empty();
                    }
                    if (presence.isRemembered()) {
                      throw storeName().vanished();
                    }
                    return Optional.of(
                        Checked.ofNew(
                            installer(log)
                                .create(MasterKey.create(Secrets.randomId(), root), initial),
                            log));
                  });
      if (created.isEmpty() && mustBeNew) {
        throw presence.occupied();
      }
      return store(created.isPresent() ? created.get() : medium.shared(log -> unlock(log, root)));
    } catch (IOException e) {
      throw storeName().failure(e);
    } catch (PsaException e) {
      throw presence.explainRollback(e);
    }
  }

  private Checked unlock(Medium.Log log, RootKey root) throws IOException, PsaException {
    Anchor.Head anchored = anchor.read().orElse(null);
    Ledger ledger = Ledger.unlock(storeName(), log, root, anchored);
    try {
      // At generation 0 the anchor knows only of a store that was about to be created.
      if (anchored == null || (anchored.generation() == 0 && !ledger.reaches(anchored))) {
        throw storeName().notAnchored(anchor);
      }
      // Only the owner can tell whether the record is its own, and not one made to look like it.
      Anchor owned = ledger.sealer().own(anchor);
      if (!owned.equals(anchor) && owned.read().isEmpty()) {
        throw storeName().notAnchored(anchor);
      }
      ledger.check(anchored);
      return new Checked(ledger, log.isAtomic(), anchored);
    } catch (PsaException e) {
      ledger.sealer().wipe();
      throw e;
    }
  }

  private SealedStore store(Checked checked) throws PsaException {
    SealedStore store =
        new SealedStore(this, checked.ledger(), checked.isAtomic(), checked.anchored());
    UUID id = checked.ledger().sealer().store();
    if (checked.ledger().hasUnerased() || !checked.ledger().head().equals(checked.anchored())) {
      try {
        // A read finishes what the last writer has not.
        store.read(view -> true);
      } catch (PsaException e) {
        store.close();
        throw e;
      }
    }
    Spare.keepLevel(store, /* waits= */ false);
    locator.note(id);
    return store;
  }

  private Installer installer(Medium.Log log) {
    return new Installer(storeName(), log, anchor);
  }

  /**
   * Puts a new store with a new master key here in one step, whatever the anchor remembers.
   *
   * @param overwrite whether to destroy a store that is here
   */
  public SealedStore replace(RootKey root, List<LazyObject> objects, boolean overwrite)
      throws PsaException {
    try {
      presence().requireReplaceable(/* needsProof= */ false);
      MasterKey masterKey = MasterKey.create(Secrets.randomId(), root);
      return store(
          medium.exclusively(
              log -> {
                if (!overwrite && log.exists()) {
                  throw presence().occupied();
                }
                return Checked.ofNew(installer(log).create(masterKey, objects), log);
              }));
    } catch (IOException e) {
      throw storeName().failure(e);
    }
  }
}
