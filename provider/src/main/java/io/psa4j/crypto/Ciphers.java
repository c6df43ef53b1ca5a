package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.util.Arrays;

/**
 * Unauthenticated ciphers. They do not notice a changed ciphertext, so prefer {@link Aeads}
 * wherever a protocol does not ask for one of these.
 */
public final class Ciphers {
  private final Drivers drivers;

  Ciphers(Drivers drivers) {
    this.drivers = drivers;
  }

  /** Returns a random IV followed by the ciphertext: {@code psa_cipher_encrypt}. */
  public byte[] encrypt(PsaKey key, Algorithm algorithm, byte[] plaintext) throws PsaException {
    CipherOperation operation = encryptSetup(key, algorithm);
    byte[] iv = operation.ivLength() == 0 ? new byte[0] : operation.generateIv();
    return Buffer.join(iv, operation.finish(plaintext, 0, plaintext.length));
  }

  /**
   * Decrypts an IV followed by a ciphertext: {@code psa_cipher_decrypt}.
   *
   * @throws PsaException {@code INVALID_PADDING}; {@code INVALID_ARGUMENT} for a wrong length
   */
  public byte[] decrypt(PsaKey key, Algorithm algorithm, byte[] input) throws PsaException {
    CipherOperation operation = decryptSetup(key, algorithm);
    int ivLength = operation.ivLength();
    if (input.length < ivLength) {
      throw Checks.invalid("The input is shorter than its IV of " + ivLength + " bytes.");
    }
    if (ivLength > 0) {
      operation.setIv(Arrays.copyOf(input, ivLength));
    }
    return operation.finish(input, ivLength, input.length - ivLength);
  }

  /** Starts encrypting in several parts: {@code psa_cipher_encrypt_setup}. */
  public CipherOperation encryptSetup(PsaKey key, Algorithm algorithm) throws PsaException {
    return setup(KeySlot.of(key), KeyUsage.ENCRYPT, algorithm);
  }

  /** Starts decrypting in several parts: {@code psa_cipher_decrypt_setup}. */
  public CipherOperation decryptSetup(PsaKey key, Algorithm algorithm) throws PsaException {
    return setup(KeySlot.of(key), KeyUsage.DECRYPT, algorithm);
  }

  CipherOperation setup(KeySlot key, KeyUsage usage, Algorithm algorithm) throws PsaException {
    Primitive.Cipher cipher =
        key.use(drivers, Primitive.Cipher.class, usage, algorithm, CipherMode::of);
    return new CipherOperation(
        key, cipher, CipherMode.of(key.attributes(), algorithm), usage == KeyUsage.ENCRYPT);
  }
}
