package io.psa4j.internal.key;

import io.psa4j.PsaException;
import io.psa4j.keys.PsaKey;

/** A key handle of psa4j's own making. */
public interface KeyHandle extends PsaKey {
  /**
   * Returns the key behind the handle.
   *
   * @throws PsaException {@code INVALID_HANDLE} if this handle has been given up
   */
  KeySlot slot() throws PsaException;
}
