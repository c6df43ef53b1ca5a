package io.psa4j.attestation;

import io.psa4j.PsaException;
import io.psa4j.internal.cose.Cbor;
import io.psa4j.internal.keyfile.ByteText;

/** Reads tokens as people and devices write them down. */
public final class Tokens {
  /** The size of the largest token, and of the largest text of one: 1 MiB. */
  public static final int MAX_SIZE = Cbor.MAX_BYTES;

  private Tokens() {}

  /**
   * Returns the binary token in a file that is binary, base64, base64url or hexadecimal: plain,
   * spaced, or {@code 0xd2, 0x84} as a device's log prints it.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} if it is other text, empty or too large
   */
  public static byte[] decode(byte[] file) throws PsaException {
    if (file.length > MAX_SIZE) {
      throw Cbor.malformed("The token is larger than 1 MiB");
    }
    return ByteText.decode(file, "The token");
  }
}
