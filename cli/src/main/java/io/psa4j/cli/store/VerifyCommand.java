package io.psa4j.cli.store;

import io.psa4j.PsaException;
import io.psa4j.admin.Integrity;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.internal.operator.Password;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.StoreContents;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "verify",
    description = "Read a store from end to end, decrypt every object, and check its age.",
    footer = "%nExample: psa verify --backup keys.backup")
public final class VerifyCommand extends StoreCommand {
  @Option(
      names = "--keystore",
      paramLabel = "FILE",
      description = "A PSA file, in place of the live store.")
  private @Nullable Path file;

  @Option(
      names = "--backup",
      paramLabel = "FILE",
      description = "A backup, in place of the live store.")
  private @Nullable Path backup;

  @Override
  public void run() throws IOException, PsaException {
    say("OK: " + summary(verify()) + ".");
  }

  private StoreContents verify() throws IOException, PsaException {
    if (file != null && backup != null) {
      throw wrongUsage("Give --keystore or --backup, not both.");
    }
    if (file != null) {
      try (Password password = passwordOfExisting(file)) {
        return keyStoreFile(file).verify(password.chars());
      }
    }
    if (backup != null) {
      try (Password password = terminal().backupPassword(settings(), /* isNew= */ false)) {
        return Integrity.verifyBackup(backup, password.chars(), settings());
      }
    }
    try (PsaStore store = open()) {
      return Integrity.verify(store);
    }
  }
}
