package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.ps.Backups;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "backup",
    description = {
      "Write the live store to one sealed file.",
      "Its password is the store's, unless PSA_BACKUP_PASSWORD is set or the store has another kind"
          + " of root key."
    },
    footer = "%nExample: psa backup keys.backup")
@SuppressWarnings("NullAway.Init") // picocli fills the file in.
final class BackupCommand extends StoreCommand {

  @Parameters(paramLabel = "FILE", description = "Where to write it.")
  private Path file;

  @Option(
      names = "--salvage",
      description = "Save whatever still opens in a store that is refused as damaged.")
  private boolean salvage;

  @Override
  void run() throws IOException, PsaException {
    Backups backups = new Backups(wiring());
    boolean own = terminal().variable(Terminal.BACKUP_PASSWORD_VARIABLE) != null;
    try (ClosableRootKey storeRoot = liveRoot();
        PasswordRoot backupPassword =
            !own && storeRoot instanceof PasswordRoot same
                ? same
                : terminal().backupPassword(settings(), /* isNew= */ true)) {
      if (Files.isRegularFile(file) && Files.size(file) > 0 && isBackup()) {
        confirm("This replaces the backup " + Text.quote(file) + ".");
      }
      if (salvage) {
        backups.salvage(storeRoot, file, backupPassword);
      } else {
        try (SealedStore live = wiring().opener().open(storeRoot)) {
          backups.write(live, file, backupPassword);
        }
      }
      String contents = summary(backups.verify(file, backupPassword).stream());
      say((salvage ? "Salvaged " : "Backed up ") + contents + " to " + Text.quote(file) + ".");
      if (salvage) {
        say("What could not be read is left out. After restoring, check the keys with 'psa list'.");
      }
    }
  }

  /** Anything else is refused when the backup is written, so there is nothing to ask. */
  private boolean isBackup() throws IOException {
    return Preamble.resembles(
        StoreKind.BACKUP, DurableFiles.read(LocalDisk.INSTANCE, file, Preamble.LENGTH));
  }
}
