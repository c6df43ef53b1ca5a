package io.psa4j.provider;

import io.psa4j.PsaException;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.keyring.Destruction;
import io.psa4j.internal.keyring.Retirements;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.RetiredEntry;
import java.util.List;

/**
 * What has been deleted or replaced in the live store's KeyStore, and is kept for {@code
 * psa.retention}. Thread-safe. As in the KeyStore, the case of an alias does not count.
 *
 * <pre>{@code
 * try (PsaStore store = PsaStore.open(Settings.defaults(), password)) {
 *   RetiredEntries.of(store).undelete("server");
 * }
 * }</pre>
 */
public final class RetiredEntries {
  private final SealedStore engine;
  private final StoredKeyring keyring;

  private RetiredEntries(PsaStore store) {
    this.engine = StoreAccess.engine(store);
    this.keyring = new StoredKeyring(engine, store.clientId());
  }

  /** Returns the retired entries of a store's client. */
  public static RetiredEntries of(PsaStore store) {
    return new RetiredEntries(store);
  }

  /** Returns those that have not expired, the latest first. */
  public List<RetiredEntry> list() throws PsaException {
    return new Retirements(keyring).list();
  }

  /** Like {@link #undelete(String, String)}, under the alias that the entry had. */
  public RetiredEntry undelete(String alias) throws PsaException {
    return undelete(alias, alias);
  }

  /**
   * Brings back the latest retired entry of an alias, as the same key with the same policy.
   *
   * @param as the alias that it gets
   * @return the entry as it was listed
   * @throws PsaException {@code DOES_NOT_EXIST} if there is none; {@code ALREADY_EXISTS} if the
   *     alias that it is to get is taken
   */
  public RetiredEntry undelete(String alias, String as) throws PsaException {
    return new Retirements(keyring).undelete(Aliases.normalize(alias), 0, Aliases.normalize(as));
  }

  /**
   * Erases the key that an alias holds, or else has held, with all its aliases, and every retired
   * key of that alias. This cannot be undone.
   *
   * @throws PsaException {@code DOES_NOT_EXIST} if the alias is neither in use nor retired
   */
  public void destroy(String alias) throws PsaException {
    new Destruction(keyring, Aliases.normalize(alias), 0, /* retiredOnly= */ false).run(null);
  }

  /**
   * Erases the retired entries of an alias, and no key that is in use. This cannot be undone.
   *
   * @throws PsaException {@code DOES_NOT_EXIST} if there is none
   */
  public void destroyRetired(String alias) throws PsaException {
    new Destruction(keyring, Aliases.normalize(alias), 0, /* retiredOnly= */ true).run(null);
  }

  /** Erases every client's expired entries. Opening or changing the store does so too. */
  public void eraseExpired() throws PsaException {
    engine.eraseExpired();
  }
}
