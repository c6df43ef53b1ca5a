package io.psa4j.ps;

import static java.util.Objects.requireNonNull;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.ps.ProtectedMedium;
import io.psa4j.internal.store.Assets;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.transaction.LifecycleRules;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.its.PsaStore;
import io.psa4j.its.SecureStorage;
import io.psa4j.its.StorageFlag;
import io.psa4j.its.StorageInfo;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;

/**
 * PSA Protected Storage: objects on a medium of their own, {@code psa.protectedStore}, which may be
 * larger or less trusted than the live store's. Its root key and replay value are in the live
 * store.
 */
public final class ProtectedStorage implements SecureStorage, AutoCloseable {
  /** The optional parts of the API: {@code PSA_STORAGE_SUPPORT_*}. */
  public enum Feature {
    /** {@link #create} and {@link #setExtended}. */
    SET_EXTENDED
  }

  private final PsaStore store;
  private final SealedStore engine;
  private final Assets assets;

  private ProtectedStorage(PsaStore store, SealedStore engine) {
    this.store = store;
    this.engine = engine;
    this.assets = new Assets(Space.PROTECTED, store.clientId());
  }

  /**
   * Opens the storage of the store's client, and creates its medium on first use. It works until it
   * or the store is closed.
   *
   * @throws PsaException with a {@linkplain PsaException#fault() fault} if the medium is refused
   */
  public static ProtectedStorage open(PsaStore store) throws PsaException {
    ProtectedMedium medium =
        new ProtectedMedium(StoreAccess.wiring(store), StoreAccess.engine(store));
    return new ProtectedStorage(store, medium.openOrCreate());
  }

  @Override
  public void set(long uid, byte[] data, Set<StorageFlag> flags) throws PsaException {
    ObjectName name = assets.name(uid);
    Lifecycle state = writableState();
    engine.change(t -> assets.set(t, state, name, data, StorageFlag.encode(flags)));
  }

  @Override
  public byte[] get(long uid, int offset, int length) throws PsaException {
    ObjectName name = assets.name(uid);
    stateForReaching(name);
    return engine.read(view -> assets.get(view, name, offset, length));
  }

  @Override
  public StorageInfo info(long uid) throws PsaException {
    ObjectName name = assets.name(uid);
    stateForReaching(name);
    ObjectInfo info = engine.read(view -> assets.existing(view, name));
    return new StorageInfo(info.capacity(), info.size(), StorageFlag.decode(info.flags()));
  }

  @Override
  public void remove(long uid) throws PsaException {
    ObjectName name = assets.name(uid);
    Lifecycle state = stateForReaching(name);
    engine.change(t -> assets.remove(t, state, name));
  }

  /**
   * Creates an empty object and reserves room for it in the quota: {@code psa_ps_create}.
   *
   * @throws PsaException {@code ALREADY_EXISTS}; {@code NOT_SUPPORTED} for {@code WRITE_ONCE};
   *     {@code INSUFFICIENT_STORAGE}; {@code INVALID_ARGUMENT} for a negative capacity
   */
  public void create(long uid, int capacity, Set<StorageFlag> flags) throws PsaException {
    ObjectName name = assets.name(uid);
    if (capacity < 0) {
      throw new PsaException(Status.INVALID_ARGUMENT, "A capacity cannot be negative.");
    }
    if (flags.contains(StorageFlag.WRITE_ONCE)) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "An empty WRITE_ONCE object could never be filled. Store it with set instead.");
    }
    ObjectInfo.checkSize(capacity);
    writableState();
    engine.change(
        transaction -> {
          if (transaction.info(name) != null) {
            throw new PsaException(
                Status.ALREADY_EXISTS,
                "There is already an object with uid %s. Remove it first, or use another uid."
                    .formatted(Long.toUnsignedString(uid)));
          }
          transaction.put(name, new byte[0], capacity, 0);
        });
  }

  /**
   * Overwrites part of an object, or extends it up to its capacity: {@code psa_ps_set_extended}.
   * The whole object is sealed again, so the cost follows its size.
   *
   * @throws PsaException {@code DOES_NOT_EXIST}; {@code NOT_PERMITTED} if it is write-once; {@code
   *     INVALID_ARGUMENT} if the data would leave a gap or pass the capacity
   */
  public void setExtended(long uid, int offset, byte[] data) throws PsaException {
    ObjectName name = assets.name(uid);
    Lifecycle state = stateForReaching(name);
    engine.change(
        transaction -> {
          ObjectInfo info = assets.existing(transaction, name);
          assets.checkMutable(info, state);
          if (offset < 0 || offset > info.size() || data.length > info.capacity() - offset) {
            throw new PsaException(
                Status.INVALID_ARGUMENT,
                ("Cannot write %s bytes at offset %s: the offset must be from 0 to the size, %s,"
                        + " and the data must end within the capacity, %s.")
                    .formatted(data.length, offset, info.size(), info.capacity()));
          }
          if (data.length > 0) {
            overwrite(transaction, info, offset, data);
          }
        });
  }

  private static void overwrite(Transaction transaction, ObjectInfo info, int offset, byte[] data)
      throws PsaException {
    byte[] before = requireNonNull(transaction.get(info.name()));
    byte[] after = Arrays.copyOf(before, Math.max(before.length, offset + data.length));
    try {
      System.arraycopy(data, 0, after, offset, data.length);
      transaction.put(info.name(), after, info.capacity(), info.flags());
    } finally {
      Secrets.wipe(before);
      Secrets.wipe(after);
    }
  }

  /** Returns the optional features that work: {@code psa_ps_get_support}. */
  public Set<Feature> support() {
    return EnumSet.of(Feature.SET_EXTENDED);
  }

  private Lifecycle stateForReaching(ObjectName name) throws PsaException {
    Lifecycle state = store.lifecycle();
    LifecycleRules.checkAccess(state);
    if (state == Lifecycle.DECOMMISSIONED) {
      // The medium's root key is erased, so the medium itself can no longer be asked.
      throw assets.missing(name);
    }
    return state;
  }

  private Lifecycle writableState() throws PsaException {
    Lifecycle state = store.lifecycle();
    LifecycleRules.checkWrite(state);
    return state;
  }

  /** Wipes this medium's master key. The store stays open. */
  @Override
  public void close() {
    engine.close();
  }
}
