package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.BAD_STATE;
import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Bytes.join;
import static io.psa4j.conformance.vectors.Bytes.slice;
import static io.psa4j.conformance.vectors.Checks.atMost;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.DECRYPT;
import static io.psa4j.keys.KeyUsage.ENCRYPT;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.CipherOperation;
import io.psa4j.crypto.Ciphers;
import io.psa4j.crypto.Sizes;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.util.List;

/** The test functions on unauthenticated ciphers. */
final class CipherFunctions {
  /** An algorithm and a key for it. */
  record Keyed(Algorithm algorithm, Material material) {
    PsaKey load(Trial t) throws PsaException {
      return material.load(t, algorithm, ENCRYPT, DECRYPT);
    }

    CipherOperation start(Trial t, KeyUsage direction, byte[] iv) throws PsaException {
      PsaKey key = material.load(t, algorithm, direction);
      Ciphers ciphers = t.crypto().cipher();
      CipherOperation operation =
          direction == ENCRYPT
              ? ciphers.encryptSetup(key, algorithm)
              : ciphers.decryptSetup(key, algorithm);
      if (iv.length > 0) {
        operation.setIv(iv);
      }
      return operation;
    }
  }

  /** Where the input is cut, and how much output each of the two pieces gives. */
  record Split(int at, int firstOutput, int secondOutput) {}

  private static final byte[] BLOCK = new byte[16];
  private static final Keyed CBC = new Keyed(Algorithm.CBC_PKCS7, new Material(KeyType.AES, BLOCK));
  private static final States.Step<CipherOperation> SET_IV = op -> op.setIv(BLOCK);
  private static final States.Step<CipherOperation> GENERATE_IV = CipherOperation::generateIv;
  private static final States.Step<CipherOperation> UPDATE = op -> op.update(BLOCK);
  private static final States.Step<CipherOperation> FINISH = CipherOperation::finish;

  private CipherFunctions() {}

  private static byte[] inTwo(CipherOperation operation, byte[] input, int split)
      throws PsaException {
    return join(
        operation.update(input, 0, split),
        operation.update(input, split, input.length - split),
        operation.finish());
  }

  private static byte[] generateIv(CipherOperation operation) throws PsaException {
    return operation.ivLength() == 0 ? EMPTY : operation.generateIv();
  }

  static void cipherSetup(Trial t, Material material, Algorithm algorithm, int status)
      throws PsaException {
    PsaKey key = material.load(t, algorithm, ENCRYPT);
    for (int i = 0; i < 2; i++) {
      t.expect(status, () -> t.crypto().cipher().encryptSetup(key, algorithm).close());
    }
  }

  static void cipherBadKey(Trial t, Keyed keyed) throws PsaException {
    PsaKey key = keyed.load(t);
    t.refuses(
        INVALID_ARGUMENT, () -> Sizes.cipherEncryptSize(key.attributes(), keyed.algorithm, 16));
    t.refuses(INVALID_ARGUMENT, () -> t.crypto().cipher().encryptSetup(key, keyed.algorithm));
  }

  static void cipherOperationInit(Trial t) throws PsaException {
    States.inactiveAfter(
        t,
        () -> CBC.start(t, ENCRYPT, EMPTY),
        CipherOperation::close,
        List.of(SET_IV, GENERATE_IV, UPDATE, FINISH));
  }

  static void cipherBadOrder(Trial t) throws PsaException {
    cipherOperationInit(t);
    for (List<States.Step<CipherOperation>> steps :
        List.of(
            List.of(GENERATE_IV, GENERATE_IV),
            List.of(SET_IV, GENERATE_IV),
            List.of(SET_IV, SET_IV),
            List.of(GENERATE_IV, SET_IV),
            List.of(UPDATE),
            List.of(FINISH),
            List.of(SET_IV, FINISH, UPDATE),
            List.of(SET_IV, FINISH, FINISH))) {
      States.lastFails(t, BAD_STATE, () -> CBC.start(t, ENCRYPT, EMPTY), steps);
    }
  }

  /** BAD_STATE in the data stands for a call before psa_crypto_init. */
  private static PsaKey afterInit(Trial t, Keyed keyed, int status) throws PsaException {
    if (status == BAD_STATE.code() && keyed.material.bytes().length == 0) {
      throw Rule.NOT_IN_JAVA.skip();
    }
    return keyed.load(t);
  }

  static void cipherEncryptFail(Trial t, Keyed keyed, byte[] input, int status)
      throws PsaException {
    PsaKey key = afterInit(t, keyed, status);
    t.expect(status, () -> t.crypto().cipher().encrypt(key, keyed.algorithm, input));
    t.expect(
        status,
        () -> {
          CipherOperation operation = keyed.start(t, ENCRYPT, EMPTY);
          generateIv(operation);
          inTwo(operation, input, input.length);
        });
  }

