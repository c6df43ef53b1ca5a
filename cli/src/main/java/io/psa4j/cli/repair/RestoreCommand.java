package io.psa4j.cli.repair;

import io.psa4j.PsaException;
import io.psa4j.admin.Integrity;
import io.psa4j.cli.common.DifferenceReport;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.internal.operator.LiveStoreTool;
import io.psa4j.internal.operator.Password;
import java.io.IOException;
import java.nio.file.Path;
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
public final class RestoreCommand extends StoreCommand {
  @Parameters(paramLabel = "FILE", description = "The backup.")
  private Path file;

  @Override
  public void run() throws IOException, PsaException {
    LiveStoreTool live = live();
    live.requireReplaceable(/* afresh= */ false);
    boolean inherits =
        LiveStoreTool.hasPassword(settings()) && terminal().variable(Password.VARIABLE) == null;
    try (Password backupPassword = terminal().backupPassword(settings(), /* isNew= */ false);
        Password password = inherits ? backupPassword : newPassword()) {
      String contents = summary(Integrity.verifyBackup(file, backupPassword.chars(), settings()));
      boolean overwrite = live.isPresent();
      if (overwrite) {
        show(live.previewRestore(file, backupPassword, password));
        confirm(
            "This replaces the "
                + live.name()
                + " with the backup's "
                + contents
                + ". Whatever the backup lacks is destroyed.");
      }
      live.restore(file, backupPassword, password, overwrite);
      say("Restored " + contents + " to the " + live.name() + ".");
    }
  }

  private void show(LiveStoreTool.Preview preview) throws PsaException {
    if (!preview.storeOpens()) {
      say(
          "The present store does not open with the password or root key that the restored one"
              + " gets, so its keys cannot be named. Any of them may go.");
    }
    DifferenceReport.print(terminal().out(), preview.difference(), settings().clientId());
  }
}
