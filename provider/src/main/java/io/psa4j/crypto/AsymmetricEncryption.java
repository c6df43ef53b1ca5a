package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import javax.crypto.BadPaddingException;

/** RSA encryption. Only OAEP takes a label; with PKCS#1 v1.5 it must be empty. */
public final class AsymmetricEncryption {
  private final Drivers drivers;

  AsymmetricEncryption(Drivers drivers) {
    this.drivers = drivers;
  }

  /**
   * Encrypts a short message: {@code psa_asymmetric_encrypt}.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} if it is too long for the key
   */
  public byte[] encrypt(PsaKey key, Algorithm algorithm, byte[] plaintext, byte[] label)
      throws PsaException {
    Primitive.Encryptor encryptor = encryptor(KeySlot.of(key), algorithm);
    checkLabel(algorithm, label);
    int room = room(key.attributes(), algorithm);
    if (plaintext.length > room) {
      throw Checks.invalid(
          algorithm
              + " can encrypt at most "
              + room
              + " bytes with this key. Encrypt a key, and the data with that.");
    }
    return Drivers.call(() -> encryptor.encrypt(plaintext, label));
  }

  /**
   * Decrypts a message: {@code psa_asymmetric_decrypt}. With PKCS#1 v1.5, a peer who can tell
   * whether this failed can decrypt other messages.
   *
   * @throws PsaException {@code INVALID_PADDING} for any ciphertext of the right length that does
   *     not decrypt
   */
  public byte[] decrypt(PsaKey key, Algorithm algorithm, byte[] ciphertext, byte[] label)
      throws PsaException {
    Primitive.Decryptor decryptor = decryptor(KeySlot.of(key), algorithm);
    checkLabel(algorithm, label);
    int length = SignatureRules.length(key.attributes());
    if (ciphertext.length != length) {
      throw Checks.invalid(
          "A ciphertext for this key has " + length + " bytes, not " + ciphertext.length + ".");
    }
    return Drivers.call(
        () -> {
          try {
            return decryptor.decrypt(ciphertext, label);
          } catch (BadPaddingException e) {
            throw Checks.undecryptable();
          }
        });
  }

  Primitive.Encryptor encryptor(KeySlot key, Algorithm algorithm) throws PsaException {
    return key.use(
        drivers,
        Primitive.Encryptor.class,
        KeyUsage.ENCRYPT,
        algorithm,
        AsymmetricEncryption::room);
  }

  Primitive.Decryptor decryptor(KeySlot key, Algorithm algorithm) throws PsaException {
    return key.use(
        drivers,
        Primitive.Decryptor.class,
        KeyUsage.DECRYPT,
        algorithm,
        (k, a) -> Checks.fits(room(k, a) >= 0 && k.type().isKeyPair(), k, a));
  }

  /** Returns the longest plaintext, and refuses a key that does not fit. */
  static int room(KeyAttributes key, Algorithm algorithm) throws PsaException {
    boolean oaep =
        Checks.scheme(algorithm, Algorithm.Category.ASYMMETRIC_ENCRYPTION)
            != Scheme.RSA_PKCS1V15_CRYPT;
    int room =
        (key.bits() + 7) / 8
            - (oaep ? 2 * Checks.hash(algorithm).length() + 2 : SignatureRules.PKCS1_PADDING);
    Checks.fits(key.type().publicKey().equals(KeyType.RSA_PUBLIC_KEY) && room >= 0, key, algorithm);
    return room;
  }

  private static void checkLabel(Algorithm algorithm, byte[] label) throws PsaException {
    if (label.length > 0 && algorithm.equals(Algorithm.RSA_PKCS1V15_CRYPT)) {
      throw Checks.invalid(algorithm + " takes no label. Leave it empty.");
    }
  }
}
