package io.psa4j.cli;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.internal.ps.ProtectedMedium;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.internal.wiring.StoreWiring;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "init",
    description = "Create the live store.",
    footer = "%nExample: psa init --provisioning")
final class InitCommand extends StoreCommand {
  @Option(
      names = "--provisioning",
      description = "Start in PSA_ROT_PROVISIONING, where write-once objects can still be changed.")
  private boolean provisioning;

  @Option(
      names = "--afresh",
      description = "Give up the store that is there, or that has vanished, for an empty one.")
  private boolean afresh;

  @Option(
      names = "--protected",
      description = "With --afresh: give up Protected Storage only, and keep the keys.")
  private boolean protectedOnly;

  @Override
  void run() throws IOException, PsaException {
    if (protectedOnly) {
      abandonProtectedStorage();
      return;
    }
    StoreWiring wiring = wiring();
    StoreOpener opener = wiring.opener();
    Lifecycle state = provisioning ? Lifecycle.PSA_ROT_PROVISIONING : Lifecycle.SECURED;
    if (afresh) {
      confirm("This destroys every key and object of the " + opener.storeName() + ".");
    } else {
      opener.requireNoStore();
    }
    try (ClosableRootKey root = newRoot()) {
      if (afresh) {
        opener.replace(root, LiveStores.initial(wiring, state), true).close();
      } else {
        LiveStores.create(wiring, root, state).close();
      }
    }
    say(
        "Created the "
            + opener.storeName()
            + ", "
            + state
            + ". Its anchor is at "
            + Text.quote(settings().anchor())
            + ".");
  }

  private void abandonProtectedStorage() throws IOException, PsaException {
    if (!afresh || provisioning) {
      throw wrongUsage("--protected goes with --afresh alone.");
    }
    try (SealedStore live = openLive()) {
      confirm("This destroys every object in Protected Storage.");
      new ProtectedMedium(wiring(), live).abandon();
    }
    say("Protected Storage is empty. The keys and Internal Trusted Storage are as they were.");
  }
}
