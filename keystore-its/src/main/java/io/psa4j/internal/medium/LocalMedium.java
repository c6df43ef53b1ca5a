package io.psa4j.internal.medium;

import io.psa4j.PsaException;
import java.io.IOException;

/** A medium on this machine. Taking its lock creates its place, so look first whether it exists. */
public interface LocalMedium extends SharedMedium {
  /**
   * The log of a reader who has no lock. It may grow, and lose seeds, while it is read, and its
   * last commit may not be durable before {@link #sync}. Nothing else may be changed through it.
   */
  interface Unlocked extends Log {}

  /** Returns whether {@link #shared} tries without the lock. */
  boolean readsUnlocked();

  /** Like {@link #shared}, for a caller who cannot take the lock because it has a turn at it. */
  <T> T unlocked(Action<T> action) throws IOException, PsaException;
}
