package io.psa4j.internal.store;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.RootKey;
import java.util.Arrays;
import java.util.Optional;

/** Puts a live store under another password or root key, and records that in its audit log. */
public final class RootChanges {
  private RootChanges() {}

  /**
   * Changes the password of a store that has one. Leaving another root key takes {@link
   * #changeRoot}.
   */
  public static void changePassword(SealedStore store, int clientId, PasswordRoot root)
      throws PsaException {
    store.rootChangedTo(changePassword(store, store.provenRoot(), clientId, root));
  }

  /**
   * The same for one of several who share an instance, and returns that one's next proof.
   *
   * @param proven the root record that the caller could unwrap
   */
  public static byte[] changePassword(
      SealedStore store, byte[] proven, int clientId, PasswordRoot root) throws PsaException {
    return store.write(
        transaction -> {
          RootKind present = transaction.ledger().rootKind();
          if (present != RootKind.PASSWORD) {
            throw new PsaException(
                Status.NOT_SUPPORTED,
                "The %s has no password to change: it is sealed by %s. 'psa rekey' moves it to another root key."
                    .formatted(
                        store.storeName(),
                        present == null ? "the application's own root key" : present));
          }
          AuditLog.record(transaction, AuditEvent.Type.PASSWORD_CHANGED, clientId, "");
          return rewrap(proven, transaction, root);
        });
  }

  /** Returns whether a password is the store's present one. */
  public static boolean isPassword(SealedStore store, PasswordRoot password) throws PsaException {
    byte[] record = store.read(view -> view.ledger().rootRecord());
    if (RootKind.of(record) != RootKind.PASSWORD) {
      return false;
    }
    Optional<byte[]> key = password.unwrap(record, store.read(View::head).store());
    key.ifPresent(Secrets::wipe);
    return key.isPresent();
  }

  private static byte[] rewrap(byte[] proven, Transaction transaction, RootKey root)
      throws PsaException {
    if (!Arrays.equals(proven, transaction.ledger().rootRecord())) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "The %s was given another password or root key after it was opened here, and keeps that one. Open it again with it, and repeat the change."
              .formatted(transaction.ledger().storeName()));
    }
    return transaction.rewrap(root);
  }

  /** Puts the store under another root key, in one commit. */
  public static void changeRoot(SealedStore store, int clientId, RootKey root) throws PsaException {
    store.rootChangedTo(
        store.write(
            transaction -> {
              byte[] record = rewrap(store.provenRoot(), transaction, root);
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
