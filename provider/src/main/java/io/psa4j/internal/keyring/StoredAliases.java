package io.psa4j.internal.keyring;

import static java.util.Objects.requireNonNull;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.Policy;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.store.transaction.Work;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.Lifetime;
import io.psa4j.keys.RetiredEntry;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a keyring in a sealed store. A key is {@linkplain Retirements retired} with its
 * last name, and an id that an application chose counts as a name.
 */
public final class StoredAliases implements Aliases {

  private final StoredKeyring keyring;
  private final SealedStore store;
  private final Retirements retirements;

  public StoredAliases(StoredKeyring keyring) {
    this.keyring = keyring;
    this.store = keyring.store();
    this.retirements = new Retirements(keyring);
  }

  @Override
  public List<String> list() throws PsaException {
    return store.list(view -> keyring.names(view, Space.ALIAS).map(ObjectName::text).toList());
  }

  @Override
  public long version(String alias) throws PsaException {
    return store.glance(view -> view.version(keyring.aliasName(alias)));
  }

  /** Another node may have just made the entry, and told the caller so. */
  @Override
  public boolean contains(String alias) throws PsaException {
    Work<View, Boolean> isThere = view -> view.version(keyring.aliasName(alias)) != 0;
    return (store.glance(isThere) && store.list(isThere)) || store.read(isThere);
  }

  @Override
  public long changeCount() throws PsaException {
    return store.changeCount();
  }

  @Override
  public Optional<Entry> get(String alias) throws PsaException {
    return store.fetch(
        view -> {
          EntryRecord stored = keyring.entry(view, alias);
          if (stored == null) {
            return Optional.empty();
          }
          view.keepLoaded(keyring.aliasName(alias));
          KeySlot key = stored.keyId() == 0 ? null : keyring.find(view, stored.keyId());
          if (key == null && stored.certificates().isEmpty()) {
            // Only a salvaged store has an entry without its key.
            return Optional.empty();
          }
          long version = view.version(keyring.aliasName(alias));
          return Optional.of(
              new Entry(key, stored.algorithm(), stored.certificates(), stored.created(), version));
        });
  }

  @Override
  public void putNew(List<NewKey> keys) throws PsaException {
    store.change(
        transaction -> {
          for (NewKey key : keys) {
            create(transaction, key, AuditEvent.Type.KEY_CREATED);
          }
        });
  }

  /**
   * Stores new keys and trusted certificates in one commit.
   *
   * @param replaceable the aliases whose entries may give way. Any other must be free
   */
  public void add(List<NewKey> keys, Map<String, byte[]> certificates, Set<String> replaceable)
      throws PsaException {
    store.change(
        transaction -> {
          for (NewKey key : keys) {
            checkFree(transaction, key.alias(), replaceable);
            create(transaction, key, AuditEvent.Type.KEY_CREATED);
          }
          for (Map.Entry<String, byte[]> certificate : certificates.entrySet()) {
            checkFree(transaction, certificate.getKey(), replaceable);
            putCertificate(transaction, certificate.getKey(), certificate.getValue());
          }
        });
  }

  /**
   * Gives an entry another chain, if it still holds the key. The same chain again changes nothing.
   */
  public void renew(String alias, KeySlot key, List<byte[]> certificates) throws PsaException {
    store.change(
        transaction -> {
          EntryRecord entry = keyring.entry(transaction, alias);
          if (entry == null || !key.equals(keyring.find(transaction, entry.keyId()))) {
            throw new PsaException(
                Status.BAD_STATE,
                "Someone changed the entry "
                    + Text.quote(alias)
                    + " meanwhile, so it was not renewed. Try again.");
          }
          if (!Arrays.deepEquals(entry.certificates().toArray(), certificates.toArray())) {
            transaction.passOn(keyring.aliasName(alias), keyring.keyName(entry.keyId()));
            write(transaction, alias, entry.keyId(), entry.algorithm(), certificates);
          }
        });
  }

  /** Returns something of the certificates of each alias, as of one moment. */
  public <T> Map<String, T> survey(Function<List<byte[]>, T> summary) throws PsaException {
    return store.read(
        view -> {
          Map<String, T> all = new HashMap<>();
          for (ObjectName name : keyring.names(view, Space.ALIAS).toList()) {
            all.put(
                name.text(),
                summary.apply(requireNonNull(keyring.entry(view, name.text())).certificates()));
          }
          return all;
        });
  }

  private void checkFree(View view, String alias, Set<String> replaceable) throws PsaException {
    if (!replaceable.contains(alias) && view.info(keyring.aliasName(alias)) != null) {
      throw new PsaException(
          Status.ALREADY_EXISTS,
          "The alias " + Text.quote(alias) + " is taken. Delete its entry, or use another alias.");
    }
  }

  /**
   * Narrows the policy of one of this keyring's keys, under its id and all its aliases. Every
   * handle to it, in any process, then fails as if the key had been replaced.
   */
  public void restrict(KeySlot key, KeyAttributes policy) throws PsaException {
    store.change(
        transaction -> {
          try (KeyRecord record =
              key instanceof StoredKey held ? keyring.recordOf(transaction, held) : null) {
            if (record == null) {
              throw key.destroyed();
            }
            keyring.restrict(transaction, record, policy);
            for (String alias : record.aliases()) {
              // A KeyStore keeps an entry's handle until the entry has a new version.
              EntryRecord entry = keyring.entry(transaction, alias);
              if (entry != null) {
                keyring.save(transaction, alias, entry);
                transaction.passOn(keyring.aliasName(alias), keyring.keyName(entry.keyId()));
              }
            }
          }
        });
  }

