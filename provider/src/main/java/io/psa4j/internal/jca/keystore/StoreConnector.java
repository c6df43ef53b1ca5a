package io.psa4j.internal.jca.keystore;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.key.Keyring;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.Presence;
import io.psa4j.internal.store.RootChanges;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.internal.wiring.RootKeys;
import io.psa4j.internal.wiring.StoreWiring;
import java.lang.ref.WeakReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Opens the live store in this process, for the KeyStores of one provider. */
public final class StoreConnector implements LiveConnector {
  private final Stores stores;
  private @Nullable StoreWiring wiring;
  private WeakReference<SealedStore> shared = new WeakReference<>(null);

  private String sharedIdentity = "";

  public StoreConnector(Stores stores) {
    this.stores = stores;
  }

  @Override
  public boolean takesPassword() throws PsaException {
    return RootKeys.takesPassword(stores.settings());
  }

  /**
   * Opens the store, with every check. A KeyStore cannot be closed, so they share one engine, with
   * its loaded keys and its connections.
   */
  @Override
  public Connection connect(char @Nullable [] password) throws PsaException {
    Predicate<PasswordRoot> isItsPassword = any -> true;
    if (takesPassword() || PasswordRoot.isGiven(password)) {
      try (PasswordRoot given = stores.host.password(password)) {
        isItsPassword = given.recognizer();
      }
    }
    try (ClosableRootKey root = RootKeys.of(stores.settings(), password)) {
      StoreWiring current = wiring();
      SealedStore opened = LiveStores.openOrCreate(current, root);
      return new Opened(
          current.isWatched() ? share(current, opened) : opened,
          opened.provenRoot(),
          stores.settings().clientId(),
          isItsPassword,
          PasswordRoot.isGiven(password));
    }
  }

  @Override
  public Keyring existing(char @Nullable [] password) throws PsaException {
    StoreWiring current = wiring();
    Presence presence = current.opener().presence();
    if (presence.isVacant()) {
      throw new PsaException(
          Status.DOES_NOT_EXIST,
          "There is no %s. Give this program the psa.store and psa.anchor with which the key was stored."
              .formatted(presence.storeName()));
    }
    if (takesPassword()) {
      Unlocks.requirePassword(password, ", or its psa.rootKey if it has another");
    }
    try (ClosableRootKey root = RootKeys.of(stores.settings(), password)) {
      SealedStore opened = LiveStores.open(current, root);
      return new StoredKeyring(
          current.isWatched() ? share(current, opened) : opened, stores.settings().clientId());
    }
  }

  private synchronized StoreWiring wiring() throws PsaException {
    // A directory is looked up each time, since a link to it may have moved.
    if (wiring == null || !wiring.isRemote()) {
      wiring = StoreWiring.of(stores.settings());
    }
    return wiring;
  }

  private synchronized SealedStore share(StoreWiring current, SealedStore opened) {
    SealedStore known = shared.get();
    if (known != null && current.identity().equals(sharedIdentity) && known.canStandFor(opened)) {
      opened.close();
      return known;
    }
    shared = new WeakReference<>(opened);
    sharedIdentity = current.identity();
    return opened;
  }

  private final class Opened implements Connection {
    private final SealedStore engine;
    private final int clientId;
    private final boolean gavePassword;
    private byte[] provenRoot;
    private Predicate<PasswordRoot> isItsPassword;

    Opened(
        SealedStore engine,
        byte[] provenRoot,
        int clientId,
        Predicate<PasswordRoot> isItsPassword,
        boolean gavePassword) {
      this.engine = engine;
      this.provenRoot = provenRoot;
      this.clientId = clientId;
      this.isItsPassword = isItsPassword;
      this.gavePassword = gavePassword;
    }

    @Override
    public Keyring keyring() {
      return new StoredKeyring(engine, clientId);
    }

    /** A password other than the one that the caller loaded with becomes the store's. */
    @Override
    public void storedWith(char[] password) throws PsaException {
      try (PasswordRoot root = stores.host.password(password)) {
        if (!isItsPassword.test(root) && !RootChanges.isPassword(engine, root)) {
          changePassword(root);
        }
      }
    }

    private void changePassword(PasswordRoot root) throws PsaException {
      if (!gavePassword) {
        throw new PsaException(
            Status.NOT_PERMITTED,
            "The live store was opened with PSA_PASSWORD, and is being saved with another password."
                + " Its entries are saved, and its password stays. Give that one; to change it,"
                + " pass it to load, or run 'psa keytool -storepasswd'.");
      }
      root.requireNotWiped();
      provenRoot = RootChanges.changePassword(engine, provenRoot, clientId, root);
      isItsPassword = root.recognizer();
    }
  }
}
