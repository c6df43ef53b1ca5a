package io.psa4j.its;

import io.psa4j.PsaException;
import io.psa4j.internal.store.Assets;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.wiring.StoreAccess;
import java.util.Set;

/**
 * PSA Internal Trusted Storage: small secrets, kept in the live store itself.
 *
 * <p>Persistent keys are in the same store, but no uid reaches them.
 */
public final class InternalTrustedStorage implements SecureStorage {
  private final SealedStore engine;
  private final Assets assets;

  private InternalTrustedStorage(PsaStore store) {
    this.engine = StoreAccess.engine(store);
    this.assets = new Assets(Space.ITS, store.clientId());
  }

  /** Returns the storage of the store's client. It works until the store is closed. */
  public static InternalTrustedStorage of(PsaStore store) {
    return new InternalTrustedStorage(store);
  }

  @Override
  public void set(long uid, byte[] data, Set<StorageFlag> flags) throws PsaException {
    ObjectName name = assets.name(uid);
    engine.change(t -> assets.set(t, t.lifecycle(), name, data, StorageFlag.encode(flags)));
  }

  @Override
  public byte[] get(long uid, int offset, int length) throws PsaException {
    ObjectName name = assets.name(uid);
    return engine.read(view -> assets.get(view, name, offset, length));
  }

  @Override
  public StorageInfo info(long uid) throws PsaException {
    ObjectName name = assets.name(uid);
    ObjectInfo info = engine.read(view -> assets.existing(view, name));
    return new StorageInfo(info.capacity(), info.size(), StorageFlag.decode(info.flags()));
  }

  @Override
  public void remove(long uid) throws PsaException {
    ObjectName name = assets.name(uid);
    engine.change(t -> assets.remove(t, t.lifecycle(), name));
  }
}
