package io.psa4j.cli.device;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.cli.common.Subcommand;
import io.psa4j.crypto.MatterPasscode;
import java.io.IOException;
import java.nio.CharBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "matter-verifier",
    description = {
      "Print the SPAKE2+ verifier of a Matter passcode, in base64.",
      "The passcode comes from PSA_MATTER_PASSCODE, or is asked for."
    },
    footer = "%nExample: psa matter-verifier --salt U1BBS0UyUCBLZXkgU2FsdA== --iterations 1000")
@SuppressWarnings("NullAway.Init") // picocli fills the salt in.
public final class MatterVerifierCommand extends Subcommand {
  private static final String VARIABLE = "PSA_MATTER_PASSCODE";
  private static final int DIGITS = 8;

  @Option(
      names = "--salt",
      required = true,
      paramLabel = "SALT",
      description = "16 to 32 bytes, in base64.")
  private String salt;

  @Option(
      names = "--iterations",
      required = true,
      paramLabel = "N",
      description = "1000 to 100000.")
  private int iterations;

  @Option(names = "--hex", description = "Read the salt, and print the verifier, in hexadecimal.")
  private boolean hex;

  @Override
  public Integer call() throws IOException, PsaException {
    byte[] saltBytes = decodedSalt();
    byte[] verifier = MatterPasscode.verifier(passcode(), saltBytes, iterations);
    say(hex ? HexFormat.of().formatHex(verifier) : Base64.getEncoder().encodeToString(verifier));
    return 0;
  }

  private byte[] decodedSalt() {
    String text = salt.replaceAll("\\s", "");
    try {
      return hex ? HexFormat.of().parseHex(text) : Base64.getDecoder().decode(text);
    } catch (IllegalArgumentException e) {
      throw wrongUsage(
          hex
              ? "The salt is not hexadecimal. For base64, leave --hex out."
              : "The salt is not base64. For hexadecimal, add --hex.");
    }
  }

  private int passcode() throws IOException, PsaException {
    char[] text = terminal().variable(VARIABLE);
    if (text == null) {
      text = terminal().input().secret("Passcode: ");
    }
    if (text == null) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, "No passcode was given. Type it, or set " + VARIABLE + ".");
    }
    try {
      int[] digits =
          CharBuffer.wrap(text)
              .chars()
              .filter(c -> c != '-' && !Character.isWhitespace(c))
              .toArray();
      if (digits.length == 0
          || digits.length > DIGITS
          || Arrays.stream(digits).anyMatch(c -> c < '0' || c > '9')) {
        throw new PsaException(
            Status.INVALID_ARGUMENT,
            "A passcode is up to 8 digits. The 11 digits on a device's label are a pairing code,"
                + " which is not the same.");
      }
      return Arrays.stream(digits).reduce(0, (number, c) -> 10 * number + c - '0');
    } finally {
      Arrays.fill(text, '\0');
    }
  }
}
