package io.psa4j.cli.store;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.internal.operator.LiveStoreTool;
import io.psa4j.internal.operator.Password;
import io.psa4j.internal.text.Text;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "init",
    description = "Create the live store.",
    footer = "%nExample: psa init --provisioning")
public final class InitCommand extends StoreCommand {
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
  public void run() throws IOException, PsaException {
    if (protectedOnly) {
      abandonProtectedStorage();
      return;
    }
    Lifecycle state = provisioning ? Lifecycle.PSA_ROT_PROVISIONING : Lifecycle.SECURED;
    if (afresh) {
      live().requireReplaceable(/* afresh= */ true);
      confirm("This destroys every key and object of the " + live().name() + ".");
    } else {
      live().requireNoStore();
    }
    try (Password password = newPassword()) {
      if (afresh) {
        live().createAfresh(password, state);
      } else {
        PsaStore.create(settings(), password.chars(), state).close();
      }
    }
    say(
        "Created the "
            + live().name()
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
    try (PsaStore store = open()) {
      confirm("This destroys every object in Protected Storage.");
      LiveStoreTool.abandonProtectedStorage(store);
    }
    say("Protected Storage is empty. The keys and Internal Trusted Storage are as they were.");
  }
}
