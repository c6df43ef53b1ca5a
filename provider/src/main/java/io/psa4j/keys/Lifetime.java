package io.psa4j.keys;

/**
 * How long a key lasts and where it is: {@code psa_key_lifetime_t}.
 *
 * @param persistence 0 for a volatile key, 255 for a read-only one, else a persistent one
 * @param location 0 for a key that psa4j holds itself, else a driver's 24-bit location
 */
public record Lifetime(int persistence, int location) {
  /** The key lasts as long as its handle. */
  public static final Lifetime VOLATILE = new Lifetime(0, 0);

  /** The key is in the store until it is destroyed. */
  public static final Lifetime PERSISTENT = new Lifetime(1, 0);

  /** The key is in the store, and can be created and destroyed only during provisioning. */
  public static final Lifetime READ_ONLY = new Lifetime(0xff, 0);

  /** Checks that both parts fit their fields. */
  public Lifetime {
    if (persistence != (persistence & 0xff) || location != (location & 0xffffff)) {
      throw new IllegalArgumentException("A persistence has 8 bits, and a location has 24.");
    }
  }

  /** Returns the lifetime with the given encoding. */
  public static Lifetime fromCode(int code) {
    return new Lifetime(code & 0xff, code >>> 8);
  }

  /** Returns the {@code psa_key_lifetime_t} value. */
  public int code() {
    return (location << 8) | persistence;
  }

  /** Answers {@code PSA_KEY_LIFETIME_IS_VOLATILE}. */
  public boolean isVolatile() {
    return persistence == VOLATILE.persistence;
  }

  /** Returns whether the persistence is {@code PSA_KEY_PERSISTENCE_READ_ONLY}. */
  public boolean isReadOnly() {
    return persistence == READ_ONLY.persistence;
  }
}
