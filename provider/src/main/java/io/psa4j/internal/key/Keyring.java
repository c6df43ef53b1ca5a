package io.psa4j.internal.key;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.internal.format.KeyData;

/**
 * One owner's persistent keys, in a store here or with a {@linkplain RemoteKeyring keeper}.
 * Thread-safe.
 */
public interface Keyring {
  /**
   * Returns the key with an id.
   *
   * @throws PsaException {@code INVALID_HANDLE} if there is none
   */
  KeySlot key(int id) throws PsaException;

  /** Stores a key under the id in its attributes. The caller still owns the bytes. */
  KeySlot create(KeyData key, AuditEvent.Type origin) throws PsaException;

  Aliases aliases();

  /**
   * Returns the key that a reference names, with an entry that it has or had, if it still serves.
   *
   * @throws PsaException {@code INVALID_HANDLE}, with the reason, if it does not
   */
  Aliases.Entry resolve(KeyReference reference) throws PsaException;
}
