package io.psa4j.internal.keyring;

import static java.util.Objects.requireNonNull;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.Keyring;
import io.psa4j.internal.key.Policy;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.retention.Expiry;
import io.psa4j.internal.store.transaction.LifecycleRules;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.KeyAttributes;
import java.lang.ref.WeakReference;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One owner's persistent keys in a sealed store. Thread-safe. */
public final class StoredKeyring implements Keyring {
  /** Keys that enter by an alias alone get an id from the specification's vendor range. */
  private static final int FIRST_ASSIGNED_ID = KeyAttributes.MAX_USER_ID + 1;

  /** The ids above this one are kept for keys that psa4j itself needs. */
  private static final int LAST_ASSIGNED_ID = 0x7ffeffff;

  private final SealedStore store;
  private final int owner;
  private final boolean allowsDestroyKey;

  /** Every holder of a key shares one handle, and so one set of prepared forms. */
  private final Map<StoredKey, WeakReference<StoredKey>> handles = new WeakHashMap<>();

  /** The aliases in each retired record that has been read, by its version. */
  final Map<Long, List<String>> retiredAliases = new ConcurrentHashMap<>();

  public StoredKeyring(SealedStore store, int owner) {
    this(store, owner, true);
  }

  private StoredKeyring(SealedStore store, int owner, boolean allowsDestroyKey) {
    this.store = store;
    this.owner = owner;
    this.allowsDestroyKey = allowsDestroyKey;
  }

  /**
   * Returns a keyring for a file's working copy whose holder would not hear of a destroyed key, and
   * so not save that.
   */
  public static StoredKeyring withoutDestroyKey(SealedStore store, int owner) {
    return new StoredKeyring(store, owner, false);
  }

