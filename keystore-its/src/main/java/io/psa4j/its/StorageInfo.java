package io.psa4j.its;

import java.util.Set;

/**
 * What is known of a stored object: {@code psa_storage_info_t}.
 *
 * @param capacity the bytes reserved for it
 * @param size the bytes in it
 * @param flags the protection really applied, which may be more than was asked for
 */
public record StorageInfo(int capacity, int size, Set<StorageFlag> flags) {
  /** Copies the flags. */
  public StorageInfo {
    flags = Set.copyOf(flags);
  }
}
