package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.BAD_STATE;
import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Bytes.join;
import static io.psa4j.conformance.vectors.Bytes.slice;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.DECRYPT;
import static io.psa4j.keys.KeyUsage.ENCRYPT;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Bytes;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.AeadOperation;
import io.psa4j.crypto.Sizes;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The test functions on what an AEAD computes. */
final class AeadFunctions {
  /** When the lengths are stated. */
  enum Lengths {
    DO_NOT_SET_LENGTHS,
    SET_LENGTHS_BEFORE_NONCE,
    SET_LENGTHS_AFTER_NONCE
  }

  /** The nonce, the associated data and the input. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Message(byte[] nonce, byte[] data, byte[] input) {}

  private AeadFunctions() {}

  private static AeadOperation setup(
      Trial t, Material material, Algorithm algorithm, KeyUsage direction) throws PsaException {
    PsaKey key = material.load(t, algorithm, direction);
    return direction == ENCRYPT
        ? t.crypto().aead().encryptSetup(key, algorithm)
        : t.crypto().aead().decryptSetup(key, algorithm);
  }

  /** Sets the nonce, and the lengths if and when they are asked for. */
  private static void begin(
      Trial t, AeadOperation operation, Lengths when, byte[] nonce, int data, int input)
      throws PsaException {
    // Mbed TLS takes the lengths after the nonce too. The specification wants them before it.
    if (when == Lengths.SET_LENGTHS_AFTER_NONCE) {
      t.accept(Rule.LENGTHS_FIRST);
    }
    if (when != Lengths.DO_NOT_SET_LENGTHS) {
      operation.setLengths(data, input);
    }
    operation.setNonce(nonce);
  }

  static void aeadEncrypt(Trial t, Material material, Algorithm algorithm, Message m, byte[] sealed)
      throws PsaException {
    same(
        sealed,
        t.crypto()
            .aead()
            .encrypt(material.load(t, algorithm, ENCRYPT), algorithm, m.nonce, m.data, m.input));
    same(sealed.length - m.input.length, Sizes.aeadTagLength(algorithm));
  }

  static void aeadDecrypt(
      Trial t, Material material, Algorithm algorithm, Message m, byte[] plaintext, int status)
      throws PsaException {
    PsaKey key = material.load(t, algorithm, DECRYPT);
    if (t.expect(
        status,
        () ->
            same(plaintext, t.crypto().aead().decrypt(key, algorithm, m.nonce, m.data, m.input)))) {
      same(m.input.length - plaintext.length, Sizes.aeadTagLength(algorithm));
    }
  }

  static void aeadEncryptDecrypt(
      Trial t, Material material, Algorithm algorithm, Message m, int status) throws PsaException {
    PsaKey key = material.load(t, algorithm, ENCRYPT);
    byte[] sealed =
        t.attempt(
            status, () -> t.crypto().aead().encrypt(key, algorithm, m.nonce, m.data, m.input));
    if (sealed != null) {
      aeadDecrypt(t, material, algorithm, new Message(m.nonce, m.data, sealed), m.input, SUCCESS);
    }
  }

  static void aeadMultipartEncrypt(
      Trial t, Material material, Algorithm algorithm, Message m, boolean setLengths, byte[] output)
      throws PsaException {
    everySplit(t, material.load(t, algorithm, ENCRYPT), m, null, setLengths, output);
  }

  static void aeadMultipartDecrypt(
      Trial t, Material material, Algorithm algorithm, Message m, boolean setLengths, byte[] output)
      throws PsaException {
    int end = m.input.length - Sizes.aeadTagLength(algorithm);
    everySplit(
        t,
        material.load(t, algorithm, DECRYPT),
        new Message(m.nonce, m.data, slice(m.input, 0, end)),
        slice(m.input, end, m.input.length),
        setLengths,
        output);
  }

  /** Gives the data, then the input, in pieces of every length. Only a decryption has a tag. */
  private static void everySplit(
      Trial t, PsaKey key, Message m, byte @Nullable [] tag, boolean setLengths, byte[] expected)
      throws PsaException {
    Algorithm algorithm = key.attributes().algorithm();
    for (boolean splitData : List.of(true, false)) {
      for (int length = 1; length <= Math.max(1, (splitData ? m.data : m.input).length); length++) {
        for (boolean withEmpty : List.of(false, true)) {
          AeadOperation operation =
              tag == null
                  ? t.crypto().aead().encryptSetup(key, algorithm)
                  : t.crypto().aead().decryptSetup(key, algorithm);
          Lengths when =
              !setLengths
                  ? Lengths.DO_NOT_SET_LENGTHS
                  : length % 2 == 0
                      ? Lengths.SET_LENGTHS_BEFORE_NONCE
                      : Lengths.SET_LENGTHS_AFTER_NONCE;
          begin(t, operation, when, m.nonce, m.data.length, m.input.length);
          for (byte[] piece :
              splitData ? Bytes.pieces(m.data, length, withEmpty) : List.of(m.data)) {
            operation.updateAssociatedData(piece);
          }
          byte[] output = EMPTY;
          for (byte[] piece :
              splitData ? List.of(m.input) : Bytes.pieces(m.input, length, withEmpty)) {
            output = join(output, operation.update(piece));
          }
          same(expected, join(output, tag == null ? operation.finish() : operation.verify(tag)));
        }
      }
    }
  }

