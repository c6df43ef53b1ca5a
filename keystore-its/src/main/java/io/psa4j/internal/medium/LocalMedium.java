package io.psa4j.internal.medium;

import io.psa4j.spi.Medium;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A medium on this machine. Taking its lock creates its place, so look first whether it exists. */
public interface LocalMedium extends Medium {
  /** A log that may change while it is read. */
  interface Unlocked extends Medium.Bytes, Closeable {}

  /** Opens the log without its lock. Returns null where that would be in a writer's way. */
  @Nullable Unlocked openUnlocked() throws IOException;
}
