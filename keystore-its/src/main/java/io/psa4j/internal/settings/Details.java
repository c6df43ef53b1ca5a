package io.psa4j.internal.settings;

import java.util.List;

/** The places that some settings name, and every value with its origin. */
public record Details(Place store, Place protectedStore, Place anchor, List<InForce> inForce) {
  /** A setting's value, without any password, and where it came from. */
  public record InForce(String name, String value, String origin) {}

  public static Details of(Object settings) {
    return SettingsAccess.get().details(settings);
  }
}
