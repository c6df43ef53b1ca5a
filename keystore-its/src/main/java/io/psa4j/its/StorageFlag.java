package io.psa4j.its;

import io.psa4j.PsaException;
import io.psa4j.Status;
import java.util.EnumSet;
import java.util.Set;

/** How an object is to be stored: {@code psa_storage_create_flags_t}. */
public enum StorageFlag {
  /** The object can be neither changed nor removed once provisioning is over. */
  WRITE_ONCE(1),
  /** The object need not be secret. psa4j accepts this and encrypts it all the same. */
  NO_CONFIDENTIALITY(2),
  /** An older value may come back. psa4j accepts this and prevents it all the same. */
  NO_REPLAY_PROTECTION(4);

  private final int code;

  StorageFlag(int code) {
    this.code = code;
  }

  /** Returns the {@code PSA_STORAGE_FLAG_*} value. */
  public int code() {
    return code;
  }

  /** Returns the bit mask of the given flags. */
  public static int encode(Set<StorageFlag> flags) {
    return flags.stream().mapToInt(StorageFlag::code).sum();
  }

  /**
   * Returns the flags in a bit mask.
   *
   * @throws PsaException {@code NOT_SUPPORTED} if the mask has other bits
   */
  public static Set<StorageFlag> decode(int mask) throws PsaException {
    Set<StorageFlag> flags = EnumSet.allOf(StorageFlag.class);
    flags.removeIf(flag -> (mask & flag.code) == 0);
    if (encode(flags) != mask) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "0x%x has bits that are not storage flags. Use only 1, 2 and 4.".formatted(mask));
    }
    return flags;
  }
}
