package io.psa4j.its;

import io.psa4j.PsaException;
import java.util.Set;

/**
 * The calls that Internal Trusted Storage and Protected Storage share (PSA Secure Storage API 1.0).
 *
 * <p>A uid is any 64-bit value but 0, and belongs to one client id. A change is atomic, and durable
 * when the call returns. If it fails with {@code STORAGE_FAILURE} or a full disk, it may still have
 * been made. Every call can fail with {@code INVALID_ARGUMENT} for the uid 0, and with a
 * {@linkplain PsaException#fault() refusal of the store}. Implementations are thread-safe.
 */
public interface SecureStorage {
  /** The largest object, in bytes: 16 MiB. */
  int MAX_OBJECT_SIZE = 16 << 20;

  /**
   * Creates or replaces an object: {@code psa_its_set}, {@code psa_ps_set}.
   *
   * @throws PsaException {@code NOT_PERMITTED} if the object there is write-once; {@code
   *     INSUFFICIENT_STORAGE} past the size limit, the quota or the disk's room
   */
  void set(long uid, byte[] data, Set<StorageFlag> flags) throws PsaException;

  /** Creates or replaces an object, without flags. */
  default void set(long uid, byte[] data) throws PsaException {
    set(uid, data, Set.of());
  }

  /**
   * Returns up to {@code length} bytes from an offset: {@code psa_its_get}, {@code psa_ps_get}.
   *
   * @throws PsaException {@code DOES_NOT_EXIST}; {@code INVALID_ARGUMENT} if the offset is past the
   *     end or either number is negative
   */
  byte[] get(long uid, int offset, int length) throws PsaException;

  /** Returns the whole object. */
  default byte[] get(long uid) throws PsaException {
    return get(uid, 0, MAX_OBJECT_SIZE);
  }

  /**
   * Describes an object: {@code psa_its_get_info}, {@code psa_ps_get_info}.
   *
   * @throws PsaException {@code DOES_NOT_EXIST}
   */
  StorageInfo info(long uid) throws PsaException;

  /**
   * Removes an object and erases its key from the medium: {@code psa_its_remove}, {@code
   * psa_ps_remove}.
   *
   * @throws PsaException {@code DOES_NOT_EXIST}; {@code NOT_PERMITTED} if it is write-once
   */
  void remove(long uid) throws PsaException;
}
