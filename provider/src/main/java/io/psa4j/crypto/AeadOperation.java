package io.psa4j.crypto;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.core.KeySlot;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.platform.Primitives;
import java.util.Objects;
import javax.crypto.AEADBadTagException;
import org.jspecify.annotations.Nullable;

/**
 * Authenticated encryption or decryption in several parts: {@code psa_aead_operation_t}.
 *
 * <p>The order is: lengths (which only CCM needs), nonce, associated data, input, finish. A call
 * out of order fails with {@code BAD_STATE}. Decryption holds its input in memory and returns
 * nothing until the tag has been checked.
 */
public final class AeadOperation extends Operation {

  private static final long UNSTATED = -1;

  private final Primitive.Aead aead;
  private final boolean encrypting;
  private final AeadMode mode;
  private final int tagLength;
  private final Buffer ciphertext = new Buffer();

  private Primitive.@Nullable Transform transform;
  private long associatedLength = UNSTATED;
  private long inputLength = UNSTATED;
  private long associatedSeen;
  private long inputSeen;
  private boolean inputStarted;
  private int nonceLength;

  AeadOperation(KeySlot key, Primitive.Aead aead, AeadMode mode, boolean encrypting) {
    super(key);
    this.aead = aead;
    this.encrypting = encrypting;
    this.mode = mode;
    this.tagLength = mode.tagLength();
  }

  /** States the total lengths, before the nonce: {@code psa_aead_set_lengths}. */
  public void setLengths(long associatedData, long plaintext) throws PsaException {
    run(
        () -> {
          require(
              transform == null && inputLength == UNSTATED,
              "the lengths or the nonce are already set");
          Checks.notNegative(Math.min(associatedData, plaintext));
          mode.checkAssociatedLength(associatedData);
          mode.checkLength(plaintext, 0);
          associatedLength = associatedData;
          inputLength = plaintext;
        });
  }

  /** Sets and returns a random nonce, for encryption only: {@code psa_aead_generate_nonce}. */
  public byte[] generateNonce() throws PsaException {
    require(encrypting, "decryption needs the nonce that encryption used");
    byte[] nonce = Primitives.random(mode.nonceLengthFor(inputLength));
    setNonce(nonce);
    return nonce;
  }

  /** Sets the nonce: {@code psa_aead_set_nonce}. */
  public void setNonce(byte[] nonce) throws PsaException {
    run(
        () -> {
          require(transform == null, "the nonce is already set");
          require(
              !mode.needsLengths() || inputLength != UNSTATED,
              "CCM needs setLengths before the nonce");
          mode.checkNonce(nonce.length);
          mode.checkLength(inputLength, nonce.length);
          nonceLength = nonce.length;
          transform = aead.start(encrypting, nonce.clone(), associatedLength, inputLength);
        });
  }

  /** Adds data that is authenticated and not encrypted: {@code psa_aead_update_ad}. */
  public void updateAssociatedData(byte[] piece) throws PsaException {
    updateAssociatedData(piece, 0, piece.length);
  }

  /** Adds data that is authenticated and not encrypted: {@code psa_aead_update_ad}. */
  public void updateAssociatedData(byte[] piece, int offset, int length) throws PsaException {
    Objects.checkFromIndexSize(offset, length, piece.length);
    run(
        () -> {
          Primitive.Transform started = started();
          require(!inputStarted, "associated data must come before the input");
          associatedSeen += length;
          checkLength(associatedSeen, associatedLength, false);
          started.authenticate(piece, offset, length);
        });
  }

  /** Adds input, and returns the output that is ready: {@code psa_aead_update}. */
  public byte[] update(byte[] piece) throws PsaException {
    return update(piece, 0, piece.length);
  }

  /** Adds input, and returns the output that is ready: {@code psa_aead_update}. */
  public byte[] update(byte[] piece, int offset, int length) throws PsaException {
    Objects.checkFromIndexSize(offset, length, piece.length);
    return step(
        () -> {
          Primitive.Transform started = started();
          count(length, false);
          if (encrypting) {
            return started.update(piece, offset, length);
          }
          ciphertext.update(piece, offset, length);
          return new byte[0];
        });
  }

  /**
   * Ends encryption, and returns the rest of the ciphertext and the tag: {@code psa_aead_finish}.
   */
  public byte[] finish() throws PsaException {
    require(encrypting, "decryption ends with verify");
    return finish(new byte[0], 0, 0);
  }

  /**
   * Adds the last input and ends the operation. Encryption returns the rest of the ciphertext and
   * the tag. Decryption takes the end of all its input for the tag, and returns the plaintext.
   *
   * @throws PsaException {@code INVALID_SIGNATURE} if anything was changed
   */
  public byte[] finish(byte[] piece, int offset, int length) throws PsaException {
    Objects.checkFromIndexSize(offset, length, piece.length);
    return last(
        () -> {
          Primitive.Transform started = started();
          if (encrypting) {
            count(length, true);
            return started.finish(piece, offset, length);
          }
          long held = inputSeen;
          if (held + length < tagLength) {
            throw Checks.mismatch("tag");
          }
          count(length - tagLength, true);
          try {
            if (held == 0) {
              return started.finish(piece, offset, length);
            }
            ciphertext.update(piece, offset, length);
            byte[] whole = ciphertext.finish();
            return started.finish(whole, 0, whole.length);
          } catch (AEADBadTagException e) {
            throw Checks.mismatch("tag");
          }
        });
  }

  /**
   * Ends decryption, and returns the plaintext: {@code psa_aead_verify}.
   *
   * @throws PsaException {@code INVALID_SIGNATURE} if anything was changed
   */
  public byte[] verify(byte[] tag) throws PsaException {
    run(
        () -> {
          require(!encrypting, "encryption ends with finish");
          started();
          count(0, true);
          if (tag.length != tagLength) {
            throw Checks.mismatch("tag");
          }
        });
    return finish(tag, 0, tag.length);
  }

  private Primitive.Transform started() throws PsaException {
    require(transform != null, "it has no nonce yet");
    return requireNonNull(transform);
  }

  private void count(int length, boolean complete) throws PsaException {
    inputStarted = true;
    inputSeen += length;
    checkLength(associatedSeen, associatedLength, true);
    checkLength(inputSeen, inputLength, complete);
    mode.checkLength(inputSeen, nonceLength);
    mode.checkSupported(inputSeen, encrypting);
  }

  private static void checkLength(long seen, long stated, boolean complete) throws PsaException {
    if (stated != UNSTATED && (complete ? seen != stated : seen > stated)) {
      throw Checks.invalid("setLengths stated " + stated + " bytes, but " + seen + " were given.");
    }
  }

  @Override
  void wipe() {
    transform = null;
  }
}