  static void cipherDecryptFail(Trial t, Keyed keyed, byte[] iv, byte[] input, int status)
      throws PsaException {
    PsaKey key = afterInit(t, keyed, status);
    t.expect(status, () -> t.crypto().cipher().decrypt(key, keyed.algorithm, join(iv, input)));
    t.expect(status, () -> inTwo(keyed.start(t, DECRYPT, iv), input, input.length));
  }

  static void cipherEncryptValidateIvLength(
      Trial t, Keyed keyed, byte[] input, int length, int status) throws PsaException {
    CipherOperation operation = keyed.start(t, ENCRYPT, EMPTY);
    if (t.expect(status, () -> operation.setIv(new byte[length]))) {
      same(input, inTwo(keyed.start(t, DECRYPT, new byte[length]), inTwo(operation, input, 0), 0));
    }
  }

  static void cipherAlgWithoutIv(Trial t, Keyed keyed, byte[] plaintext, byte[] ciphertext)
      throws PsaException {
    PsaKey key = keyed.load(t);
    same(
        ciphertext.length,
        Sizes.cipherEncryptSize(key.attributes(), keyed.algorithm, plaintext.length));
    for (KeyUsage direction : List.of(ENCRYPT, DECRYPT)) {
      for (States.Step<CipherOperation> step : List.of(SET_IV, GENERATE_IV)) {
        States.lastFails(t, BAD_STATE, () -> keyed.start(t, direction, EMPTY), List.of(step));
      }
    }
    same(ciphertext, inTwo(keyed.start(t, ENCRYPT, EMPTY), plaintext, plaintext.length));
    same(plaintext, inTwo(keyed.start(t, DECRYPT, EMPTY), ciphertext, ciphertext.length));
    same(ciphertext, t.crypto().cipher().encrypt(key, keyed.algorithm, plaintext));
    cipherDecrypt(t, keyed, EMPTY, ciphertext, plaintext);
  }

  private static byte[] encrypt(Trial t, Keyed keyed, byte[] input) throws PsaException {
    PsaKey key = keyed.load(t);
    byte[] output = t.crypto().cipher().encrypt(key, keyed.algorithm, input);
    same(Sizes.cipherEncryptSize(key.attributes(), keyed.algorithm, input.length), output.length);
    return output;
  }

  static void cipherEncryptValidation(Trial t, Keyed keyed, byte[] input) throws PsaException {
    byte[] whole = encrypt(t, keyed, input);
    byte[] iv = slice(whole, 0, Sizes.cipherIvLength(keyed.load(t).attributes(), keyed.algorithm));
    same(whole, join(iv, inTwo(keyed.start(t, ENCRYPT, iv), input, input.length)));
  }

  static void cipherDecrypt(Trial t, Keyed keyed, byte[] iv, byte[] input, byte[] plaintext)
      throws PsaException {
    PsaKey key = keyed.load(t);
    same(plaintext, t.crypto().cipher().decrypt(key, keyed.algorithm, join(iv, input)));
    atMost(
        Sizes.cipherDecryptSize(key.attributes(), keyed.algorithm, iv.length + input.length),
        plaintext.length);
  }

  static void cipherVerifyOutput(Trial t, Keyed keyed, byte[] input) throws PsaException {
    cipherDecrypt(t, keyed, EMPTY, encrypt(t, keyed, input), input);
  }

  static void cipherVerifyOutputMultipart(Trial t, Keyed keyed, byte[] input, int split)
      throws PsaException {
    CipherOperation encryption = keyed.start(t, ENCRYPT, EMPTY);
    byte[] iv = generateIv(encryption);
    same(input, inTwo(keyed.start(t, DECRYPT, iv), inTwo(encryption, input, split), split));
  }

  static void cipherEncryptMultipart(
      Trial t, Keyed keyed, byte[] iv, byte[] input, Split split, byte[] output, int status)
      throws PsaException {
    multipart(t, keyed.start(t, ENCRYPT, iv), input, split, output, status);
  }

  static void cipherDecryptMultipart(
      Trial t, Keyed keyed, byte[] iv, byte[] input, Split split, byte[] output, int status)
      throws PsaException {
    multipart(t, keyed.start(t, DECRYPT, iv), input, split, output, status);
  }

  private static void multipart(
      Trial t, CipherOperation operation, byte[] input, Split split, byte[] output, int status)
      throws PsaException {
    byte[] first = operation.update(input, 0, split.at);
    same(split.firstOutput, first.length);
    byte[] second = EMPTY;
    if (split.at < input.length) {
      second = operation.update(input, split.at, input.length - split.at);
      same(split.secondOutput, second.length);
    }
    byte[] last = t.attempt(status, operation::finish);
    if (last != null) {
      same(output, join(first, second, last));
    }
  }
}
