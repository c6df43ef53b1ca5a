package io.psa4j.internal.keyring;

import static java.util.Objects.requireNonNull;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.retention.Expiry;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.RetiredEntry;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Retires the entries of a keyring that are deleted or replaced, and brings them back. */
public final class Retirements {
  /** A retired entry, and the record that it is in. */
  record Found(long number, RetiredRecord.Departure departure, RetiredEntry shown) {}

  private final StoredKeyring keyring;
  private final SealedStore store;

  public Retirements(StoredKeyring keyring) {
    this.keyring = keyring;
    this.store = keyring.store();
  }

  /** Frees an alias. Its entry is retired, along with its key if that was the key's last name. */
  void release(Transaction transaction, String alias, RetiredEntry.Reason reason)
      throws PsaException {
    EntryRecord entry = keyring.entry(transaction, alias);
    if (entry == null) {
      return;
    }
    ObjectName name = keyring.aliasName(alias);
    transaction.remove(name);
    try (KeyRecord key = keyring.record(transaction, entry.keyId())) {
      boolean staysInUse = key != null && key.hasNameBesides(alias);
      if (key != null && staysInUse) {
        keyring.save(transaction, key.withoutAlias(alias));
        transaction.passOn(name, keyring.keyName(entry.keyId()));
      }
      // Only a salvaged store has an entry without its key, and nothing can be made of it.
      if (store.expiry().retention().keeps() && (key != null || entry.keyId() == 0)) {
        retire(
            transaction,
            key,
            new RetiredRecord.Departure(alias, entry, reason, store.expiry().stamp(transaction)));
      } else if (key != null && !staysInUse) {
        keyring.destroy(transaction, key);
      }
    }
  }

  private void retire(
      Transaction transaction, @Nullable KeyRecord key, RetiredRecord.Departure departure)
      throws PsaException {
    String alias = departure.alias();
    RetiredRecord record;
    if (key == null) {
      long number = Secrets.random().nextLong() | Long.MIN_VALUE;
      record = new RetiredRecord(number, new UUID(0, 0), null, List.of());
    } else {
      int id = key.attributes().id();
      Instant now = store.expiry().now(transaction);
      try (RetiredRecord earlier = keyring.retired(transaction, id, key.identity())) {
        record =
            new RetiredRecord(
                    id, key.identity(), null, earlier == null ? List.of() : earlier.entries())
                .without(each -> !each.stamp().expires().isAfter(now));
      }
      if (!key.hasNameBesides(alias)) {
        record = record.withKey(key.withAliases(List.of()));
        transaction.remove(keyring.keyName(id));
        transaction.passOn(keyring.keyName(id), keyring.retiredName(id));
      }
    }
    if (key == null || record.key() != null) {
      transaction.passOn(keyring.aliasName(alias), keyring.retiredName(record.number()));
    }
    keyring.save(transaction, record.with(departure));
    String why = departure.reason().name().toLowerCase(Locale.ROOT);
    keyring.audit(
        transaction,
        AuditEvent.Type.KEY_RETIRED,
        StoredKeyring.describe(key) + ", " + why + " as '" + alias + "'");
  }

  /** Prepares for a key to be stored under an alias: if it is retired, it is in use again. */
  void revive(Transaction transaction, StoredKey key, String alias) throws PsaException {
    try (RetiredRecord record = keyring.retired(transaction, key.attributes().id(), key.identity)) {
      if (record == null) {
        return;
      }
      if (record.key() != null && !record.expires().isAfter(store.expiry().now(transaction))) {
        throw key.destroyed();
      }
      RetiredRecord rest = record.without(each -> each.alias().equals(alias));
      if (record.key() != null) {
        // Deleting a key and storing it again renames it. Its last entry has not been lost.
        RetiredRecord.Departure last = record.latest();
        boolean renames = last.reason() == RetiredEntry.Reason.DELETED;
        takeOut(transaction, rest.without(each -> renames && each.alias().equals(last.alias())));
        audit(transaction, record.key(), alias);
      } else if (rest.entries().size() < record.entries().size()) {
        takeOut(transaction, rest);
      }
    }
  }

