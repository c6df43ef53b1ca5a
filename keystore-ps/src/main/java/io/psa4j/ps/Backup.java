package io.psa4j.ps;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.ps.Backups;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.wiring.Host;
import io.psa4j.internal.wiring.RootKeys;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.PsaStore;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Backups: one sealed file with every client's keys, policies and objects, Protected Storage, the
 * lifecycle and the audit log. It opens on any machine with its password alone.
 *
 * <p>A null password stands for the one in {@code PSA_PASSWORD}.
 */
public final class Backup {
  private Backup() {}

  /**
   * Writes a backup of one moment; other writers wait meanwhile. An earlier backup at that path is
   * replaced in one step.
   *
   * @param password seals the backup; it need not be the store's
   * @throws PsaException {@code ALREADY_EXISTS} if the path holds something other than a backup
   */
  public static void write(PsaStore store, Path file, char @Nullable [] password)
      throws PsaException {
    try (PasswordRoot root = Host.of(StoreAccess.wiring(store).settings()).password(password)) {
      new Backups(StoreAccess.wiring(store)).write(StoreAccess.engine(store), file, root);
    }
  }

  /**
   * Makes a backup the store that the settings name, under their root key. If that is a password,
   * it is the backup's; a token's PIN comes from {@code PSA_PASSWORD}.
   *
   * @throws PsaException {@code ALREADY_EXISTS} if there is a store there
   */
  public static void restore(Path file, char @Nullable [] password, Settings settings)
      throws PsaException {
    restore(file, password, settings, /* overwrite= */ false);
  }

  private static void restore(
      Path file, char @Nullable [] password, Settings settings, boolean overwrite)
      throws PsaException {
    try (PasswordRoot backupRoot = Host.of(settings).password(password);
        ClosableRootKey storeRoot =
            RootKeys.of(settings, RootKeys.kind(settings) == RootKind.PASSWORD ? password : null)) {
      new Backups(StoreWiring.of(settings)).restore(file, backupRoot, storeRoot, overwrite);
    }
  }

  /**
   * Like {@link #restore(Path, char[], Settings)}, but destroys a store that is there. It does so
   * in one step, after checking the whole backup.
   */
  public static void restoreOver(Path file, char @Nullable [] password, Settings settings)
      throws PsaException {
    restore(file, password, settings, /* overwrite= */ true);
  }
}
