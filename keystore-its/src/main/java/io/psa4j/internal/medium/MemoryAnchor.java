package io.psa4j.internal.medium;

import io.psa4j.spi.Anchor;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The anchor of a store that lives only on the heap. */
public final class MemoryAnchor implements Anchor {
  private @Nullable Head head;

  public MemoryAnchor(@Nullable Head head) {
    this.head = head;
  }

  @Override
  public String location() {
    return "memory";
  }

  @Override
  public synchronized Optional<Head> read() {
    return Optional.ofNullable(head);
  }

  @Override
  public synchronized boolean compareAndSet(@Nullable Head expected, Head next) {
    boolean matches = Objects.equals(head, expected);
    if (matches) {
      head = next;
    }
    return matches;
  }

  @Override
  public synchronized void forget() {
    head = null;
  }

  @Override
  public boolean isWritable() {
    return true;
  }
}
