package io.psa4j.cli.device;

import io.psa4j.PsaException;
import io.psa4j.attestation.Attester;
import io.psa4j.attestation.Profile;
import io.psa4j.attestation.SoftwareComponent;
import io.psa4j.attestation.Tokens;
import io.psa4j.attestation.UnverifiedClaims;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.internal.operator.Words;
import io.psa4j.internal.text.Text;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "token",
    description = "Issue a token that answers a challenge.",
    footer = "%nExample: psa attest token --nonce HEX --measure gateway.jar --out token.cbor")
@SuppressWarnings("NullAway.Init") // picocli fills the nonce in.
final class AttestTokenCommand extends StoreCommand {
  @Option(
      names = "--nonce",
      required = true,
      paramLabel = "HEX",
      description = "The challenge: 32, 48 or 64 bytes.")
  private String nonce;

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Write the binary token here. Without this it is printed in hexadecimal.")
  private @Nullable Path out;

  @Option(
      names = "--measure",
      paramLabel = "FILE",
      description =
          "A jar, file or directory to report; may be repeated. Without this, psa4j's own jars.")
  private List<Path> measured = new ArrayList<>();

  @Option(
      names = "--profile",
      paramLabel = "NAME",
      description = "rfc-9783 (the default), psa-2-0-0, or psa-iot-1 for PSA_IOT_PROFILE_1.")
  private String profile = Profile.RFC_9783.id();

  @Override
  public void run() throws IOException, PsaException {
    byte[] challenge = AttestFiles.nonce(this, nonce);
    Profile chosen =
        Arrays.stream(Profile.values())
            .filter(
                each ->
                    each.id().equalsIgnoreCase(profile)
                        || Words.word(each).equalsIgnoreCase(profile))
            .findFirst()
            .orElseThrow(
                () ->
                    wrongUsage(
                        Text.quote(profile)
                            + " is not a profile. Use rfc-9783, psa-2-0-0 or psa-iot-1."));
    List<SoftwareComponent> components = new ArrayList<>();
    for (Path file : measured) {
      components.add(SoftwareComponent.measure(file));
    }
    byte[] token;
    try (PsaStore store = open()) {
      Attester attester = Attester.of(store).withProfile(chosen);
      token =
          (components.isEmpty() ? attester : attester.withComponents(components)).token(challenge);
    }
    if (out == null) {
      say(HexFormat.of().formatHex(token));
      return;
    }
    if (Files.isRegularFile(out) && Files.size(out) > 0 && !holdsAToken(out)) {
      confirm("This replaces " + Text.quote(out) + ", which is not a token.");
    }
    Files.write(out, token);
  }

  private static boolean holdsAToken(Path file) throws IOException {
    try {
      return UnverifiedClaims.parse(Tokens.decode(AttestFiles.read(file))).nonce().isPresent();
    } catch (PsaException e) {
      return false;
    }
  }
}
