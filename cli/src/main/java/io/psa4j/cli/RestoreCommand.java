package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.internal.core.Inventory;
import io.psa4j.internal.platform.PasswordRoot;
import io.psa4j.internal.platform.Root;
import io.psa4j.internal.platform.RootKind;
import io.psa4j.internal.ps.Backups;
import io.psa4j.internal.store.Platform;
import io.psa4j.internal.store.Roots;
import io.psa4j.internal.store.Site;
import io.psa4j.internal.store.Subject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "restore",
    description = {
      "Make a backup the live store.",
      "The store gets the root key in psa.rootKey. A password is the backup's, unless"
          + " PSA_BACKUP_PASSWORD opens the backup and PSA_PASSWORD gives another."
    },
    footer = "%nExample: psa restore keys.backup")
@SuppressWarnings("NullAway.Init") // picocli fills the file in.
final class RestoreCommand extends StoreCommand {
  @Parameters(paramLabel = "FILE", description = "The backup.")
  private Path file;

  @Override
  void run() throws IOException, PsaException {
    Platform platform = platform();
    Subject store = Site.live(platform).subject();
    Backups backups = new Backups(platform);
    boolean inherits =
        Roots.kind(settings()) == RootKind.PASSWORD
            && terminal().variable(PasswordRoot.VARIABLE) == null;
    try (PasswordRoot backupPassword = terminal().backupPassword(settings(), /* isNew= */ false);
        Root storeRoot = inherits ? backupPassword : newRoot()) {
      String contents = summary(backups.verify(file, backupPassword).stream());
      boolean overwrite = platform.medium().exists();
      if (overwrite) {
        compare(backups.read(file, backupPassword, Inventory::of), storeRoot);
        confirm(
            "This replaces the "
                + store
                + " with the backup's "
                + contents
                + ". Whatever the backup lacks is destroyed.");
      }
      backups.restore(file, backupPassword, storeRoot, overwrite);
      say("Restored " + contents + " to the " + store + ".");
    }
  }

  /** The store may well be refused, so it is read as a salvage would. */
  private void compare(Inventory backup, Root root) throws IOException, PsaException {
    Inventory present = Inventory.of(List.of());
    try {
      present = Site.live(platform()).salvage(root, Inventory::of);
    } catch (PsaException e) {
      say(
          "The present store does not open with the password or root key that the restored one"
              + " gets, so its keys cannot be named. Any of them may go.");
    }
    Difference.between(present, backup).show(terminal().out(), settings().clientId());
  }
}
