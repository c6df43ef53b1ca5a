package io.psa4j.internal.key;

import io.psa4j.Settings;
import io.psa4j.internal.driver.Driver;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.bc.BouncyCastleDriver;
import io.psa4j.internal.driver.jca.ProviderDriver;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The drivers that {@code psa.drivers} chooses. */
public final class DriverSets {
  /** A key keeps a prepared form for each set, so equal settings must give the same one. */
  private static final Map<Set<String>, Drivers> SETS = new ConcurrentHashMap<>();

  private DriverSets() {}

  public static Drivers of(Settings settings) {
    return of(settings.drivers());
  }

  /**
   * Like {@link #of(Settings)}, for callers who may want no store. A wrong setting must not stop a
   * program's hashes and ciphers, and a KeyStore reports it.
   */
  public static Drivers ofIfValid(Supplier<Settings> settings) {
    try {
      return of(settings.get());
    } catch (IllegalArgumentException e) {
      return inJava();
    }
  }

  /** Returns the drivers that load no native library. */
  public static Drivers inJava() {
    return of(Set.of("jdk", "bc"));
  }

  private static Drivers of(Set<String> ids) {
    Drivers known = SETS.get(ids);
    if (known != null) {
      return known;
    }
    List<Driver> drivers = new ArrayList<>();
    for (ProviderDriver driver : ProviderDriver.values()) {
      if (ids.contains(driver.id())) {
        drivers.add(driver);
      }
    }
    // Most algorithms have no other driver.
    drivers.add(ids.contains("bc") ? new BouncyCastleDriver() : BouncyCastleDriver.asLastResort());
    Drivers made = new Drivers(drivers);
    return Objects.requireNonNullElse(SETS.putIfAbsent(ids, made), made);
  }
}
