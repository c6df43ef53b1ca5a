package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.platform.MemoryAnchor;
import io.psa4j.internal.platform.MemoryMedium;
import io.psa4j.internal.platform.Primitives;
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
 * The place of a store, whatever is there: a medium and its anchor. It opens the store, and makes
 * the deliberate changes that the checks would otherwise refuse.
 *
 * @param outageGrace for a store behind a network, how long its loaded keys outlast an outage
 */
public record Site(
    Kind kind,
    Medium medium,
    Anchor anchor,
    OptionalLong quota,
    Retention retention,
    @Nullable Duration outageGrace,
    @Nullable Trail trail) {
  public Site(Kind kind, Medium medium, Anchor anchor, OptionalLong quota) {
    this(kind, medium, anchor, quota, Retention.NONE, null, null);
  }

  /** Returns the place of the live store. */
  public static Site live(Platform platform) {
    Settings settings = platform.settings();
    return new Site(
        Kind.LIVE,
        platform.medium(),
        platform.anchor(),
        settings.quota(),
        Retention.of(settings, platform.host()),
        platform.isRemote() ? settings.outageGrace() : null,
        platform.trail());
  }

  /** Returns the place of a key store file's working copy. */
  public static Site inMemory(byte[] log, Anchor.@Nullable Head head, Retention retention) {
    return new Site(
        Kind.FILE,
        new MemoryMedium(log),
        new MemoryAnchor(head),
        OptionalLong.empty(),
        retention,
        null,
        null);
  }

  /** Returns the platform on which a public store object stands. */
  public static Platform platformOf(StoreHandle handle) {
    return handle.platform;
  }

  public Subject subject() {
    return new Subject(kind, medium.location());
  }

  /** Returns whether there is no store here and, as far as the anchor knows, never was. */
  public boolean isVacant() throws PsaException {
    try {
      return !medium.exists() && !isRemembered() && formerPlace() == null;
    } catch (IOException e) {
      throw subject().failure(e);
    }
  }

  /**
   * Makes the checks that need no key, and returns the anchored commit, or nothing if it is vacant.
   */
  public Optional<Anchor.Head> survey() throws IOException, PsaException {
    return requirePresent(/* mayCreate= */ true)
        ? Optional.of(anchor.read().orElseThrow(() -> subject().notAnchored(anchor)))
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
  public SealedStore openOrCreate(RootKey root, List<Item> initial) throws PsaException {
    return open(root, initial, false);
  }

  /** Creates the store with the given objects. The place must be vacant. */
  public SealedStore create(RootKey root, List<Item> initial) throws PsaException {
    return open(root, initial, true);
  }

  private SealedStore open(RootKey root, @Nullable List<Item> initial, boolean mustBeNew)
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
                  throw subject().vanished();
                }
                if (initial == null) {
                  throw absent();
                }
                return installer(log).create(Seal.create(Primitives.randomId(), root), initial);
              }));
    } catch (IOException e) {
      throw subject().failure(e);
    }
  }

  private Ledger unlock(Medium.Log log, RootKey root) throws IOException, PsaException {
    Anchor.Head anchored = anchor.read().orElse(null);
    Ledger ledger = Ledger.unlock(subject(), log, root, anchored);
    try {
      // At generation 0 the anchor knows only of a store that was about to be created.
      if (anchored == null || (anchored.generation() == 0 && !ledger.reaches(anchored))) {
        throw subject().notAnchored(anchor);
      }
      // Only the owner can tell whether the record is its own, and not one made to look like it.
      Anchor owned = ledger.sealer.own(anchor);
      if (!owned.equals(anchor) && owned.read().isEmpty()) {
        throw subject().notAnchored(anchor);
      }
      ledger.check(anchored);
      if (ledger.head().equals(anchored)) {
        ledger.erase(log);
      } else if (Ledger.mayRollForward(log, owned)) {
        ledger.rollForward(log, owned, anchored, /* synced= */ false);
      }
      return ledger;
    } catch (IOException | PsaException e) {
      ledger.sealer.wipe();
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
    return new Installer(subject(), log, anchor);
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
            .formatted(subject()));
  }

  /** Returns whether the store is there, and refuses if it ought to be and is not. */
  private boolean requirePresent(boolean mayCreate) throws IOException, PsaException {
    // The anchor is asked first: a store that is being created exists before it is remembered.
    boolean remembered = isRemembered();
    boolean exists = medium.exists();
    String former = exists || remembered ? null : formerPlace();
    if (former != null) {
      throw subject().leftBehind(former);
    }
    if (!exists && (remembered || !mayCreate)) {
      throw remembered ? subject().vanished() : absent();
    }
    return exists;
  }

  /** Reports that no store was ever made here. */
  public PsaException absent() {
    return new PsaException(
        Status.DOES_NOT_EXIST,
        "There is no %s. Check psa.store, or create one with 'psa init'.".formatted(subject()));
  }

  /**
   * Puts a new store with a new master key here in one step, whatever the anchor remembers.
   *
   * @param overwrite whether to destroy a store that is here
   */
  public SealedStore replace(RootKey root, List<Item> items, boolean overwrite)
      throws PsaException {
    Seal seal = Seal.create(Primitives.randomId(), root);
    try {
      return store(
          medium.exclusively(
              log -> {
                if (!overwrite && log.exists()) {
                  throw occupied();
                }
                return installer(log).create(seal, items);
              }));
    } catch (IOException e) {
      throw subject().failure(e);
    }
  }

  /** Uses salvaged objects, which are readable until it returns. */
  public interface Scavenger<T> {
    T use(List<Item> items) throws IOException, PsaException;
  }

  /** Hands over the objects that still open, however damaged or old the store is. */
  public <T> T salvage(RootKey root, Scavenger<T> scavenger) throws IOException, PsaException {
    if (!medium.exists()) {
      requirePresent(/* mayCreate= */ false);
    }
    byte[] spare = Spare.ifReadable(medium);
    return medium.exclusively(log -> scavenger.use(Salvage.scan(subject(), log, spare, root)));
  }

  /** Hands over the objects as of the last genuine commit, however old that is. */
  public <T> T preview(RootKey root, Scavenger<T> scavenger) throws IOException, PsaException {
    if (!medium.exists()) {
      requirePresent(/* mayCreate= */ false);
    }
    return medium.shared(
        log -> scavenger.use(Ledger.unlock(subject(), log, root, null).items(log)));
  }

  /** What {@link #adopt} had to do. */
  public enum Adoption {
    NOTHING,
    ANCHORED,
    ACCEPTED_OLDER
  }

  /** Records an adoption that is about to be made. */
  public interface Witness {
    /** Returns the objects to add to the store in the same step. */
    List<Item> record(Adoption adoption) throws PsaException;
  }

  /**
   * Makes the anchor trust the store that is here.
   *
   * @param acceptOlder whether to go on from a store that the anchor knows to be older, or from the
   *     last genuine commit of one whose end is damaged
   */
  public Adoption adopt(RootKey root, boolean acceptOlder, Witness witness) throws PsaException {
    try {
      if (!medium.exists()) {
        requirePresent(/* mayCreate= */ false);
      }
      return medium.exclusively(log -> installer(log).adopt(root, acceptOlder, witness));
    } catch (IOException e) {
      throw subject().failure(e);
    }
  }
}
