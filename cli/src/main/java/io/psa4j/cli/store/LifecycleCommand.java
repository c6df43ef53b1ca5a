package io.psa4j.cli.store;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "lifecycle",
    description = "Show the live store's security lifecycle state, or move it on.",
    footer = "%nExample: psa lifecycle secured")
public final class LifecycleCommand extends StoreCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "STATE",
      description =
          "psa-rot-provisioning, secured, non-psa-rot-debug, recoverable-psa-rot-debug or"
              + " decommissioned.")
  private @Nullable String state;

  @Override
  public void run() throws IOException, PsaException {
    Lifecycle next = state == null ? null : lifecycle(state);
    try (PsaStore store = open()) {
      if (next != null) {
        if (next == Lifecycle.DECOMMISSIONED && store.lifecycle().successors().contains(next)) {
          confirm("This erases every key and object of the " + live().name() + " for good.");
        }
        store.moveTo(next);
      }
      say(store.lifecycle().name());
    }
  }
}
