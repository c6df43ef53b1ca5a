package io.psa4j.internal.store;

/**
 * What the index knows of an object.
 *
 * @param capacity the bytes reserved for it, at least its size
 * @param flags whatever its space makes of them
 */
public record ObjectInfo(ObjectName name, int size, int capacity, int flags) {
  /** The largest object: 16 MiB. */
  public static final int MAX_SIZE = 16 << 20;

  /** Returns what the object counts against a quota. */
  long charge() {
    return name.space().holdsUserData() ? ObjectSealer.sealedLength(this) + capacity - size : 0;
  }
}
