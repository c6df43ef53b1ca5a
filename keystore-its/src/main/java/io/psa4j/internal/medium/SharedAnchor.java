package io.psa4j.internal.medium;

import io.psa4j.PsaException;
import io.psa4j.spi.Anchor;
import org.jspecify.annotations.Nullable;

/** One of psa4j's own anchors, which others may keep busy. */
public interface SharedAnchor extends Anchor {
  /** Like {@link #compareAndSet}, but it returns false where that would wait. */
  boolean tryAdvance(Head expected, Head next) throws PsaException;

  /**
   * Returns the anchor for a caller who holds the medium's lock, and advances it to the end of the
   * log. Nobody can then have a later commit to record.
   */
  default Anchor underLock() {
    return this;
  }

  /** Returns the report of why it may be behind its own latest state, or null if it cannot be. */
  default @Nullable PsaException lag() throws PsaException {
    return null;
  }

  /** Runs {@link #tryAdvance} on any anchor. An application's own may wait. */
  static boolean tryAdvance(Anchor anchor, Head expected, Head next) throws PsaException {
    return anchor instanceof SharedAnchor shared
        ? shared.tryAdvance(expected, next)
        : anchor.compareAndSet(expected, next);
  }

  static Anchor underLock(Anchor anchor) {
    return anchor instanceof SharedAnchor shared ? shared.underLock() : anchor;
  }
}
