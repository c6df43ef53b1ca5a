package io.psa4j;

import io.psa4j.internal.text.Text;
import java.util.Arrays;
import java.util.stream.Collectors;

/**
 * The settings that exist, with their names in a file or system property and in the environment.
 */
enum Setting {
  STORE("psa.store", "PSA_STORE"),
  PROTECTED_STORE("psa.protectedStore", "PSA_PROTECTED_STORE"),
  ANCHOR("psa.anchor", "PSA_ANCHOR"),
  ANCHOR_NAME("psa.anchorName", "PSA_ANCHOR_NAME"),
  FILE_ANCHOR("psa.fileAnchor", "PSA_FILE_ANCHOR"),
  ROOT_KEY("psa.rootKey", "PSA_ROOT_KEY"),
  EXPORT("psa.export", "PSA_EXPORT"),
  CLIENT_ID("psa.clientId", "PSA_CLIENT_ID"),
  QUOTA("psa.quota", "PSA_QUOTA"),
  RECOVERY_COPY("psa.recoveryCopy", "PSA_RECOVERY_COPY"),
  STRICT_ANCHOR("psa.strictAnchor", "PSA_STRICT_ANCHOR"),
  OUTAGE_GRACE("psa.outageGrace", "PSA_OUTAGE_GRACE"),
  RETENTION("psa.retention", "PSA_RETENTION"),
  DRIVERS("psa.drivers", "PSA_DRIVERS"),
  POSITION("psa.position", "PSA_POSITION");

  final String key;
  final String variable;

  Setting(String key, String variable) {
    this.key = key;
    this.variable = variable;
  }

  static Setting named(String key) {
    for (Setting setting : values()) {
      if (setting.key.equals(key)) {
        return setting;
      }
    }
    throw new IllegalArgumentException(
        Text.quote(key)
            + " is not a setting. The settings are "
            + Arrays.stream(values()).map(s -> s.key).collect(Collectors.joining(", "))
            + ".");
  }
}
