package io.psa4j.internal.store;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.platform.Platform;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The place of a store, whatever is there: a medium and its anchor. It opens the store, and makes
 * the deliberate changes that the checks would otherwise refuse.
 */
public record Site(Kind kind, Medium medium, Anchor anchor, OptionalLong quota) {
  /** Returns the place of the live store. */
  public static Site live(Platform platform) {
    return new Site(Kind.LIVE, platform.medium(), platform.anchor(), platform.settings().quota());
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
      return !medium.exists() && !isRemembered();
    } catch (IOException e) {
      throw subject().failure(e);
    }
  }

  private boolean isRemembered() throws PsaException {
    return anchor.read().filter(head -> head.generation() > 0).isPresent();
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
    Ledger ledger =
        exclusively(
            initial != null,
            log -> {
              if (!log.exists()) {
                requireCreatable(initial != null);
                return install(
                    log, Seal.create(Primitives.randomId(), root), requireNonNull(initial), 0);
              }
              if (mustBeNew) {
                throw occupied();
              }
              Anchor.Head anchored = anchor.read().orElse(null);
              Ledger found = Ledger.unlock(subject(), log, root, anchored);
              if (anchored == null) {
                throw subject().notAnchored(anchor);
              }
              found.check(anchored);
              if (!found.head().equals(anchored) && log.isWritable() && anchor.isWritable()) {
                SealedStore.rollForward(found, log, anchor, anchored, false);
              }
              return found;
            });
    return new SealedStore(ledger, medium, anchor, quota);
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

  private void requireCreatable(boolean wanted) throws PsaException {
    if (isRemembered()) {
      throw subject().vanished();
    }
    if (!wanted) {
      throw new PsaException(
          Status.DOES_NOT_EXIST,
          "There is no %s. Check psa.store, or create one with 'psa init'.".formatted(subject()));
    }
  }

  /** Takes the lock, unless that would leave a directory behind for a call that is refused. */
  private <T> T exclusively(boolean mayCreate, Medium.Action<T> action) throws PsaException {
    try {
      // The anchor is asked first: a store that is being created exists before it is remembered.
      boolean remembered = isRemembered();
      if (!medium.exists() && (remembered || !mayCreate)) {
        requireCreatable(false);
      }
      return medium.exclusively(action);
    } catch (IOException e) {
      throw subject().failure(e);
    }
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
      Ledger ledger =
          medium.exclusively(
              log -> {
                if (!overwrite && log.exists()) {
                  throw occupied();
                }
                dropDamagedAnchor();
                return install(log, seal, items, 0);
              });
      return new SealedStore(ledger, medium, anchor, quota);
    } catch (IOException e) {
      throw subject().failure(e);
    }
  }

  /**
   * Writes a whole log that names the anchored commit as its parent. Renaming it into place is then
   * the one step that counts: after it, the store is ahead of its anchor and rolls forward.
   */
  private Ledger install(Medium.Log log, Seal seal, List<Item> items, long pastGeneration)
      throws IOException, PsaException {
    Anchor.Head anchored = anchor.read().orElse(null);
    if (anchored == null) {
      // First the anchor, so that a crash cannot leave a store that it does not know.
      anchored = seal.origin();
      if (!anchor.compareAndSet(null, anchored)) {
        throw subject().superseded();
      }
    }
    Anchor.Head parent =
        new Anchor.Head(
            anchored.store(), Math.max(anchored.generation(), pastGeneration), anchored.digest());
    log.replace(out -> seal.write(out, kind, parent, items));
    Ledger ledger = new Ledger(subject(), seal.sealer);
    ledger.replay(log, anchored);
    ledger.check(anchored);
    SealedStore.rollForward(ledger, log, anchor, anchored, true);
    return ledger;
  }

  /** Uses salvaged objects, which are readable until it returns. */
  public interface Scavenger<T> {
    T use(List<Item> items) throws IOException, PsaException;
  }

  /** Hands over the objects that still open, however damaged or old the store is. */
  public <T> T salvage(RootKey root, Scavenger<T> scavenger) throws IOException, PsaException {
    if (!medium.exists()) {
      requireCreatable(false);
    }
    return medium.exclusively(log -> scavenger.use(Salvage.scan(subject(), log, root)));
  }

  /** What {@link #adopt} had to do. */
  public enum Adoption {
    NOTHING,
    ANCHORED,
    ACCEPTED_OLDER
  }

  /**
   * Makes the anchor trust the store that is here.
   *
   * @param acceptOlder whether to go on from a store that the anchor knows to be older, or from the
   *     last genuine commit of one whose end is damaged
   * @param record what to add to the store, given what was done
   */
  public Adoption adopt(RootKey root, boolean acceptOlder, Function<Adoption, List<Item>> record)
      throws PsaException {
    try {
      if (!medium.exists()) {
        requireCreatable(false);
      }
      return medium.exclusively(log -> adopt(log, root, acceptOlder, record));
    } catch (IOException e) {
      throw subject().failure(e);
    }
  }

  private Adoption adopt(
      Medium.Log log, RootKey root, boolean acceptOlder, Function<Adoption, List<Item>> record)
      throws IOException, PsaException {
    Anchor.Head anchored = soundAnchor();
    Ledger ledger = Ledger.unlock(subject(), log, root, anchored);
    try {
      boolean known = anchored != null && anchored.generation() > 0;
      if (anchored != null && (ledger.reaches(anchored) || (known && !acceptOlder))) {
        ledger.check(anchored);
        return Adoption.NOTHING;
      }
      if (!acceptOlder) {
        ledger.checkWhole();
      }
      ledger.checkContents();
      Adoption done = known || ledger.hasTail() ? Adoption.ACCEPTED_OLDER : Adoption.ANCHORED;
      if (!known) {
        // Not by way of a new log: until that was in place, the anchor would vouch for nothing.
        dropDamagedAnchor();
        SealedStore.rollForward(ledger, log, anchor, anchored, false);
      }
      List<Item> items = ledger.items(log);
      items.addAll(record.apply(done));
      // Past both histories, so that the abandoned one cannot come back as the newer.
      install(log, ledger.seal(), items, ledger.head().generation());
      return done;
    } finally {
      ledger.sealer.wipe();
    }
  }

  private Anchor.@Nullable Head soundAnchor() throws PsaException {
    try {
      return anchor.read().orElse(null);
    } catch (PsaException e) {
      if (e.is(StoreFault.NOT_ANCHORED)) {
        return null;
      }
      throw e;
    }
  }

  private void dropDamagedAnchor() throws PsaException {
    if (soundAnchor() == null) {
      anchor.forget();
    }
  }
}
