package io.psa4j.internal.store.retention;

import java.time.Duration;
import java.time.InstantSource;

/** How long what is deleted or displaced is kept, and by which clock. */
public record Retention(Duration period, InstantSource clock) {
  public static final Retention NONE = new Retention(Duration.ZERO, InstantSource.system());

  /** Returns false if what is deleted is erased at once. */
  public boolean keeps() {
    return !period.isZero();
  }
}
