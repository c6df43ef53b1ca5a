package io.psa4j.admin;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.keyring.Inventory;
import io.psa4j.internal.ps.Backups;
import io.psa4j.internal.ps.ProtectedMedium;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.wiring.Host;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.StoreContents;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a store or a backup from end to end, and decrypts every object. For a file, see {@link
 * KeyStoreFile#verify}.
 */
public final class Integrity {
  private Integrity() {}

  /**
   * Checks the live store, with its Protected Storage, and its age.
   *
   * @throws PsaException with a {@linkplain PsaException#fault() fault} if anything fails its check
   */
  public static StoreContents verify(PsaStore store) throws PsaException {
    SealedStore live = StoreAccess.engine(store);
    try (SealedStore second = new ProtectedMedium(StoreAccess.wiring(store), live).openIfUsed()) {
      return Inventory.count(
          Stream.concat(verified(live), second == null ? Stream.empty() : verified(second)));
    }
  }

  /**
   * Checks a backup. The store that the settings name is not opened.
   *
   * @param password the backup's; null stands for the one in {@code PSA_PASSWORD}
   */
  public static StoreContents verifyBackup(Path file, char @Nullable [] password, Settings settings)
      throws PsaException {
    try (PasswordRoot root = Host.of(settings).password(password)) {
      return Inventory.count(new Backups(StoreWiring.of(settings)).verify(file, root).stream());
    }
  }

  static Stream<ObjectName> verified(SealedStore store) throws PsaException {
    return store.read(
        view -> {
          view.verify();
          return Inventory.names(view);
        });
  }
}