  @Override
  public void put(
      String alias,
      KeySlot key,
      @Nullable KeyAttributes stated,
      String algorithm,
      List<byte[]> certificates)
      throws PsaException {
    if (key instanceof StoredKey held
        && (stated == null || stated.equals(key.attributes()))
        && store.write(transaction -> link(transaction, alias, held, algorithm, certificates))) {
      return;
    }
    KeyAttributes target =
        stated != null
            ? stated
            : key.attributes()
                .withLifetime(new Lifetime(0, key.attributes().lifetime().location()));
    if (stated != null) {
      KeyMaker.checkId(stated);
    }
    try (KeyData copy = key.copy(target, keyring)) {
      NewKey entry = new NewKey(alias, copy, algorithm, certificates);
      store.change(transaction -> create(transaction, entry, AuditEvent.Type.KEY_COPIED));
    }
  }

  /** Gives a key of this keyring an alias, and brings it back if it was retired. */
  private boolean link(
      Transaction transaction,
      String alias,
      StoredKey key,
      String algorithm,
      List<byte[]> certificates)
      throws PsaException {
    retirements.revive(transaction, key, alias);
    try (KeyRecord record = keyring.recordOf(transaction, key)) {
      if (record == null) {
        return false;
      }
      if (!record.aliases().contains(alias)) {
        retirements.release(transaction, alias, RetiredEntry.Reason.REPLACED);
        keyring.save(transaction, record.withAlias(alias));
      } else {
        transaction.passOn(keyring.aliasName(alias), keyring.keyName(key.attributes().id()));
      }
      write(transaction, alias, key.attributes().id(), algorithm, certificates);
      return true;
    }
  }

  private void create(Transaction transaction, NewKey entry, AuditEvent.Type origin)
      throws PsaException {
    KeyData key = entry.key();
    EntryRecord present = keyring.entry(transaction, entry.alias());
    try (KeyRecord held = present == null ? null : keyring.record(transaction, present.keyId())) {
      if (held != null && held.isSameKey(key)) {
        KeyAttributes policy = sharedPolicy(entry, held.attributes());
        if (keep(transaction, entry, held, policy)) {
          return;
        }
        key = new KeyData(Policy.intersect(key.attributes(), policy), key.bytes());
      }
    }
    retirements.release(transaction, entry.alias(), RetiredEntry.Reason.REPLACED);
    KeyRecord record = keyring.create(transaction, key, List.of(entry.alias()), origin);
    write(
        transaction,
        entry.alias(),
        record.attributes().id(),
        entry.algorithm(),
        entry.certificates());
  }

  private static KeyAttributes sharedPolicy(NewKey entry, KeyAttributes present)
      throws PsaException {
    KeyAttributes asked = entry.key().attributes();
    KeyAttributes shared = Policy.intersect(present, asked);
    if (!Policy.isOfUse(shared) && Policy.isOfUse(asked) && Policy.isOfUse(present)) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "The alias %s holds this very key, under a policy (%s) that permits none of what is asked for now. A policy cannot be widened: use another alias, or delete the entry first."
              .formatted(Text.quote(entry.alias()), present));
    }
    return shared;
  }

  /**
   * Renews the entry of a key that stays, unless that would narrow the key under its other names.
   */
  private boolean keep(Transaction transaction, NewKey entry, KeyRecord held, KeyAttributes policy)
      throws PsaException {
    int id = held.attributes().id();
    int statedId = entry.key().attributes().id();
    if (statedId != 0 && statedId != id) {
      return false;
    }
    if (!policy.equals(held.attributes())) {
      if (statedId == 0 && held.hasNameBesides(entry.alias())) {
        return false;
      }
      keyring.narrow(transaction, held, policy);
    }
    transaction.passOn(keyring.aliasName(entry.alias()), keyring.keyName(id));
    write(transaction, entry.alias(), id, entry.algorithm(), entry.certificates());
    return true;
  }

  @Override
  public void putCertificate(String alias, byte[] certificate) throws PsaException {
    store.change(transaction -> putCertificate(transaction, alias, certificate));
  }

  private void putCertificate(Transaction transaction, String alias, byte[] certificate)
      throws PsaException {
    EntryRecord present = keyring.entry(transaction, alias);
    if (present != null && present.keyId() != 0) {
      throw new PsaException(
          Status.ALREADY_EXISTS,
          "The alias "
              + Text.quote(alias)
              + " holds a key. Delete it first, or use another alias.");
    }
    if (present != null && !present.trusts(certificate)) {
      retirements.release(transaction, alias, RetiredEntry.Reason.REPLACED);
    }
    write(transaction, alias, 0, "", List.of(certificate));
  }

  @Override
  public void remove(String alias) throws PsaException {
    store.change(
        transaction -> retirements.release(transaction, alias, RetiredEntry.Reason.DELETED));
  }

  private void write(
      Transaction transaction, String alias, int keyId, String algorithm, List<byte[]> certificates)
      throws PsaException {
    keyring.save(
        transaction, alias, new EntryRecord(keyId, algorithm, certificates, Instant.now()));
  }
}
