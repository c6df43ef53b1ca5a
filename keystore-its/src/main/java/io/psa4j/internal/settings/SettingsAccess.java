package io.psa4j.internal.settings;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * Lets psa4j's own modules reach what the public {@code Settings} show only as text. That class
 * stands above this package, so it registers itself here and is taken as an {@code Object}.
 */
public abstract class SettingsAccess {
  private static volatile @Nullable SettingsAccess instance;

  protected SettingsAccess() {}

  public static void register(SettingsAccess access) {
    instance = access;
  }

  /** Whoever has settings to ask about has had them register. */
  public static SettingsAccess get() {
    return requireNonNull(instance);
  }

  public abstract Details details(Object settings);

  public abstract @Nullable HostBinding host(Object settings);

  /** Returns the same settings on another machine. */
  public abstract Object on(Object settings, HostBinding host);
}
