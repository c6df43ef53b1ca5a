package io.psa4j.internal.store.cache;

import java.time.Duration;

/**
 * How a store learns of changes that others make.
 *
 * @param grace how long loaded keys outlast trouble with the medium or the anchor
 */
public record Upkeep(Kind kind, Duration grace) {
  public static final Upkeep PRIVATE = new Upkeep(Kind.PRIVATE, Duration.ZERO);
  public static final Upkeep BY_CALLERS = new Upkeep(Kind.BY_CALLERS, Duration.ZERO);

  /** Who looks. */
  public enum Kind {
    /** Nobody else changes it. */
    PRIVATE,
    /** Each call looks for itself, and nothing stays loaded. */
    BY_CALLERS,
    /** A watcher looks, and a look is cheap. */
    NEAR,
    /** A watcher looks, across a network. */
    REMOTE
  }

  public boolean isWatched() {
    return kind == Kind.NEAR || kind == Kind.REMOTE;
  }
}
