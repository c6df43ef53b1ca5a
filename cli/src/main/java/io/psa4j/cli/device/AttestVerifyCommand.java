package io.psa4j.cli.device;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.attestation.Appraisal;
import io.psa4j.attestation.Finding;
import io.psa4j.attestation.ReferenceValues;
import io.psa4j.attestation.TokenVerifier;
import io.psa4j.attestation.Tokens;
import io.psa4j.attestation.VerificationKey;
import io.psa4j.cli.common.Subcommand;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "verify",
    description =
        "Check a token. It exits with 0 if the token is accepted, and 1 if not. It needs no store.",
    footer = "%nExample: psa attest verify --key device.pem --nonce HEX token.cbor")
@SuppressWarnings("NullAway.Init") // picocli fills the token in.
final class AttestVerifyCommand extends Subcommand {
  @Parameters(
      paramLabel = "TOKEN",
      description = "A file: binary, hexadecimal, base64 or base64url.")
  private Path token;

  @Option(
      names = "--key",
      paramLabel = "FILE",
      description = "The device's key: PEM, DER, a certificate, a JWK or a raw point.")
  private @Nullable Path key;

  @Option(
      names = "--mac-key",
      paramLabel = "FILE",
      description = "In its place, a MAC's secret: binary, hexadecimal or base64.")
  private @Nullable Path secret;

  @Option(
      names = "--nonce",
      paramLabel = "HEX",
      description = "The challenge that the token must answer.")
  private @Nullable String nonce;

  @Option(
      names = "--reference-values",
      paramLabel = "FILE",
      description = "A JSON file of the software that is accepted.")
  private @Nullable Path references;

  @Option(
      names = "--lifecycle",
      paramLabel = "STATE",
      split = ",",
      description = "The states that are accepted, in place of secured and non-psa-rot-debug.")
  private List<String> states = new ArrayList<>();

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Override
  public Integer call() throws IOException, PsaException {
    byte[] challenge = nonce == null ? null : AttestFiles.nonce(this, nonce);
    TokenVerifier verifier = verifier();
    byte[] file = AttestFiles.read(token);
    TokenReport report;
    try {
      byte[] bytes = Tokens.decode(file);
      Appraisal appraisal =
          challenge == null
              ? verifier.verify(bytes, any -> true)
              : verifier.verify(bytes, challenge);
      report = new TokenReport(appraisal.unverifiedClaims(), appraisal.findings());
    } catch (PsaException e) {
      report =
          new TokenReport(
              Optional.empty(),
              List.of(
                  new Finding(
                      Finding.Kind.MALFORMED_TOKEN,
                      Optional.empty(),
                      Optional.empty(),
                      String.valueOf(e.getMessage()))));
    }
    boolean accepted = report.findings().isEmpty();
    report.print(
        terminal().out(),
        json,
        Map.of(
            "accepted",
            accepted,
            "nonce-checked",
            nonce != null,
            "software-checked",
            references != null),
        accepted
            ? "Accepted."
                + (nonce == null ? " Without --nonce, it may be an old token." : "")
                + (references == null
                    ? " Without --reference-values, the software is not checked."
                    : "")
            : "Refused.");
    return accepted ? CommandLine.ExitCode.OK : CommandLine.ExitCode.SOFTWARE;
  }

  private TokenVerifier verifier() throws IOException, PsaException {
    Set<Lifecycle> accepted = states.stream().map(this::lifecycle).collect(Collectors.toSet());
    TokenVerifier verifier = TokenVerifier.of(verificationKey());
    if (!accepted.isEmpty()) {
      verifier = verifier.withLifecycles(accepted);
    }
    return references == null
        ? verifier
        : verifier.withReferenceValues(ReferenceValues.read(AttestFiles.notADirectory(references)));
  }

  private VerificationKey verificationKey() throws IOException, PsaException {
    if (key != null && secret == null) {
      try {
        return VerificationKey.parse(AttestFiles.readKey(key));
      } catch (PsaException e) {
        throw new PsaException(
            e.status(),
            Text.quote(key) + ": " + e.getMessage() + " For a MAC's secret, use --mac-key.",
            e);
      }
    }
    if (secret == null || key != null) {
      throw wrongUsage("Give one of --key FILE and --mac-key FILE.");
    }
    byte[] bytes = AttestFiles.readSecret(secret);
    try {
      return VerificationKey.ofMacSecret(bytes);
    } finally {
      Arrays.fill(bytes, (byte) 0);
    }
  }
}
