package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.internal.keyring.Inventory;
import io.psa4j.internal.ps.Backups;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.internal.wiring.RootKeys;
import io.psa4j.internal.wiring.StoreWiring;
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
    StoreWiring wiring = wiring();
    StoreName store = wiring.opener().storeName();
    Backups backups = new Backups(wiring);
    boolean inherits =
        RootKeys.kind(settings()) == RootKind.PASSWORD
            && terminal().variable(PasswordRoot.VARIABLE) == null;
    try (PasswordRoot backupPassword = terminal().backupPassword(settings(), /* isNew= */ false);
        ClosableRootKey storeRoot = inherits ? backupPassword : newRoot()) {
      String contents = summary(backups.verify(file, backupPassword).stream());
      boolean overwrite = wiring.medium().exists();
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
  private void compare(Inventory backup, ClosableRootKey root) throws IOException, PsaException {
    Inventory present = Inventory.of(List.of());
    try {
      present = new StoreRepair(wiring().opener()).salvage(root, Inventory::of);
    } catch (PsaException e) {
      say(
          "The present store does not open with the password or root key that the restored one"
              + " gets, so its keys cannot be named. Any of them may go.");
    }
    Difference.between(present, backup).show(terminal().out(), settings().clientId());
  }
}
