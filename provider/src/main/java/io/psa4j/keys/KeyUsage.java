package io.psa4j.keys;

import io.psa4j.PsaException;
import io.psa4j.Status;
import java.util.EnumSet;
import java.util.Set;

/** What a key may be used for: the {@code PSA_KEY_USAGE_*} flags. */
public enum KeyUsage {
  /** The key's bytes may be read out. A public key always may. */
  EXPORT(0x1),
  /** The key may be copied, under the same policy or a narrower one, and so enter another store. */
  COPY(0x2),
  /** A persistent key may stay in memory between uses. Without this, each use reads the store. */
  CACHE(0x4),
  ENCRYPT(0x100),
  DECRYPT(0x200),
  /** Signing a message, or computing a MAC. */
  SIGN_MESSAGE(0x400),
  /** Verifying a message's signature or MAC. */
  VERIFY_MESSAGE(0x800),
  /** Signing a hash. It implies {@link #SIGN_MESSAGE}. */
  SIGN_HASH(0x1000),
  /** Verifying a hash's signature. It implies {@link #VERIFY_MESSAGE}. */
  VERIFY_HASH(0x2000),
  /** Key derivation and key agreement. */
  DERIVE(0x4000),
  VERIFY_DERIVATION(0x8000),
  WRAP(0x10000),
  UNWRAP(0x20000),
  /** Only for asking whether a key can be the peer's in a key agreement. No policy needs it. */
  DERIVE_PUBLIC(0x80);

  private final int code;

  KeyUsage(int code) {
    this.code = code;
  }

  /** Returns the {@code PSA_KEY_USAGE_*} value. */
  public int code() {
    return code;
  }

  /** Returns the bit mask of the given flags. */
  public static int encode(Set<KeyUsage> flags) {
    int mask = 0;
    for (KeyUsage flag : flags) {
      mask |= flag.code;
    }
    return mask;
  }

  /**
   * Returns the flags in a bit mask.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} if the mask has other bits
   */
  public static Set<KeyUsage> decode(int mask) throws PsaException {
    Set<KeyUsage> flags = EnumSet.allOf(KeyUsage.class);
    flags.removeIf(flag -> (mask & flag.code) == 0);
    if (encode(flags) != mask) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "0x" + Integer.toHexString(mask) + " has bits that are not usage flags.");
    }
    return flags;
  }
}
