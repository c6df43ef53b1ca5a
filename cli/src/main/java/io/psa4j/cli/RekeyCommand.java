package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.store.RootChanges;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.RootKeys;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "rekey",
    description = {
      "Put the live store under another root key, in one step that a crash cannot break.",
      "psa.rootKey names the present one. A new password or PIN comes from PSA_NEW_PASSWORD, or is"
          + " asked for."
    },
    footer = "%nExample: psa rekey tpm:device:/dev/tpmrm0")
@SuppressWarnings("NullAway.Init") // picocli fills the value in.
final class RekeyCommand extends StoreCommand {
  @Parameters(paramLabel = "ROOT", description = "password, file:PATH, pkcs11:CONFIG or tpm:TCTI.")
  private String rootKey;

  @Override
  void run() throws IOException, PsaException {
    Settings to = target();
    try (SealedStore live = openLive();
        ClosableRootKey root =
            terminal().root(to, Terminal.NEW_PASSWORD_VARIABLE, /* isNew= */ true)) {
      RootChanges.changeRoot(live, to.clientId(), root);
      say("The " + live.storeName() + " is now sealed by " + RootKeys.kind(to) + ".");
    }
    if (!to.rootKey().equals(settings().rootKey())) {
      say("Wherever it is opened, set psa.rootKey=" + Text.printable(to.rootKey()));
    }
    if (RootKeys.kind(to) != RootKind.PASSWORD) {
      say("If that root key is lost, only a backup brings the keys back. Run 'psa backup'.");
    }
  }

  private Settings target() throws IOException, PsaException {
    Settings present = settings();
    if (Text.strip(rootKey).isEmpty()) {
      throw wrongUsage("ROOT is blank. It must be password, file:PATH, pkcs11:CONFIG or tpm:TCTI.");
    }
    try {
      return present.with("psa.rootKey", rootKey);
    } catch (IllegalArgumentException e) {
      throw wrongUsage(
          String.valueOf(e.getMessage())
              .replaceFirst("^psa.rootKey is (.*) in code", "ROOT is $1"));
    }
  }
}
