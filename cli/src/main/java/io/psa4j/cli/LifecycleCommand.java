package io.psa4j.cli;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.internal.store.Lifecycles;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.transaction.View;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "lifecycle",
    description = "Show the live store's security lifecycle state, or move it on.",
    footer = "%nExample: psa lifecycle secured")
final class LifecycleCommand extends StoreCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "STATE",
      description =
          "psa-rot-provisioning, secured, non-psa-rot-debug, recoverable-psa-rot-debug or"
              + " decommissioned.")
  private @Nullable String state;

  @Override
  void run() throws IOException, PsaException {
    Lifecycle next = state == null ? null : lifecycle(state);
    try (SealedStore live = openLive()) {
      if (next != null) {
        if (next == Lifecycle.DECOMMISSIONED
            && live.read(View::lifecycle).successors().contains(next)) {
          confirm("This erases every key and object of the " + live.storeName() + " for good.");
        }
        int clientId = settings().clientId();
        live.change(transaction -> Lifecycles.move(transaction, clientId, next));
      }
      say(live.read(View::lifecycle).name());
    }
  }
}
