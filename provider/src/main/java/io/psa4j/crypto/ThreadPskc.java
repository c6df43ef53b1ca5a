package io.psa4j.crypto;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.Arrays;

/**
 * Turns a Thread commissioner's passphrase into the PSKc, which is its J-PAKE password with a
 * border agent.
 *
 * <p>OpenThread's bounds apply, and anything else is an {@code INVALID_ARGUMENT}: in UTF-8 and
 * without ASCII's control characters, a passphrase of 6 to 255 bytes and a network name of at most
 * 16; and an extended PAN ID of 8 bytes.
 */
public final class ThreadPskc {
  private static final int ITERATIONS = 16_384;
  private static final int LENGTH = 16;

  private ThreadPskc() {}

  /** Returns the 16 bytes that a network's dataset holds. They are as secret as the passphrase. */
  public static byte[] compute(char[] passphrase, String networkName, byte[] extendedPanId)
      throws PsaException {
    return derive(PsaCrypto.create(), passphrase, networkName, extendedPanId);
  }

  /** Returns the PSKc as a volatile password for {@link PakeSuite#THREAD} alone. */
  public static PsaKey key(
      PsaCrypto crypto, char[] passphrase, String networkName, byte[] extendedPanId)
      throws PsaException {
    byte[] pskc = derive(crypto, passphrase, networkName, extendedPanId);
    try {
      return crypto.importKey(
          KeyAttributes.of(KeyType.PASSWORD)
              .withUsage(KeyUsage.DERIVE)
              .withAlgorithm(PakeSuite.THREAD.algorithm()),
          pskc);
    } finally {
      Secrets.wipe(pskc);
    }
  }

  private static byte[] derive(
      PsaCrypto crypto, char[] passphrase, String networkName, byte[] extendedPanId)
      throws PsaException {
    if (extendedPanId.length != 8) {
      throw Checks.invalid(
          "Thread needs an extended PAN ID of 8 bytes, not " + extendedPanId.length + ".");
    }
    byte[] name = utf8(networkName.toCharArray(), "network name", 0, 16);
    byte[] password = utf8(passphrase, "passphrase", 6, 255);
    try (DerivationOperation derivation =
        crypto.keyDerivation().setup(Algorithm.PBKDF2_AES_CMAC_PRF_128)) {
      derivation.input(DerivationInput.COST, ITERATIONS);
      derivation.input(DerivationInput.SALT, "Thread".getBytes(US_ASCII));
      derivation.input(DerivationInput.SALT, Buffer.join(extendedPanId, name));
      derivation.input(DerivationInput.PASSWORD, password);
      return derivation.outputBytes(LENGTH);
    } finally {
      Secrets.wipe(password);
    }
  }

  private static byte[] utf8(char[] text, String what, int least, int most) throws PsaException {
    ByteBuffer bytes = ByteBuffer.allocate(most);
    try {
      boolean valid = UTF_8.newEncoder().encode(CharBuffer.wrap(text), bytes, true).isUnderflow();
      for (char c : text) {
        valid &= c >= ' ';
        valid &= c != 0x7f;
      }
      if (!valid || bytes.position() < least) {
        throw Checks.invalid(
            "Thread forbids this "
                + what
                + ". Use text of "
                + least
                + " to "
                + most
                + " bytes in UTF-8, without control characters.");
      }
      return Arrays.copyOf(bytes.array(), bytes.position());
    } finally {
      Secrets.wipe(bytes.array());
    }
  }
}
