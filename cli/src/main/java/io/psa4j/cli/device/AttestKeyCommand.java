package io.psa4j.cli.device;

import io.psa4j.PsaException;
import io.psa4j.attestation.AttestationKey;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.util.Base64;
import picocli.CommandLine.Command;

@Command(
    name = "key",
    description = "Print the public half of the attestation key, as PEM.",
    footer = "%nExample: psa attest key > gateway.pem")
final class AttestKeyCommand extends StoreCommand {
  @Override
  public void run() throws IOException, PsaException {
    try (PsaStore store = open()) {
      byte[] encoded = AttestationKey.of(store).publicKey().getEncoded();
      say("-----BEGIN PUBLIC KEY-----");
      Base64.getMimeEncoder(64, new byte[] {'\n'})
          .encodeToString(encoded)
          .lines()
          .forEach(this::say);
      say("-----END PUBLIC KEY-----");
    }
  }
}
