package io.psa4j.internal.store;

import io.psa4j.Settings;
import io.psa4j.internal.platform.Host;
import java.time.Duration;
import java.time.InstantSource;

/** How long what is deleted or displaced is kept, and by which clock. */
public record Retention(Duration period, InstantSource clock) {
  public static final Retention NONE = new Retention(Duration.ZERO, InstantSource.system());

  public static Retention of(Settings settings, Host host) {
    return new Retention(settings.retention(), host.clock());
  }

  /** Returns false if what is deleted is erased at once. */
  public boolean keeps() {
    return !period.isZero();
  }
}
