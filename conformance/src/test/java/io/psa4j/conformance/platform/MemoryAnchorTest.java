package io.psa4j.conformance.platform;

import io.psa4j.internal.medium.MemoryAnchor;
import io.psa4j.spi.Anchor;
import java.util.HashMap;
import java.util.Map;

class MemoryAnchorTest extends AnchorContract {
  /** The object is its own backing state. */
  private final Map<String, Anchor> anchors = new HashMap<>();

  @Override
  Anchor anchor(String name) {
    return anchors.computeIfAbsent(name, unused -> new MemoryAnchor(null));
  }
}
