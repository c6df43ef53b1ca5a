package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.INVALID_SIGNATURE;
import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Bytes.flipped;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.atMost;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.DECRYPT;
import static io.psa4j.keys.KeyUsage.ENCRYPT;
import static io.psa4j.keys.KeyUsage.SIGN_HASH;
import static io.psa4j.keys.KeyUsage.SIGN_MESSAGE;
import static io.psa4j.keys.KeyUsage.VERIFY_HASH;
import static io.psa4j.keys.KeyUsage.VERIFY_MESSAGE;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.Signatures;
import io.psa4j.crypto.Sizes;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;

/** The test functions on signatures and on asymmetric encryption. */
final class AsymmetricFunctions {
  /** Whether the input is a hash or a message. */
  private enum Form {
    HASH(SIGN_HASH, VERIFY_HASH),
    MESSAGE(SIGN_MESSAGE, VERIFY_MESSAGE);

    private final KeyUsage signing;
    private final KeyUsage verifying;

    Form(KeyUsage signing, KeyUsage verifying) {
      this.signing = signing;
      this.verifying = verifying;
    }

    byte[] sign(Trial t, Material material, Algorithm algorithm, byte[] input, int size, int status)
        throws PsaException {
      PsaKey key = material.load(t, algorithm, signing);
      Signatures signatures = t.crypto().signature();
      byte[] result =
          t.attempt(
              status,
              () -> {
                byte[] signature =
                    this == HASH
                        ? signatures.signHash(key, algorithm, input)
                        : signatures.signMessage(key, algorithm, input);
                same(Sizes.signatureLength(key.attributes(), algorithm), signature.length);
                return t.into(size, signature);
              });
      return result == null ? EMPTY : result;
    }

    void verify(
        Trial t, Material material, Algorithm algorithm, byte[] input, byte[] signature, int status)
        throws PsaException {
      PsaKey key = material.load(t, algorithm, verifying);
      Signatures signatures = t.crypto().signature();
      t.expect(
          status,
          this == HASH
              ? () -> signatures.verifyHash(key, algorithm, input, signature)
              : () -> signatures.verifyMessage(key, algorithm, input, signature));
    }

    void roundTrip(Trial t, Material material, Algorithm algorithm, byte[] input)
        throws PsaException {
      byte[] signature = sign(t, material, algorithm, input, ANY_SIZE, SUCCESS);
      verify(t, material, algorithm, input, signature, SUCCESS);
      if (input.length > 0) {
        verify(t, material, algorithm, flipped(input, 0), signature, INVALID_SIGNATURE.code());
      }
    }
  }

  private static final int ANY_SIZE = Integer.MAX_VALUE;

  private AsymmetricFunctions() {}

  static void signatureSize(Trial t, KeyType type, int bits, Algorithm algorithm, int size)
      throws PsaException {
    same(size, Sizes.signatureLength(KeyAttributes.of(type, bits), algorithm));
  }

  static void signHashDeterministic(
      Trial t, Material key, Algorithm algorithm, byte[] hash, byte[] signature)
      throws PsaException {
    same(signature, Form.HASH.sign(t, key, algorithm, hash, ANY_SIZE, SUCCESS));
  }

  static void signMessageDeterministic(
      Trial t, Material key, Algorithm algorithm, byte[] message, byte[] signature)
      throws PsaException {
    same(signature, Form.MESSAGE.sign(t, key, algorithm, message, ANY_SIZE, SUCCESS));
  }

  static void signHashFail(
      Trial t, Material key, Algorithm algorithm, byte[] hash, int size, int status)
      throws PsaException {
    Form.HASH.sign(t, key, algorithm, hash, size, status);
  }

  static void signMessageFail(
      Trial t, Material key, Algorithm algorithm, byte[] message, int size, int status)
      throws PsaException {
    Form.MESSAGE.sign(t, key, algorithm, message, size, status);
  }

  static void signVerifyHash(Trial t, Material key, Algorithm algorithm, byte[] hash)
      throws PsaException {
    Form.HASH.roundTrip(t, key, algorithm, hash);
  }

  static void signVerifyMessage(Trial t, Material key, Algorithm algorithm, byte[] message)
      throws PsaException {
    Form.MESSAGE.roundTrip(t, key, algorithm, message);
  }

  static void verifyHash(Trial t, Material key, Algorithm algorithm, byte[] hash, byte[] signature)
      throws PsaException {
    Form.HASH.verify(t, key, algorithm, hash, signature, SUCCESS);
  }

  static void verifyMessage(
      Trial t, Material key, Algorithm algorithm, byte[] message, byte[] signature)
      throws PsaException {
    Form.MESSAGE.verify(t, key, algorithm, message, signature, SUCCESS);
  }

  static void verifyHashFail(
      Trial t, Material key, Algorithm algorithm, byte[] hash, byte[] signature, int status)
      throws PsaException {
    Form.HASH.verify(t, key, algorithm, hash, signature, status);
  }

  static void verifyMessageFail(
      Trial t, Material key, Algorithm algorithm, byte[] message, byte[] signature, int status)
      throws PsaException {
    Form.MESSAGE.verify(t, key, algorithm, message, signature, status);
  }

  static void signFail(Trial t, Material key, Algorithm algorithm, boolean privateOnly, int status)
      throws PsaException {
    Form.HASH.sign(t, key, algorithm, new byte[1], ANY_SIZE, status);
    InterruptibleFunctions.Job job = new InterruptibleFunctions.Job(key, algorithm, new byte[1]);
    t.attempt(status, job.signing(t));
    if (!privateOnly) {
      Form.HASH.verify(t, key, algorithm, new byte[1], new byte[64], status);
      t.attempt(status, job.verifying(t, new byte[64]));
    }
  }

  static void asymmetricEncrypt(
      Trial t,
      Material material,
      Algorithm algorithm,
      byte[] input,
      byte[] label,
      int length,
      int status)
      throws PsaException {
    PsaKey key = material.load(t, algorithm, ENCRYPT);
    if (t.expect(
        status,
        () -> same(length, t.crypto().asymmetric().encrypt(key, algorithm, input, label).length))) {
      same(length, Sizes.asymmetricCiphertextLength(key.attributes(), algorithm));
    }
  }

  static void asymmetricEncryptDecrypt(
      Trial t, Material material, Algorithm algorithm, byte[] input, byte[] label)
      throws PsaException {
    asymmetricDecrypt(
        t,
        material,
        algorithm,
        t.crypto()
            .asymmetric()
            .encrypt(material.load(t, algorithm, ENCRYPT), algorithm, input, label),
        label,
        input);
  }

  static void asymmetricDecrypt(
      Trial t, Material material, Algorithm algorithm, byte[] input, byte[] label, byte[] plaintext)
      throws PsaException {
    PsaKey key = material.load(t, algorithm, DECRYPT);
    same(plaintext, t.crypto().asymmetric().decrypt(key, algorithm, input, label));
    atMost(Sizes.asymmetricPlaintextSize(key.attributes(), algorithm), plaintext.length);
  }

  static void asymmetricDecryptFail(
      Trial t,
      Material material,
      Algorithm algorithm,
      byte[] input,
      byte[] label,
      int size,
      int status)
      throws PsaException {
    PsaKey key = material.load(t, algorithm, DECRYPT);
    t.expect(
        status, () -> t.into(size, t.crypto().asymmetric().decrypt(key, algorithm, input, label)));
  }
}
