package io.psa4j.spi;

import io.psa4j.PsaException;
import java.util.Optional;
import java.util.UUID;

/** The secret from which a store's protection starts. It wraps the store's random master key. */
public interface RootKey {
  /** The most bytes that {@link #wrap} may return. */
  int MAX_RECORD_LENGTH = 8192;

  /**
   * Wraps a master key.
   *
   * @param store the store's id, which {@link #unwrap} must be given again
   * @return a record that is kept on the medium in the clear. Its first byte names the kind of
   *     root; values below 128 are psa4j's own
   */
  byte[] wrap(byte[] masterKey, UUID store) throws PsaException;

  /**
   * Unwraps a master key. The record comes from an untrusted medium.
   *
   * @return the master key, or nothing if this root is not the one that wrapped it
   */
  Optional<byte[]> unwrap(byte[] record, UUID store) throws PsaException;
}
