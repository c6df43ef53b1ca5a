package io.psa4j.internal.medium;

import io.psa4j.spi.Medium;

/** A medium with room for a few bytes apart from its log. */
public interface HasSpare {
  /** Returns that room. Calls to it and to the medium do not nest. */
  Medium spare();
}
