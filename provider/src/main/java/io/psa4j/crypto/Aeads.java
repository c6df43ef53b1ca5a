package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.spec.Fields;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;

/**
 * Authenticated encryption with associated data. The tag follows the ciphertext. A nonce must never
 * be used twice with one key.
 */
public final class Aeads {

  private final Drivers drivers;

  Aeads(Drivers drivers) {
    this.drivers = drivers;
  }

  /** Returns the ciphertext and its tag: {@code psa_aead_encrypt}. */
  public byte[] encrypt(
      PsaKey key, Algorithm algorithm, byte[] nonce, byte[] associatedData, byte[] plaintext)
      throws PsaException {
    return whole(encryptSetup(key, algorithm), nonce, associatedData, plaintext, plaintext.length);
  }

  /**
   * Returns the plaintext of a ciphertext and its tag: {@code psa_aead_decrypt}.
   *
   * @throws PsaException {@code INVALID_SIGNATURE} if anything was changed
   */
  public byte[] decrypt(
      PsaKey key, Algorithm algorithm, byte[] nonce, byte[] associatedData, byte[] ciphertext)
      throws PsaException {
    AeadOperation operation = decryptSetup(key, algorithm);
    int length = Math.max(0, ciphertext.length - Fields.length(algorithm.code()));
    return whole(operation, nonce, associatedData, ciphertext, length);
  }

  private static byte[] whole(
      AeadOperation operation,
      byte[] nonce,
      byte[] associatedData,
      byte[] input,
      int plaintextLength)
      throws PsaException {
    operation.setLengths(associatedData.length, plaintextLength);
    operation.setNonce(nonce);
    operation.updateAssociatedData(associatedData);
    return operation.finish(input, 0, input.length);
  }

  /** Starts encrypting in several parts: {@code psa_aead_encrypt_setup}. */
  public AeadOperation encryptSetup(PsaKey key, Algorithm algorithm) throws PsaException {
    return setup(KeySlot.of(key), KeyUsage.ENCRYPT, algorithm);
  }

  /** Starts decrypting in several parts: {@code psa_aead_decrypt_setup}. */
  public AeadOperation decryptSetup(PsaKey key, Algorithm algorithm) throws PsaException {
    return setup(KeySlot.of(key), KeyUsage.DECRYPT, algorithm);
  }

  AeadOperation setup(KeySlot key, KeyUsage usage, Algorithm algorithm) throws PsaException {
    Primitive.Aead aead = key.use(drivers, Primitive.Aead.class, usage, algorithm, AeadMode::fit);
    return new AeadOperation(this, key, aead, AeadMode.of(algorithm), usage == KeyUsage.ENCRYPT);
  }

  Primitive.BulkAead bulk(KeySlot key, AeadMode mode, boolean encrypting) throws PsaException {
    return key.use(
        drivers,
        Primitive.BulkAead.class,
        encrypting ? KeyUsage.ENCRYPT : KeyUsage.DECRYPT,
        mode.scheme() == Scheme.GCM ? Algorithm.GCM : Algorithm.CHACHA20_POLY1305,
        AeadMode::fit);
  }
}
