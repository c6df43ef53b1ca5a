package io.psa4j.samples;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import io.psa4j.ps.Backup;
import io.psa4j.ps.ProtectedStorage;
import java.nio.file.Path;

/** Stores a secret and a larger object, and backs both up. */
public final class SecretsAndBackup {
  private SecretsAndBackup() {}

  /** Takes the path of the backup to write. */
  public static void main(String[] arguments) throws PsaException {
    try (PsaStore store = PsaStore.open(Settings.defaults(), null);
        ProtectedStorage bulk = ProtectedStorage.open(store)) {
      InternalTrustedStorage secrets = InternalTrustedStorage.of(store);
      secrets.set(1, "database password".getBytes(UTF_8));
      bulk.set(1, new byte[1 << 20]);

      Backup.write(store, Path.of(arguments[0]), null);
      System.out.println(
          "backed up " + secrets.info(1).size() + " and " + bulk.info(1).size() + " bytes");
    }
  }
}
