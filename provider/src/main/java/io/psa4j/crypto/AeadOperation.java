package io.psa4j.crypto;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.support.Secrets;
import java.security.GeneralSecurityException;
import java.util.Arrays;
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
  private static final int MAX_WAITING = 1024;
  private static final byte[] NOTHING = {};

  private final Primitive.Aead aead;
  private final boolean encrypting;
  private final AeadMode mode;
  private final int tagLength;
  private final KeySlot key;
  private final Aeads aeads;
  private byte @Nullable [] nonce;

  /** A little associated data waits here, so that a message that comes whole can be done whole. */
  private byte[] associated = NOTHING;

  private @Nullable Buffer ciphertext;

  private Primitive.@Nullable Transform transform;
  private long associatedLength = UNSTATED;
  private long inputLength = UNSTATED;
  private long associatedSeen;
  private long inputSeen;
  private boolean inputStarted;
  private int nonceLength;

  AeadOperation(Aeads aeads, KeySlot key, Primitive.Aead aead, AeadMode mode, boolean encrypting) {
    super(key);
    this.aeads = aeads;
    this.key = key;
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
              nonce == null && inputLength == UNSTATED, "the lengths or the nonce are already set");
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
    byte[] fresh = Secrets.random(mode.nonceLengthFor(inputLength));
    setNonce(fresh);
    return fresh;
  }

  /** Sets the nonce: {@code psa_aead_set_nonce}. */
  public void setNonce(byte[] nonce) throws PsaException {
    begin();
    try {
      require(this.nonce == null, "the nonce is already set");
      require(
          !mode.needsLengths() || inputLength != UNSTATED, "CCM needs setLengths before the nonce");
      mode.checkNonce(nonce.length);
      mode.checkLength(inputLength, nonce.length);
      nonceLength = nonce.length;
      this.nonce = nonce.clone();
    } catch (PsaException | RuntimeException e) {
      throw failed(e);
    }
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
          nonce();
          require(!inputStarted, "associated data must come before the input");
          associatedSeen += length;
          checkLength(associatedSeen, associatedLength, false);
          if (transform == null && associatedSeen <= MAX_WAITING) {
            associated = Arrays.copyOf(associated, (int) associatedSeen);
            System.arraycopy(piece, offset, associated, associated.length - length, length);
          } else {
            started().authenticate(piece, offset, length);
          }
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
          nonce();
          count(length, false);
          if (encrypting) {
            return started().update(piece, offset, length);
          }
          ciphertext = ciphertext == null ? new Buffer() : ciphertext;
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
    begin();
    try {
      countLast(length);
      byte[] input = piece;
      if (ciphertext != null) {
        ciphertext.update(piece, offset, length);
        input = ciphertext.finish();
        offset = 0;
        length = input.length;
      }
      byte[] output;
      if (isWhole()) {
        output = new byte[encrypting ? length + tagLength : length - tagLength];
        apply(input, offset, length, output, 0);
      } else {
        output = started().finish(input, offset, length);
      }
      close();
      return output;
    } catch (AEADBadTagException e) {
      throw failed(Checks.mismatch("tag"));
    } catch (GeneralSecurityException | RuntimeException | Error e) {
      throw failed(e);
    }
  }

  /**
   * Like {@link #finish(byte[], int, int)}, into the caller's array, which may be the input. It
   * returns the output's length, and a message that fails its check leaves the array as it was.
   *
   * @throws PsaException {@code BUFFER_TOO_SMALL} if the array lacks room
   */
  public int finish(byte[] piece, int offset, int length, byte[] output, int outputOffset)
      throws PsaException {
    Objects.checkFromIndexSize(offset, length, piece.length);
    int room = output.length - Objects.checkIndex(outputOffset, output.length + 1);
    if (encrypting
        && isWhole()
        && room - tagLength >= length
        && (output != piece || outputOffset == offset)) {
      begin();
      try {
        countLast(length);
        apply(piece, offset, length, output, outputOffset);
        close();
        return length + tagLength;
      } catch (GeneralSecurityException | RuntimeException | Error e) {
        throw failed(e);
      }
    }
    byte[] result = finish(piece, offset, length);
    try {
      if (result.length > room) {
        throw new PsaException(
            Status.BUFFER_TOO_SMALL,
            "The output needs " + result.length + " bytes of room, and has " + room + ".");
      }
      System.arraycopy(result, 0, output, outputOffset, result.length);
      return result.length;
    } finally {
      Secrets.wipe(result);
    }
  }

  private void countLast(int length) throws PsaException {
    nonce();
    if (!encrypting && inputSeen + length < tagLength) {
      throw Checks.mismatch("tag");
    }
    count(encrypting ? length : length - tagLength, true);
  }

  /** Returns whether the driver has been given nothing yet, and can take all at once. */
  private boolean isWhole() {
    return transform == null && !mode.needsLengths();
  }

  private void apply(byte[] input, int offset, int length, byte[] output, int outputOffset)
      throws GeneralSecurityException {
    if (mode.isBulk(nonceLength, length)) {
      aeads
          .bulk(key, mode, encrypting)
          .apply(encrypting, nonce(), associated, input, offset, length, output, outputOffset);
    } else {
      aead.apply(encrypting, nonce(), associated, input, offset, length, output, outputOffset);
    }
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
          nonce();
          count(0, true);
          if (tag.length != tagLength) {
            throw Checks.mismatch("tag");
          }
        });
    return finish(tag, 0, tag.length);
  }

  private byte[] nonce() throws PsaException {
    require(nonce != null, "it has no nonce yet");
    return requireNonNull(nonce);
  }

  private Primitive.Transform started() throws GeneralSecurityException {
    if (transform == null) {
      transform = aead.start(encrypting, nonce(), associatedLength, inputLength);
      transform.authenticate(associated, 0, associated.length);
    }
    return transform;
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