  void checkDestroyKey() throws PsaException {
    if (!allowsDestroyKey) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "destroyKey would reach neither the key store file nor its kept copies. Use"
              + " RetiredEntries.planDestruction.");
    }
  }

  /** Returns the keys of a public store object's client. */
  public static StoredKeyring of(PsaStore store) {
    return new StoredKeyring(StoreAccess.engine(store), store.clientId());
  }

  @Override
  public StoredAliases aliases() {
    return new StoredAliases(this);
  }

  @Override
  public Aliases.Entry resolve(KeyReference reference) throws PsaException {
    return new ReferencedKeys(this).resolve(reference);
  }

  public SealedStore store() {
    return store;
  }

  ObjectName aliasName(String alias) {
    return ObjectName.of(Space.ALIAS, owner, alias);
  }

  ObjectName keyName(int id) {
    return ObjectName.of(Space.KEY, owner, id);
  }

  ObjectName retiredName(long number) {
    return ObjectName.of(Space.RETIRED, owner, number);
  }

  Stream<ObjectName> names(View view, Space space) throws PsaException {
    return view.names(space).stream().filter(name -> name.owner() == owner);
  }

  @Override
  public KeySlot key(int id) throws PsaException {
    return store
        .fetch(view -> Optional.ofNullable(find(view, id)))
        .orElseThrow(
            () ->
                new PsaException(
                    Status.INVALID_HANDLE,
                    "Client "
                        + owner
                        + " has no key with id 0x"
                        + Integer.toHexString(id)
                        + ". 'psa list' shows the keys."));
  }

  /** Shows the attributes and aliases of every key, as of one moment. */
  public void forEach(BiConsumer<KeyAttributes, List<String>> visitor) throws PsaException {
    store
        .read(
            view -> {
              Map<KeyAttributes, List<String>> all = new LinkedHashMap<>();
              for (ObjectName name : names(view, Space.KEY).toList()) {
                try (KeyRecord record = requireNonNull(record(view, (int) name.number()))) {
                  all.put(record.attributes(), record.aliases());
                }
              }
              return all;
            })
        .forEach(visitor);
  }

  @Nullable StoredKey find(View view, int id) throws PsaException {
    try (KeyRecord record = record(view, id)) {
      return record == null ? null : handle(record).keepLoaded(view);
    }
  }

  @Nullable KeyRecord record(View view, int id) throws PsaException {
    byte[] encoded = view.get(keyName(id));
    return encoded == null ? null : KeyRecord.decode(id, encoded);
  }

  /** Returns the record of this very key, or null if this keyring does not have it. */
  @Nullable KeyRecord recordOf(View view, StoredKey key) throws PsaException {
    KeyRecord record = record(view, key.attributes().id());
    if (record != null && !record.identity().equals(key.identity)) {
      record.close();
      return null;
    }
    return record;
  }

  @Nullable EntryRecord entry(View view, String alias) throws PsaException {
    byte[] encoded = view.get(aliasName(alias));
    return encoded == null ? null : EntryRecord.decode(encoded);
  }

  @Nullable RetiredRecord retired(View view, long number) throws PsaException {
    byte[] encoded = Expiry.body(view, retiredName(number));
    return encoded == null ? null : RetiredRecord.decode(number, encoded);
  }

  /** Returns the retired entries of this very key, or null if it has none. */
  @Nullable RetiredRecord retired(View view, int id, UUID identity) throws PsaException {
    RetiredRecord record = retired(view, id);
    if (record != null && !record.identity().equals(identity)) {
      record.close();
      return null;
    }
    return record;
  }

  boolean holds(StoredKey key) throws PsaException {
    return store.read(view -> key.equals(find(view, key.attributes().id())));
  }

  StoredKey handle(KeyRecord record) {
    StoredKey fresh = new StoredKey(this, record);
    synchronized (handles) {
      WeakReference<StoredKey> reference = handles.get(fresh);
      StoredKey shared = reference == null ? null : reference.get();
      if (shared == null) {
        handles.put(fresh, new WeakReference<>(fresh));
      }
      StoredKey handle = shared == null ? fresh : shared;
      handle.follow(record);
      return handle;
    }
  }

  @Override
  public KeySlot create(KeyData key, AuditEvent.Type origin) throws PsaException {
    return store.writeAndLoad(
        transaction -> handle(create(transaction, key, List.of(), origin)).keepLoaded(transaction));
  }

  /** Adds a key to a commit, and gives it an id if it has none. The caller still owns the bytes. */
  KeyRecord create(
      Transaction transaction, KeyData key, List<String> aliases, AuditEvent.Type origin)
      throws PsaException {
    int id = key.attributes().id();
    if (id == 0) {
      do {
        id = Secrets.random().nextInt(FIRST_ASSIGNED_ID, LAST_ASSIGNED_ID + 1);
      } while (transaction.info(keyName(id)) != null || transaction.info(retiredName(id)) != null);
    }
    checkFree(transaction, id);
    checkNotReadOnly(transaction, key.attributes());
    KeyRecord record =
        new KeyRecord(
            Secrets.randomId(), new KeyData(key.attributes().withId(id), key.bytes()), aliases);
    save(transaction, record);
    audit(transaction, origin, record, "");
    return record;
  }

  void checkFree(View view, int id) throws PsaException {
    if (view.info(keyName(id)) != null) {
      throw new PsaException(
          Status.ALREADY_EXISTS,
          "There is already a key with id 0x"
              + Integer.toHexString(id)
              + ". Destroy it first, or use another id.");
    }
  }

  /**
   * Narrows a key's policy where it is. The key gets a new identity, so that no handle goes on with
   * the wider policy. The caller still owns the bytes.
   */
  void restrict(Transaction transaction, KeyRecord record, KeyAttributes policy)
      throws PsaException {
    checkNotReadOnly(transaction, record.attributes());
    KeyData key = new KeyData(Policy.restrict(record.attributes(), policy), record.key().bytes());
    transaction.leaveNoEarlierVersion();
    UUID identity =
        new UUID(
            KeyRecord.lineage(record.identity()), Secrets.randomId().getLeastSignificantBits());
    save(transaction, new KeyRecord(identity, key, record.aliases()));
    try (RetiredRecord retired = retired(transaction, key.attributes().id(), record.identity())) {
      if (retired != null) {
        save(transaction, new RetiredRecord(retired.number(), identity, null, retired.entries()));
      }
    }
    audit(transaction, AuditEvent.Type.KEY_RESTRICTED, record, "");
  }

  /** Narrows a key's policy where it is, and its handles follow. */
  void narrow(Transaction transaction, KeyRecord record, KeyAttributes narrowed)
      throws PsaException {
    checkNotReadOnly(transaction, record.attributes());
    transaction.leaveNoEarlierVersion();
    KeyData key = new KeyData(narrowed, record.key().bytes());
    save(transaction, new KeyRecord(record.identity(), key, record.aliases()));
    audit(transaction, AuditEvent.Type.KEY_RESTRICTED, record, "");
  }

  void save(Transaction transaction, KeyRecord record) throws PsaException {
    ObjectName name = keyName(record.attributes().id());
    byte[] encoded = record.encode();
    try {
      transaction.put(name, encoded);
      transaction.passOn(name, name);
    } finally {
      Secrets.wipe(encoded);
    }
  }

  void save(Transaction transaction, String alias, EntryRecord entry) throws PsaException {
    transaction.put(aliasName(alias), entry.encode());
  }

  /** Stores retired entries, or removes their record if none is left. */
  void save(Transaction transaction, RetiredRecord record) throws PsaException {
    ObjectName name = retiredName(record.number());
    boolean standsAlone = record.isCertificate() || record.key() != null;
    transaction.passOn(name, standsAlone ? name : keyName((int) record.number()));
    if (record.entries().isEmpty()) {
      transaction.remove(name);
    } else {
      Expiry.keep(transaction, name, record.expires(), describe(record), record.encode());
    }
  }

  /** Erases a key in use, with its aliases and its retired entries, and closes the record. */
  void destroy(Transaction transaction, KeyRecord record) throws PsaException {
    try (record) {
      checkNotReadOnly(transaction, record.attributes());
      transaction.remove(keyName(record.attributes().id()));
      transaction.remove(retiredName(record.attributes().id()));
      for (String alias : record.aliases()) {
        transaction.remove(aliasName(alias));
      }
      audit(transaction, AuditEvent.Type.KEY_DESTROYED, record, "");
      handle(record).purge();
    }
  }

  /** Erases a key or a certificate that is retired. */
  void destroy(Transaction transaction, RetiredRecord record) throws PsaException {
    transaction.remove(retiredName(record.number()));
    audit(transaction, AuditEvent.Type.KEY_DESTROYED, describe(record));
  }

  private static void checkNotReadOnly(View view, KeyAttributes key) throws PsaException {
    if (key.lifetime().isReadOnly() && LifecycleRules.bindsWriteOnce(view.lifecycle())) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "A read-only key can be created, changed or destroyed only while the store is being"
              + " provisioned.");
    }
  }

  void audit(Transaction transaction, AuditEvent.Type type, KeyRecord record, String note)
      throws PsaException {
    audit(transaction, type, describe(record) + note + quoted(record.aliases().stream()));
  }

  void audit(Transaction transaction, AuditEvent.Type type, String detail) throws PsaException {
    AuditLog.record(transaction, type, owner, detail);
  }

  /** Names a key, or else a certificate, for the audit log. */
  static String describe(@Nullable KeyRecord record) {
    if (record == null) {
      return "trusted certificate";
    }
    KeyAttributes key = record.attributes();
    return "key 0x"
        + Integer.toHexString(key.id())
        + " ("
        + key.type()
        + ", "
        + key.bits()
        + " bits)";
  }

  private static String describe(RetiredRecord record) {
    return (record.isCertificate() || record.key() != null
            ? describe(record.key())
            : "a former entry of key 0x" + Long.toHexString(record.number()))
        + quoted(record.entries().stream().map(RetiredRecord.Departure::alias));
  }

  private static String quoted(Stream<String> aliases) {
    return aliases.map(alias -> " '" + alias + "'").collect(Collectors.joining());
  }
}
