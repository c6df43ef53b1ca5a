package io.psa4j.cli.device;

import io.psa4j.cli.common.Subcommand;
import picocli.CommandLine.Command;

@Command(
    name = "attest",
    description = "Verify devices' attestation tokens, and issue the live store's.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      AttestInitCommand.class,
      AttestKeyCommand.class,
      AttestTokenCommand.class,
      AttestShowCommand.class,
      AttestVerifyCommand.class
    },
    footer = "%nExample: psa attest verify --key device.pem --nonce HEX token.cbor")
public final class AttestCommand extends Subcommand {
  @Override
  public Integer call() {
    throw wrongUsage("Name one of init, key, token, show and verify.");
  }
}
