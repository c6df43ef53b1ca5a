package io.psa4j.cli.device;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.attestation.Tokens;
import io.psa4j.cli.common.Subcommand;
import io.psa4j.internal.operator.DeviceKeys;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Reads what the attest commands are given. */
final class AttestFiles {
  private AttestFiles() {}

  /** Reads a token or a key, and stops just past the size that either can have. */
  static byte[] read(Path file) throws IOException, PsaException {
    try (InputStream in = Files.newInputStream(notADirectory(file))) {
      return in.readNBytes(Tokens.MAX_SIZE + 1);
    }
  }

  static Path notADirectory(Path file) throws PsaException {
    if (Files.isDirectory(file)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, Text.quote(file) + " is a directory. Name a file.");
    }
    return file;
  }

  static byte[] readKey(Path file) throws IOException, PsaException {
    byte[] bytes = read(file);
    if (bytes.length > Tokens.MAX_SIZE) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, Text.quote(file) + " is too large to be a key. Check the name.");
    }
    return bytes;
  }

  static byte[] readSecret(Path file) throws IOException, PsaException {
    return DeviceKeys.secret(file, readKey(file));
  }

  static byte[] nonce(Subcommand command, String hex) {
    byte[] nonce = DeviceKeys.hex(hex);
    if (nonce == null || !List.of(32, 48, 64).contains(nonce.length)) {
      throw command.wrongUsage(
          "A nonce is 32, 48 or 64 bytes in hexadecimal, such as 'openssl rand -hex 32' prints.");
    }
    return nonce;
  }
}
