package io.psa4j.internal.store.format;

import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.spi.Medium;
import org.jspecify.annotations.Nullable;

/**
 * One version of an object in the log.
 *
 * @param info what its label says; null if the label no longer opens
 * @param ordinal how many objects precede it in the log
 * @param version the start of its seed
 */
public record LoggedObject(@Nullable ObjectInfo info, int ordinal, long position, long version) {
  public Medium.Range seed() {
    return new Medium.Range(position, ObjectSealer.SEED_LENGTH);
  }
}