  /** Stores what is left of a record when an entry comes back, and puts its key in use. */
  private void takeOut(Transaction transaction, RetiredRecord rest) throws PsaException {
    KeyRecord key = rest.key();
    if (key != null) {
      keyring.checkFree(transaction, key.attributes().id());
      keyring.save(transaction, key);
    }
    keyring.save(transaction, rest.withKey(null));
  }

  private void audit(Transaction transaction, @Nullable KeyRecord key, String alias)
      throws PsaException {
    keyring.audit(
        transaction,
        AuditEvent.Type.KEY_UNDELETED,
        StoredKeyring.describe(key) + " '" + alias + "'");
  }

  /** Returns the entries that have not expired, the latest first. */
  public List<RetiredEntry> list() throws PsaException {
    return store.read(view -> find(view, alias -> true)).stream().map(Found::shown).toList();
  }

  /** Returns the entries of some aliases. A record that is known to have none is not read again. */
  List<Found> find(View view, Predicate<String> wanted) throws PsaException {
    Instant now = store.expiry().now(view);
    if (keyring.retiredAliases.size() / 2 > view.count(Space.RETIRED)) {
      keyring.retiredAliases.clear();
    }
    List<Found> found = new ArrayList<>();
    for (ObjectName name : keyring.names(view, Space.RETIRED).toList()) {
      List<String> known = keyring.retiredAliases.get(view.version(name));
      if (known != null && known.stream().noneMatch(wanted)) {
        continue;
      }
      try (RetiredRecord record = requireNonNull(keyring.retired(view, name.number()));
          KeyRecord inUse =
              record.isCertificate() || record.key() != null
                  ? null
                  : keyring.record(view, (int) record.number())) {
        keyring.retiredAliases.put(
            view.version(name),
            record.entries().stream().map(RetiredRecord.Departure::alias).toList());
        KeyRecord key =
            inUse != null && inUse.identity().equals(record.identity()) ? inUse : record.key();
        for (RetiredRecord.Departure each : record.entries()) {
          Expiry.Stamp stamp = each.stamp();
          // The first release destroys a key without knowing of its retired entries.
          if (wanted.test(each.alias())
              && stamp.expires().isAfter(now)
              && (key != null || record.isCertificate())) {
            Optional<KeyAttributes> attributes =
                Optional.ofNullable(key).map(KeyRecord::attributes);
            found.add(
                new Found(
                    record.number(),
                    each,
                    new RetiredEntry(
                        each.alias(), attributes, each.reason(), stamp.at(), stamp.expires())));
          }
        }
      }
    }
    found.sort(Comparator.comparingLong(each -> -each.departure().stamp().order()));
    return found;
  }

  /**
   * Brings back the latest retired entry of an alias, and returns it.
   *
   * @param id the key that is wanted, or 0 for any
   */
  public RetiredEntry undelete(String alias, int id, String as) throws PsaException {
    return store.write(
        transaction -> {
          Found found =
              find(transaction, alias::equals).stream()
                  .filter(each -> id == 0 || each.number() == id)
                  .findFirst()
                  .orElseThrow(() -> notRetired(alias, id));
          checkFree(keyring, transaction, as);
          try (RetiredRecord record =
              requireNonNull(keyring.retired(transaction, found.number()))) {
            takeOut(transaction, record.without(each -> each.alias().equals(alias)));
          }
          EntryRecord entry = found.departure().entry();
          keyring.save(transaction, as, entry);
          try (KeyRecord key = keyring.record(transaction, entry.keyId())) {
            if (key != null) {
              keyring.save(transaction, key.withAlias(as));
            }
            audit(transaction, key, as);
          }
          return found.shown();
        });
  }

  static void checkFree(StoredKeyring keyring, View view, String alias) throws PsaException {
    if (view.info(keyring.aliasName(alias)) != null) {
      throw new PsaException(
          Status.ALREADY_EXISTS,
          "The alias %s is taken. Bring the entry back under another, with --as, or delete what is there first."
              .formatted(Text.quote(alias)));
    }
  }

  static PsaException notRetired(String alias, int id) {
    return new PsaException(
        Status.DOES_NOT_EXIST,
        "No retired entry has the alias %s%s. 'psa list --retired' shows those that have not expired or been destroyed."
            .formatted(
                Text.quote(alias), id == 0 ? "" : " and the id 0x" + Integer.toHexString(id)));
  }
}
