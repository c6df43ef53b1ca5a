package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Turns a Matter setup passcode into SPAKE2+ keys.
 *
 * <p>Matter's bounds apply, and anything else is an {@code INVALID_ARGUMENT}: a passcode from 1 to
 * 99999998 that is not one digit repeated, 12345678 or 87654321; a salt of 16 to 32 bytes; and
 * 1,000 to 100,000 iterations.
 */
public final class MatterPasscode {
  private MatterPasscode() {}

  /**
   * Returns the 97 bytes, w0 and L, that a device keeps. They let a thief search for the passcode.
   */
  public static byte[] verifier(int passcode, byte[] salt, int iterations) throws PsaException {
    PsaCrypto crypto = PsaCrypto.create();
    PsaKey pair = keyPair(crypto, passcode, salt, iterations);
    try {
      return crypto.exportPublicKey(pair);
    } finally {
      crypto.destroyKey(pair);
    }
  }

  /** Returns the commissioner's key: a volatile key pair for {@link PakeSuite#MATTER} alone. */
  public static PsaKey keyPair(PsaCrypto crypto, int passcode, byte[] salt, int iterations)
      throws PsaException {
    if (passcode < 1
        || passcode > 99_999_998
        || passcode % 11_111_111 == 0
        || passcode == 12_345_678
        || passcode == 87_654_321) {
      throw Checks.invalid(
          "Matter forbids this passcode. Use one from 1 to 99999998 that is not one digit repeated,"
              + " nor the digits in order.");
    }
    if (salt.length < 16 || salt.length > 32) {
      throw Checks.invalid("Matter needs a salt of 16 to 32 bytes, not " + salt.length + ".");
    }
    if (iterations < 1_000 || iterations > 100_000) {
      throw Checks.invalid("Matter needs 1000 to 100000 iterations, not " + iterations + ".");
    }
    Algorithm pbkdf2 = Algorithm.pbkdf2Hmac(Algorithm.SHA_256);
    byte[] bytes =
        ByteBuffer.allocate(Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN).putInt(passcode).array();
    PsaKey password =
        crypto.importKey(
            KeyAttributes.of(KeyType.PASSWORD).withUsage(KeyUsage.DERIVE).withAlgorithm(pbkdf2),
            bytes);
    try (DerivationOperation derivation = crypto.keyDerivation().setup(pbkdf2)) {
      derivation.input(DerivationInput.COST, iterations);
      derivation.input(DerivationInput.SALT, salt);
      derivation.input(DerivationInput.PASSWORD, password);
      return derivation.outputKey(
          KeyAttributes.of(KeyType.spake2pKeyPair(EccFamily.SECP_R1), 256)
              .withUsage(KeyUsage.DERIVE)
              .withAlgorithm(Algorithm.SPAKE2P_MATTER));
    } finally {
      Secrets.wipe(bytes);
      crypto.destroyKey(password);
    }
  }
}
