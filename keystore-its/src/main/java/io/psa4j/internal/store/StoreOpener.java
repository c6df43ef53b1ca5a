package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.medium.MemoryAnchor;
import io.psa4j.internal.medium.MemoryMedium;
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
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Opens, creates or replaces the store that a medium and its anchor hold.
 *
 * @param outageGrace for a store behind a network, how long its loaded keys outlast an outage
 */
public record StoreOpener(
    StoreKind kind,
    Medium medium,
    Anchor anchor,
    OptionalLong quota,
    Retention retention,
    @Nullable Duration outageGrace,
    @Nullable PathMemory trail) {
  /** Knows where the store's path led before, which its anchor cannot. */
  public interface PathMemory {
    /** Returns the other place to which the path led when it last led to a store, or null. */
    @Nullable String formerPlace() throws PsaException;

    /** Notes that the path leads to a store. */
    void mark();
  }

  public StoreOpener(StoreKind kind, Medium medium, Anchor anchor, OptionalLong quota) {
    this(kind, medium, anchor, quota, Retention.NONE, null, null);
  }

  /** Returns an opener for a key store file's working copy. */
  public static StoreOpener inMemory(byte[] log, Anchor.@Nullable Head head, Retention retention) {
    return new StoreOpener(
        StoreKind.FILE,
        new MemoryMedium(log),
        new MemoryAnchor(head),
        OptionalLong.empty(),
        retention,
        null,
        null);
  }

  public StoreName storeName() {
    return new StoreName(kind, medium.location());
  }

  /** Returns whether there is no store here and, as far as the anchor knows, never was. */
  public boolean isVacant() throws PsaException {
    try {
      return !medium.exists() && !isRemembered() && formerPlace() == null;
    } catch (IOException e) {
      throw storeName().failure(e);
    }
  }

  /**
   * Makes the checks that need no key, and returns the anchored commit, or nothing if it is vacant.
   */
  public Optional<Anchor.Head> survey() throws IOException, PsaException {
    return requirePresent(/* mayCreate= */ true)
        ? Optional.of(anchor.read().orElseThrow(() -> storeName().notAnchored(anchor)))
        : Optional.empty();
  }

  private boolean isRemembered() throws PsaException {
    return anchor.read().filter(head -> head.generation() > 0).isPresent();
  }

  private @Nullable String formerPlace() throws PsaException {
    return trail == null ? null : trail.formerPlace();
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
    try {
      // Checked before locking too, so that a refusal leaves no directory behind.
      if (requirePresent(/* mayCreate= */ initial != null) && !mustBeNew) {
        return store(medium.shared(log -> unlock(log, root)));
      }
      return store(
          medium.exclusively(
              log -> {
                if (log.exists()) {
                  if (mustBeNew) {
                    throw occupied();
                  }
                  return unlock(log, root);
                }
                if (isRemembered()) {
                  throw storeName().vanished();
                }
                if (initial == null) {
                  throw absent();
                }
                return installer(log).create(MasterKey.create(Secrets.randomId(), root), initial);
              }));
    } catch (IOException e) {
      throw storeName().failure(e);
    }
  }

  private Ledger unlock(Medium.Log log, RootKey root) throws IOException, PsaException {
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
      if (ledger.head().equals(anchored)) {
        ledger.erase(log);
      } else if (Ledger.mayRollForward(log, owned)) {
        ledger.rollForward(log, owned, anchored, /* synced= */ false);
      }
      return ledger;
    } catch (IOException | PsaException e) {
      ledger.sealer().wipe();
      throw e;
    }
  }

  private SealedStore store(Ledger ledger) {
    SealedStore store = SealedStore.on(this, ledger);
    Spare.keepLevel(store);
    if (trail != null) {
      trail.mark();
    }
    return store;
  }

  private Installer installer(Medium.Log log) {
    return new Installer(storeName(), log, anchor);
  }

  /** Refuses if there is a store here, whatever its condition. */
  public void requireNoStore() throws IOException, PsaException {
    if (medium.exists()) {
      throw occupied();
    }
  }

  private PsaException occupied() {
    return new PsaException(
        Status.ALREADY_EXISTS,
        "There is already a %s. Use it, name another place in psa.store, or destroy it with 'psa init --afresh'."
            .formatted(storeName()));
  }

  /** Returns whether the store is there, and refuses if it ought to be and is not. */
  private boolean requirePresent(boolean mayCreate) throws IOException, PsaException {
    // The anchor is asked first: a store that is being created exists before it is remembered.
    boolean remembered = isRemembered();
    boolean exists = medium.exists();
    String former = exists || remembered ? null : formerPlace();
    if (former != null) {
      throw storeName().leftBehind(former);
    }
    if (!exists && (remembered || !mayCreate)) {
      throw remembered ? storeName().vanished() : absent();
    }
    return exists;
  }

  /** Refuses unless there is a store here, whatever its condition. */
  public void requireStore() throws IOException, PsaException {
    if (!medium.exists()) {
      requirePresent(/* mayCreate= */ false);
    }
  }

  /** Reports that no store was ever made here. */
  public PsaException absent() {
    return new PsaException(
        Status.DOES_NOT_EXIST,
        "There is no %s. Check psa.store, or create one with 'psa init'.".formatted(storeName()));
  }

  /**
   * Puts a new store with a new master key here in one step, whatever the anchor remembers.
   *
   * @param overwrite whether to destroy a store that is here
   */
  public SealedStore replace(RootKey root, List<LazyObject> objects, boolean overwrite)
      throws PsaException {
    MasterKey masterKey = MasterKey.create(Secrets.randomId(), root);
    try {
      return store(
          medium.exclusively(
              log -> {
                if (!overwrite && log.exists()) {
                  throw occupied();
                }
                return installer(log).create(masterKey, objects);
              }));
    } catch (IOException e) {
      throw storeName().failure(e);
    }
  }
}
