package io.psa4j.cli.store;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.cli.common.Terminal;
import io.psa4j.internal.operator.LiveStoreTool;
import io.psa4j.internal.operator.Password;
import io.psa4j.internal.text.Text;
import io.psa4j.its.PsaStore;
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
public final class RekeyCommand extends StoreCommand {
  @Parameters(paramLabel = "ROOT", description = "password, file:PATH, pkcs11:CONFIG or tpm:TCTI.")
  private String rootKey;

  @Override
  public void run() throws IOException, PsaException {
    Settings to = target();
    try (PsaStore store = open();
        Password password =
            terminal().rootPassword(to, Terminal.NEW_PASSWORD_VARIABLE, /* isNew= */ true)) {
      store.rekey(rootKey, password.chars());
      say("The " + live().name() + " is now sealed by " + LiveStoreTool.rootKeyOf(to) + ".");
    }
    if (!to.rootKey().equals(settings().rootKey())) {
      say("Wherever it is opened, set psa.rootKey=" + Text.printable(to.rootKey()));
    }
    if (!LiveStoreTool.hasPassword(to)) {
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
