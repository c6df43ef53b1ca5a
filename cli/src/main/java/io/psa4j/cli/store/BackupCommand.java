package io.psa4j.cli.store;

import io.psa4j.PsaException;
import io.psa4j.admin.Integrity;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.cli.common.Terminal;
import io.psa4j.internal.operator.LiveStoreTool;
import io.psa4j.internal.operator.OwnFiles;
import io.psa4j.internal.operator.Password;
import io.psa4j.internal.text.Text;
import io.psa4j.its.PsaStore;
import io.psa4j.ps.Backup;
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
public final class BackupCommand extends StoreCommand {

  @Parameters(paramLabel = "FILE", description = "Where to write it.")
  private Path file;

  @Option(
      names = "--salvage",
      description = "Save whatever still opens in a store that is refused as damaged.")
  private boolean salvage;

  @Override
  public void run() throws IOException, PsaException {
    boolean own = terminal().variable(Terminal.BACKUP_PASSWORD_VARIABLE) != null;
    try (Password password = livePassword();
        Password backupPassword =
            !own && LiveStoreTool.hasPassword(settings())
                ? password
                : terminal().backupPassword(settings(), /* isNew= */ true)) {
      // Anything but a backup is refused when this one is written, so there is nothing to ask.
      if (Files.isRegularFile(file) && OwnFiles.kindOf(file) == OwnFiles.Kind.BACKUP) {
        confirm("This replaces the backup " + Text.quote(file) + ".");
      }
      if (salvage) {
        live().salvage(password, file, backupPassword);
      } else {
        try (PsaStore store = PsaStore.openExisting(settings(), password.chars())) {
          Backup.write(store, file, backupPassword.chars());
        }
      }
      String contents = summary(Integrity.verifyBackup(file, backupPassword.chars(), settings()));
      say((salvage ? "Salvaged " : "Backed up ") + contents + " to " + Text.quote(file) + ".");
      if (salvage) {
        say("What could not be read is left out. After restoring, check the keys with 'psa list'.");
      }
    }
  }
}
