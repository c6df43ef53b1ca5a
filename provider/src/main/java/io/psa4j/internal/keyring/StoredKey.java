package io.psa4j.internal.keyring;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.key.Keyring;
import io.psa4j.internal.key.LocalKey;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.RetiredEntry;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A key in a store. Its bytes stay there, sealed, and are opened when a use has to be prepared. */
final class StoredKey extends LocalKey {
  private final StoredKeyring keyring;

  /** Tells this key from a later one with the same id. */
  final UUID identity;

  /** The store's change count when the key was last seen to exist. */
  private volatile long seenAt = -1;

  /** Set while the key is known to have been replaced. */
  private volatile @Nullable Instant servesUntil;

  /** Holding these keeps the key's records in its store's memory. */
  @SuppressWarnings("UnusedVariable")
  private volatile List<Object> loaded = List.of();

  StoredKey(StoredKeyring keyring, KeyRecord record) {
    super(record.attributes());
    this.keyring = keyring;
    this.identity = record.identity();
  }

  @Override
  public void checkAlive() throws PsaException {
    try {
      long changes = keyring.store().changeCount();
      if (changes != seenAt || hasExpired()) {
        material().close();
        seenAt = changes;
      }
    } catch (PsaException e) {
      // The store is closed or refused, so nothing vouches for the key any more.
      purge();
      throw e;
    }
  }

  @Override
  public void destroy() throws PsaException {
    keyring.checkDestroyKey();
    keyring.store().change(this::erase);
    purge();
  }

  private void erase(Transaction transaction) throws PsaException {
    KeyRecord record = keyring.recordOf(transaction, this);
    if (record != null) {
      keyring.destroy(transaction, record);
      return;
    }
    try (RetiredRecord retired = keyring.retired(transaction, attributes().id(), identity)) {
      if (retired == null || retired.key() == null) {
        throw destroyed();
      }
      keyring.destroy(transaction, retired);
    }
  }

  private boolean hasExpired() {
    Instant until = servesUntil;
    return until != null && !keyring.store().expiry().retention().clock().instant().isBefore(until);
  }

  @Override
  protected KeyData material() throws PsaException {
    return keyring.store().recall(view -> keepLoaded(view).record(view).key());
  }

  /** Has both places in which the key can be kept in memory, so that using it needs no I/O. */
  StoredKey keepLoaded(View view) throws PsaException {
    int id = attributes().id();
    loaded =
        List.of(view.keepLoaded(keyring.keyName(id)), view.keepLoaded(keyring.retiredName(id)));
    return this;
  }

  @Override
  protected void recordLeaving(AuditEvent.Type how) throws PsaException {
    // Through a copy, even a volatile one, the key could reach a store that a password opens.
    if (how == AuditEvent.Type.KEY_COPIED
        && !attributes().usage().contains(KeyUsage.EXPORT)
        && keyring.store().read(View::isRootedInHardware)) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "This key's store is rooted in hardware, so the key leaves it only in a backup. Use it"
              + " from there, or run 'psa backup'.");
    }
    if (keyring.store().isWritable()) {
      keyring
          .store()
          .change(
              transaction -> {
                try (KeyRecord record = record(transaction)) {
                  keyring.audit(
                      transaction,
                      how,
                      record,
                      how == AuditEvent.Type.KEY_COPIED ? ", out of the store" : "");
                }
              });
    }
  }

  @Override
  protected boolean isIn(Keyring other) throws PsaException {
    return other instanceof StoredKeyring stored && stored.holds(this);
  }

  /** Takes note of the policy that the store has for the key now. */
  void follow(KeyRecord record) {
    narrowTo(record.attributes());
  }

  private KeyRecord record(View view) throws PsaException {
    KeyRecord record = keyring.recordOf(view, this);
    if (record == null) {
      record = replaced(view);
    } else {
      servesUntil = null;
    }
    if (record == null) {
      throw destroyed();
    }
    // What a transaction sees may yet fail to be committed.
    if (!(view instanceof Transaction)) {
      narrowTo(record.attributes());
    }
    return record;
  }

  /** Returns the key if it is retired and still serves, and null if it is not retired. */
  private @Nullable KeyRecord replaced(View view) throws PsaException {
    RetiredRecord retired = keyring.retired(view, attributes().id(), identity);
    if (retired == null || retired.key() == null) {
      servesUntil = null;
      return null;
    }
    RetiredRecord.Departure last = retired.latest();
    boolean deleted = last.reason() == RetiredEntry.Reason.DELETED;
    servesUntil = deleted ? null : last.stamp().expires();
    if (deleted || hasExpired()) {
      retired.close();
      throw gone(
          deleted
              ? "was deleted with its entry %s. Store it again, or bring it back with 'psa undelete'."
                  .formatted(Text.quote(last.alias()))
              : "was replaced as %s, and has expired. Get the new one from its store."
                  .formatted(Text.quote(last.alias())));
    }
    return retired.key();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StoredKey key && identity.equals(key.identity);
  }

  @Override
  public int hashCode() {
    return identity.hashCode();
  }
}
