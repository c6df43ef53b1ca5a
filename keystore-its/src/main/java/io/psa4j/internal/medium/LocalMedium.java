package io.psa4j.internal.medium;

/** A medium on this machine. Taking its lock creates its place, so look first whether it exists. */
public interface LocalMedium extends SharedMedium {
  /**
   * The log of a reader who has no lock. It may grow, and lose seeds, while it is read, and its
   * last commit may not be durable before {@link #sync}. Nothing else may be changed through it.
   */
  interface Unlocked extends Log {}

  /** Returns whether {@link #shared} tries without the lock. */
  boolean readsUnlocked();
}
