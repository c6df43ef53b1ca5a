package io.psa4j.internal.store.object;

import io.psa4j.PsaException;
import io.psa4j.Status;
import java.time.Instant;

/**
 * What the index knows of an object.
 *
 * @param capacity the bytes reserved for it, at least its size
 * @param flags whatever its space makes of them
 */
public record ObjectInfo(ObjectName name, int size, int capacity, int flags) {
  /** The largest object: 16 MiB. */
  public static final int MAX_SIZE = 16 << 20;

  /** The most objects that users may keep in one store. A KeyStore key entry takes two. */
  public static final int MAX_COUNT = 4_000_000;

  public static void checkSize(int size) throws PsaException {
    if (size > MAX_SIZE) {
      throw new PsaException(
          Status.INSUFFICIENT_STORAGE,
          "An object can hold at most %s bytes (16 MiB), and this one needs %s. Split it."
              .formatted(MAX_SIZE, size));
    }
  }

  /** Returns from when an object of {@link Space#RETIRED} may be erased. */
  public Instant expires() {
    return Instant.ofEpochSecond(Integer.toUnsignedLong(flags));
  }
}
