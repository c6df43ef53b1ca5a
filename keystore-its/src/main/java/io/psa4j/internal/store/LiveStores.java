package io.psa4j.internal.store;

import io.psa4j.AuditEvent;
import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.platform.PasswordRoot;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.platform.RootKind;
import io.psa4j.spi.RootKey;
import java.util.List;
import java.util.Optional;

/** What makes a sealed store the live store: its lifecycle, and an audit event for each step. */
public final class LiveStores {
  private LiveStores() {}

  public static SealedStore openOrCreate(Platform platform, RootKey root) throws PsaException {
    return swept(Site.live(platform).openOrCreate(root, initial(platform, Lifecycle.SECURED)));
  }

  /** Opens the store, which must exist, to work with its entries. */
  public static SealedStore open(Platform platform, RootKey root) throws PsaException {
    return swept(Site.live(platform).open(root));
  }

  /** A store that is only ever read must lose its expired entries too. */
  private static SealedStore swept(SealedStore store) {
    try {
      Expiry.catchUp(store);
    } catch (PsaException e) {
      System.getLogger("io.psa4j")
          .log(System.Logger.Level.WARNING, "Could not erase what has expired: " + e.getMessage());
    }
    return store;
  }

  public static SealedStore create(Platform platform, RootKey root, Lifecycle state)
      throws PsaException {
    return Site.live(platform).create(root, initial(platform, state));
  }

  /** Returns the objects of a new store. */
  public static List<Item> initial(Platform platform, Lifecycle state) throws PsaException {
    return List.of(
        Lifecycles.initial(state),
        AuditLog.event(
            AuditEvent.Type.STORE_CREATED, platform.settings().clientId(), state.name()));
  }

  public static Site.Adoption adopt(Platform platform, RootKey root, boolean acceptOlder)
      throws PsaException {
    return Site.live(platform)
        .adopt(
            root,
            acceptOlder,
            done ->
                List.of(
                    AuditLog.event(
                        done == Site.Adoption.ANCHORED
                            ? AuditEvent.Type.STORE_ADOPTED
                            : AuditEvent.Type.OLDER_COPY_ACCEPTED,
                        platform.settings().clientId(),
                        "live store")));
  }

  /**
   * Changes the password of a store that has one. Leaving another root key takes {@link
   * #changeRoot}.
   */
  public static void changePassword(SealedStore store, int clientId, PasswordRoot root)
      throws PsaException {
    store.rootChangedTo(
        store.write(
            transaction -> {
              RootKind present = transaction.ledger.rootKind();
              if (present != RootKind.PASSWORD) {
                throw new PsaException(
                    Status.NOT_SUPPORTED,
                    "The %s has no password to change: it is sealed by %s. 'psa rekey' moves it to another root key."
                        .formatted(
                            store.subject(),
                            present == null ? "the application's own root key" : present));
              }
              AuditLog.record(transaction, AuditEvent.Type.PASSWORD_CHANGED, clientId, "");
              return rewrap(store, transaction, root);
            }));
  }

  /** Returns whether a password is the store's present one. */
  public static boolean isPassword(SealedStore store, PasswordRoot password) throws PsaException {
    byte[] record = store.read(view -> view.ledger.rootRecord());
    if (RootKind.of(record) != RootKind.PASSWORD) {
      return false;
    }
    Optional<byte[]> key = password.unwrap(record, store.read(View::head).store());
    key.ifPresent(Primitives::wipe);
    return key.isPresent();
  }

  private static byte[] rewrap(SealedStore store, Transaction transaction, RootKey root)
      throws PsaException {
    if (!store.isRootProven(transaction)) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "The %s was given another password or root key after it was opened here, and keeps that one. Open it again with it, and repeat the change."
              .formatted(store.subject()));
    }
    return transaction.rewrap(root);
  }

  /** Puts the store under another root key, in one commit. */
  public static void changeRoot(SealedStore store, int clientId, RootKey root) throws PsaException {
    store.rootChangedTo(
        store.write(
            transaction -> {
              byte[] record = rewrap(store, transaction, root);
              RootKind kind = RootKind.of(record);
              AuditLog.record(
                  transaction,
                  AuditEvent.Type.ROOT_KEY_CHANGED,
                  clientId,
                  kind == null ? "" : "to " + kind);
              return record;
            }));
  }
}