  /** Ends an encryption, and checks it against the one in a single call. */
  private static byte[] finish(
      Trial t, AeadOperation operation, Material material, Algorithm algorithm, Message m)
      throws PsaException {
    operation.updateAssociatedData(m.data);
    byte[] sealed = join(operation.update(m.input), operation.finish());
    aeadEncrypt(t, material, algorithm, m, sealed);
    return sealed;
  }

  static void aeadMultipartGenerateNonce(
      Trial t,
      Material material,
      Algorithm algorithm,
      int size,
      int length,
      byte[] data,
      byte[] input,
      int status)
      throws PsaException {
    AeadOperation operation = setup(t, material, algorithm, ENCRYPT);
    t.accept(Rule.LENGTHS_FIRST);
    operation.setLengths(data.length, input.length);
    byte[] nonce = operation.generateNonce();
    same(Sizes.aeadNonceLength(algorithm), nonce.length);
    same(length, t.expect(status, () -> t.into(size, nonce)) ? nonce.length : 0);
    finish(t, operation, material, algorithm, new Message(nonce, data, input));
  }

  static void aeadMultipartSetNonce(
      Trial t,
      Material material,
      Algorithm algorithm,
      int length,
      Lengths when,
      byte[] data,
      byte[] input,
      int status)
      throws PsaException {
    AeadOperation operation = setup(t, material, algorithm, ENCRYPT);
    byte[] nonce = new byte[Math.max(0, length)];
    // CCM without lengths is refused at the nonce, and in Mbed TLS only at the next call.
    boolean early =
        algorithm.withFullTag().equals(Algorithm.CCM)
            && when == Lengths.DO_NOT_SET_LENGTHS
            && status == SUCCESS;
    if (t.expect(
        t.instead(status, Rule.LENGTHS_FIRST, early, BAD_STATE.code()),
        () -> begin(t, operation, when, nonce, data.length, input.length))) {
      finish(t, operation, material, algorithm, new Message(nonce, data, input));
    } else {
      t.refuses(BAD_STATE, () -> operation.updateAssociatedData(data));
    }
  }

  private static byte[] sealed(
      Trial t, Material material, Algorithm algorithm, Message m, Lengths when)
      throws PsaException {
    AeadOperation operation = setup(t, material, algorithm, ENCRYPT);
    begin(t, operation, when, m.nonce, m.data.length, m.input.length);
    return finish(t, operation, material, algorithm, m);
  }

  static void aeadMultipartUpdateBufferTest(
      Trial t, Material material, Algorithm algorithm, int size, Message m, int status)
      throws PsaException {
    byte[] sealed = sealed(t, material, algorithm, m, Lengths.SET_LENGTHS_BEFORE_NONCE);
    t.expect(
        status,
        () -> t.into(size, slice(sealed, 0, sealed.length - Sizes.aeadTagLength(algorithm))));
  }

  /** Mbed TLS holds back no ciphertext, so that the size of its buffer decides nothing. */
  static void aeadMultipartFinishBufferTest(
      Trial t,
      Material material,
      Algorithm algorithm,
      int unusedSize,
      int tagSize,
      Message m,
      int status)
      throws PsaException {
    byte[] sealed = sealed(t, material, algorithm, m, Lengths.SET_LENGTHS_AFTER_NONCE);
    t.expect(status, () -> t.into(tagSize, slice(sealed, m.input.length, sealed.length)));
  }

  static void aeadMultipartVerify(
      Trial t,
      Material material,
      Algorithm algorithm,
      Message m,
      byte[] tag,
      boolean useTag,
      int setupStatus,
      int status)
      throws PsaException {
    AeadOperation operation = t.attempt(setupStatus, () -> setup(t, material, algorithm, DECRYPT));
    if (operation != null) {
      begin(t, operation, Lengths.SET_LENGTHS_AFTER_NONCE, m.nonce, m.data.length, m.input.length);
      operation.updateAssociatedData(m.data);
      operation.update(m.input);
      t.expect(status, () -> operation.verify(useTag ? tag : EMPTY));
    }
  }

  static void aeadMultipartSetup(Trial t, Material material, Algorithm algorithm, int status)
      throws PsaException {
    PsaKey key = material.load(t, algorithm, ENCRYPT, DECRYPT);
    t.expect(status, () -> t.crypto().aead().encryptSetup(key, algorithm).close());
    t.expect(status, () -> t.crypto().aead().decryptSetup(key, algorithm).close());
  }
}
