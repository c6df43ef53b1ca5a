package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.internal.ps.Backups;
import io.psa4j.internal.ps.ProtectedMedium;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.object.ObjectName;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "verify",
    description = "Read a store from end to end, decrypt every object, and check its age.",
    footer = "%nExample: psa verify --backup keys.backup")
final class VerifyCommand extends StoreCommand {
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
  void run() throws IOException, PsaException {
    List<ObjectName> names = new ArrayList<>();
    if (file != null && backup != null) {
      throw wrongUsage("Give --keystore or --backup, not both.");
    } else if (file != null) {
      names.addAll(verify(openFile(file).contents()));
    } else if (backup != null) {
      try (PasswordRoot password = terminal().backupPassword(settings(), /* isNew= */ false)) {
        names.addAll(new Backups(wiring()).verify(backup, password));
      }
    } else {
      try (SealedStore live = openLive();
          SealedStore second = new ProtectedMedium(wiring(), live).openIfUsed()) {
        names.addAll(verify(live));
        names.addAll(second == null ? List.of() : verify(second));
      }
    }
    say("OK: " + summary(names.stream()) + ".");
  }

  private static List<ObjectName> verify(SealedStore store) throws PsaException {
    return store.read(
        view -> {
          view.verify();
          return names(view);
        });
  }
}
