package io.psa4j.cli.device;

import io.psa4j.PsaException;
import io.psa4j.attestation.Tokens;
import io.psa4j.attestation.UnverifiedClaims;
import io.psa4j.cli.common.Subcommand;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "show",
    description = "Print what a token says, without checking that it is true.",
    footer = "%nExample: psa attest show token.cbor")
@SuppressWarnings("NullAway.Init") // picocli fills the file in.
final class AttestShowCommand extends Subcommand {
  @Parameters(
      paramLabel = "TOKEN",
      description = "A file: binary, hexadecimal, base64 or base64url.")
  private Path token;

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Override
  public Integer call() throws IOException, PsaException {
    UnverifiedClaims claims = UnverifiedClaims.parse(Tokens.decode(AttestFiles.read(token)));
    new TokenReport(Optional.of(claims), claims.invalidClaims())
        .print(
            terminal().out(),
            json,
            Map.of("verified", false),
            "Not verified: anyone could have written this. 'psa attest verify' checks it.");
    return CommandLine.ExitCode.OK;
  }
}
