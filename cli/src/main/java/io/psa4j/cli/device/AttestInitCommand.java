package io.psa4j.cli.device;

import io.psa4j.PsaException;
import io.psa4j.attestation.AttestationKey;
import io.psa4j.attestation.TokenAlgorithm;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.internal.operator.DeviceKeys;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "init",
    description = "Give the live store its attestation key, once. The store is created if need be.",
    footer = "%nExample: psa attest init")
final class AttestInitCommand extends StoreCommand {
  @Option(
      names = "--algorithm",
      paramLabel = "NAME",
      description = "ES256 (the default), ES384, ES512, HS256, HS384 or HS512.")
  private TokenAlgorithm algorithm = TokenAlgorithm.ES256;

  @Option(
      names = "--import",
      paramLabel = "FILE",
      description =
          "Inject this key and generate none: an EC private key in PEM or DER, or a MAC's secret in"
              + " binary, hexadecimal or base64.")
  private @Nullable Path file;

  @Override
  public void run() throws IOException, PsaException {
    if (file == null && algorithm.isMac()) {
      throw wrongUsage(
          "A verifier needs the same secret, so " + algorithm + " needs --import FILE.");
    }
    byte[] given =
        file == null
            ? new byte[0]
            : algorithm.isMac()
                ? AttestFiles.readSecret(file)
                : DeviceKeys.privateScalar(AttestFiles.readKey(file), algorithm.name());

    try (PsaStore store = openOrCreate()) {
      AttestationKey key =
          file == null
              ? AttestationKey.generate(store, algorithm)
              : AttestationKey.inject(store, algorithm, given);
      say(
          "The store now has an "
              + algorithm
              + " attestation key. Its instance id is "
              + key.instanceId()
              + ".");
    } finally {
      Arrays.fill(given, (byte) 0);
    }
  }
}
