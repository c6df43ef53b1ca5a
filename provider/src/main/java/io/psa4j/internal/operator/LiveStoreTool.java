package io.psa4j.internal.operator;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.keyring.Inventory;
import io.psa4j.internal.ps.Backups;
import io.psa4j.internal.ps.ProtectedMedium;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.Host;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.internal.wiring.RootKeys;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Difference;
import io.psa4j.keys.StoreContents;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** The live store that some settings name, whatever its condition. */
public final class LiveStoreTool {
  /** What an open store says of itself, at one moment. */
  public record State(
      Anchor.Head head, Lifecycle lifecycle, StoreContents contents, long usedBytes) {}

  private final Settings settings;
  private final StoreWiring wiring;
  private final StoreOpener opener;

  public LiveStoreTool(Settings settings) throws PsaException {
    this.settings = settings;
    this.wiring = StoreWiring.of(settings);
    this.opener = wiring.opener();
  }

  public static boolean hasPassword(Settings settings) {
    return RootKeys.kind(settings) == RootKind.PASSWORD;
  }

  public static boolean hasPin(Settings settings) {
    return RootKeys.kind(settings) == RootKind.PKCS11;
  }

  /** Returns words such as "a key file". */
  public static String rootKeyOf(Settings settings) {
    return RootKeys.kind(settings).toString();
  }

  /** Returns words such as "live store at '/srv/keys'". */
  public String name() {
    return opener.storeName().toString();
  }

  /** Returns whether there is a log, as opposed to none yet or one that has vanished. */
  public boolean isPresent() throws IOException {
    return wiring.medium().exists();
  }

  /** Refuses if no store was ever made, as opposed to one that is missing. */
  public void requireMade() throws PsaException {
    if (opener.presence().isVacant()) {
      throw opener.presence().absent();
    }
  }

  public void requireNoStore() throws IOException, PsaException {
    opener.presence().requireNoStore();
  }

  /**
   * Refuses, before anyone is asked to agree, what could not be done here or would harm a store
   * elsewhere.
   *
   * @param afresh whether an empty store is to take this one's place
   */
  public void requireReplaceable(boolean afresh) throws IOException, PsaException {

    opener.presence().requireReplaceable(/* needsProof= */ afresh);
  }

  /** Says what the anchor knows under this store's name, or returns nothing if it knows none. */
  public Optional<String> anchoredStore() throws PsaException {
    Optional<Anchor.Head> head = wiring.anchor().read();
    if (head.isEmpty()) {
      return Optional.empty();
    }
    List<String> others = wiring.locator().seen(head.get().store()).others();
    return Optional.of(
        "the store "
            + head.get().store()
            + (others.isEmpty() ? "" : ", which has been used at " + Text.quote(others.get(0))));
  }

  /** Drops the anchor's record under this store's name. */
  public void forget() throws PsaException {
    wiring.anchor().forget();
  }

  /** Gives up the store that is there, or that has vanished, for an empty one. */
  public void createAfresh(Password password, Lifecycle state) throws IOException, PsaException {
    requireReplaceable(/* afresh= */ true);
    try (ClosableRootKey root = rootKey(password)) {
      opener.replace(root, LiveStores.initial(wiring, state), /* overwrite= */ true).close();
    }
  }

  public static State stateOf(PsaStore store) throws PsaException {
    return StoreAccess.engine(store)
        .read(
            view ->
                new State(
                    view.head(),
                    view.lifecycle(),
                    Inventory.count(Inventory.names(view)),
                    view.usedBytes()));
  }

  /** Returns how many objects Protected Storage has, or nothing if it has never been used. */
  public static OptionalInt protectedObjects(PsaStore store) throws PsaException {
    try (SealedStore second = protectedMedium(store).openIfUsed()) {
      return second == null
          ? OptionalInt.empty()
          : OptionalInt.of(second.read(view -> view.count(Space.PROTECTED)));
    }
  }

  public static void abandonProtectedStorage(PsaStore store) throws PsaException {
    protectedMedium(store).abandon();
  }

  private static ProtectedMedium protectedMedium(PsaStore store) {
    return new ProtectedMedium(StoreAccess.wiring(store), StoreAccess.engine(store));
  }

  /** Makes the anchor trust the store, and with consent an older copy of it. */
  public Adoption adopt(Password password, boolean acceptOlder, Adoption.Consent consent)
      throws IOException, PsaException {
    try (ClosableRootKey root = rootKey(password)) {
      if (!acceptOlder) {
        return Adoption.of(LiveStores.adopt(wiring, root, /* acceptOlder= */ false));
      }
      opener.presence().requireStore();
      requireReplaceable(/* afresh= */ false);
      // What follows a damaged end may still be readable. A later copy of the store is not here.
      StoreRepair repair = new StoreRepair(opener);
      Inventory older = repair.preview(root, Inventory::of);
      consent.ask(
          new Difference(
              repair.salvage(root, Inventory::of).without(older),
              older.without(Inventory.of(List.of()))),
          /* givesUp= */ true,
          /* isComplete= */ false);
      Adoption done = Adoption.of(LiveStores.adopt(wiring, root, /* acceptOlder= */ true));
      try (SealedStore live = opener.open(root)) {
        return new ProtectedMedium(wiring, live).acceptOlder() ? Adoption.ACCEPTED_OLDER : done;
      }
    }
  }

  /** Writes a backup of whatever still opens. */
  public void salvage(Password password, Path backup, Password backupPassword) throws PsaException {
    try (ClosableRootKey root = rootKey(password);
        PasswordRoot backupRoot = passwordKey(backupPassword)) {
      new Backups(wiring).salvage(root, backup, backupRoot);
    }
  }

  /**
   * What a restore would change. If the store does not open, the difference names only what comes.
   */
  public record Preview(Difference difference, boolean storeOpens) {}

  /** The store may well be refused, so it is read as a salvage would. */
  public Preview previewRestore(Path backup, Password backupPassword, Password password)
      throws IOException, PsaException {
    try (PasswordRoot backupRoot = passwordKey(backupPassword);
        ClosableRootKey root = rootKey(password)) {
      Inventory next = new Backups(wiring).read(backup, backupRoot, Inventory::of);
      try {
        return new Preview(
            new StoreRepair(opener).salvage(root, Inventory::of).becoming(next), true);
      } catch (PsaException e) {
        return new Preview(Inventory.of(List.of()).becoming(next), false);
      }
    }
  }

  /**
   * Unlike the public {@code Backup.restore}, this can give the store another password than the
   * backup's.
   */
  public void restore(Path backup, Password backupPassword, Password password, boolean overwrite)
      throws PsaException {
    try (PasswordRoot backupRoot = passwordKey(backupPassword);
        ClosableRootKey root = rootKey(password)) {
      new Backups(wiring).restore(backup, backupRoot, root, overwrite);
    }
  }

  private ClosableRootKey rootKey(Password password) throws PsaException {
    return RootKeys.of(settings, password.chars());
  }

  private PasswordRoot passwordKey(Password password) throws PsaException {
    return Host.of(settings).password(password.chars());
  }
}
