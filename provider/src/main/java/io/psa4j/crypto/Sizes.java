package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.format.KeyFormat;
import io.psa4j.internal.key.Policy;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;

/**
 * The output-size queries. Results here are returned arrays, so these serve only those who lay out
 * messages. A key is described by its type and size; one that does not fit is refused as it would
 * be by the operation.
 */
public final class Sizes {
  private Sizes() {}

  /** Answers {@code PSA_HASH_LENGTH}, for a hash or an algorithm that uses one. */
  public static int hashLength(Algorithm algorithm) throws PsaException {
    return Checks.hash(algorithm).length();
  }

  /** Answers {@code PSA_HASH_BLOCK_LENGTH}. */
  public static int hashBlockLength(Algorithm algorithm) throws PsaException {
    return Checks.hash(algorithm).blockLength();
  }

  /** Answers {@code PSA_HASH_SUSPEND_OUTPUT_SIZE}: the longest suspended state. */
  public static int hashSuspendSize(Algorithm algorithm) throws PsaException {
    HashFunction hash = Checks.hash(algorithm);
    return Hashes.suspendedLength(hash, hash.blockLength() - 1);
  }

  /** Answers {@code PSA_MAC_LENGTH}. */
  public static int macLength(KeyAttributes key, Algorithm algorithm) throws PsaException {
    Macs.fit(key, algorithm);
    return Policy.tagLength(key.type(), algorithm);
  }

  /** Answers {@code PSA_BLOCK_CIPHER_BLOCK_LENGTH}: 1 for a stream cipher. */
  public static int blockLength(KeyType type) throws PsaException {
    if ((type.code() & 0x7000) != 0x2000) {
      throw Checks.invalid(type + " is not the type of a cipher's key.");
    }
    return 1 << ((type.code() >> 8) & 7);
  }

  /** Answers {@code PSA_CIPHER_IV_LENGTH}. */
  public static int cipherIvLength(KeyAttributes key, Algorithm algorithm) throws PsaException {
    return CipherMode.of(key, algorithm).ivLength();
  }

  /** Answers {@code PSA_CIPHER_ENCRYPT_OUTPUT_SIZE} exactly, the IV included. */
  public static long cipherEncryptSize(KeyAttributes key, Algorithm algorithm, long plaintext)
      throws PsaException {
    Checks.notNegative(plaintext);
    CipherMode mode = CipherMode.of(key, algorithm);
    return mode.ivLength()
        + plaintext
        + (mode.padded() ? mode.unit() - plaintext % mode.unit() : 0);
  }

  /** Answers {@code PSA_CIPHER_DECRYPT_OUTPUT_SIZE}: the most that an IV and a ciphertext give. */
  public static long cipherDecryptSize(KeyAttributes key, Algorithm algorithm, long input)
      throws PsaException {
    Checks.notNegative(input);
    return Math.max(0, input - cipherIvLength(key, algorithm));
  }

  /** Answers {@code PSA_AEAD_TAG_LENGTH}, which is all that encryption adds. */
  public static int aeadTagLength(Algorithm algorithm) throws PsaException {
    return AeadMode.of(algorithm).tagLength();
  }

  /** Answers {@code PSA_AEAD_NONCE_LENGTH}. */
  public static int aeadNonceLength(Algorithm algorithm) throws PsaException {
    return AeadMode.of(algorithm).nonceLength();
  }

  /** Answers {@code PSA_SIGN_OUTPUT_SIZE} exactly. */
  public static int signatureLength(KeyAttributes key, Algorithm algorithm) throws PsaException {
    boolean hashesOnly =
        algorithm.equals(Algorithm.ECDSA_ANY) || algorithm.equals(Algorithm.RSA_PKCS1V15_SIGN_RAW);
    KeyAttributes pair = checked(key.withType(key.type().keyPair()));
    SignatureRules.fit(pair, hashesOnly ? KeyUsage.SIGN_HASH : KeyUsage.SIGN_MESSAGE, algorithm);
    return SignatureRules.length(pair);
  }

  /** Answers {@code PSA_ASYMMETRIC_ENCRYPT_OUTPUT_SIZE} exactly. */
  public static int asymmetricCiphertextLength(KeyAttributes key, Algorithm algorithm)
      throws PsaException {
    AsymmetricEncryption.room(checked(key), algorithm);
    return SignatureRules.length(key);
  }

  /** Answers {@code PSA_ASYMMETRIC_DECRYPT_OUTPUT_SIZE}: the longest plaintext. */
  public static int asymmetricPlaintextSize(KeyAttributes key, Algorithm algorithm)
      throws PsaException {
    return AsymmetricEncryption.room(checked(key), algorithm);
  }

  /** Answers {@code PSA_RAW_KEY_AGREEMENT_OUTPUT_SIZE} exactly. */
  public static int agreementLength(KeyAttributes key) throws PsaException {
    return KeyAgreements.secretLength(
        checked(key), key.type().dhFamily().isPresent() ? Algorithm.FFDH : Algorithm.ECDH);
  }

  /** Answers {@code PSA_ENCAPSULATE_CIPHERTEXT_SIZE} exactly. */
  public static int encapsulationLength(KeyAttributes key, Algorithm algorithm)
      throws PsaException {
    return KeyEncapsulations.ciphertextLength(checked(key), algorithm);
  }

  /** Answers {@code PSA_EXPORT_KEY_OUTPUT_SIZE}: exactly, but for RSA, where it is the most. */
  public static int exportSize(KeyAttributes key) throws PsaException {
    return KeyFormat.of(key.type()).exportLength(checked(key));
  }

  /** Answers {@code PSA_EXPORT_PUBLIC_KEY_OUTPUT_SIZE}, as {@link #exportSize} does. */
  public static int exportPublicKeySize(KeyAttributes key) throws PsaException {
    if (!key.type().isAsymmetric()) {
      throw Checks.invalid("A key of type " + key.type() + " has no public key.");
    }
    return exportSize(key.withType(key.type().publicKey()));
  }

  /** Answers {@code PSA_WRAP_KEY_OUTPUT_SIZE} for KW and KWP, as {@link #exportSize} does. */
  public static int wrapSize(KeyAttributes wrapped) throws PsaException {
    return ((exportSize(wrapped) + KeyWraps.SEMIBLOCK - 1) / KeyWraps.SEMIBLOCK + 1)
        * KeyWraps.SEMIBLOCK;
  }

  private static KeyAttributes checked(KeyAttributes key) throws PsaException {
    KeyFormat.of(key.type()).checkSize(key.type(), key.bits());
    return key;
  }
}
