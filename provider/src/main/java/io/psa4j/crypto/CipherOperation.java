package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Objects;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.paddings.PKCS7Padding;
import org.jspecify.annotations.Nullable;

/**
 * An unauthenticated cipher in several parts: {@code psa_cipher_operation_t}.
 *
 * <p>The order is: IV (unless the mode takes none), input, finish. It holds back less than two
 * blocks, and the same amount on every driver.
 */
public final class CipherOperation extends Operation {
  private static final int BLOCK = CipherMode.BLOCK;

  private final Primitive.Cipher cipher;
  private final CipherMode mode;
  private final boolean encrypting;

  /** The least input that must be left for the end: a padded last block, or XTS's last. */
  private final int reserve;

  private Primitive.@Nullable Transform transform;
  private byte[] held = {};
  private long room = Long.MAX_VALUE;

  CipherOperation(KeySlot key, Primitive.Cipher cipher, CipherMode mode, boolean encrypting) {
    super(key);
    this.cipher = cipher;
    this.mode = mode;
    this.encrypting = encrypting;
    this.reserve =
        mode.computed().equals(Algorithm.XTS) ? BLOCK : mode.padded() && !encrypting ? 1 : 0;
  }

  /**
   * Returns the length of a generated IV, or 0 if the mode takes none: {@code
   * PSA_CIPHER_IV_LENGTH}.
   */
  public int ivLength() {
    return mode.ivLength();
  }

  /** Sets and returns a random IV, for encryption only: {@code psa_cipher_generate_iv}. */
  public byte[] generateIv() throws PsaException {
    require(encrypting, "decryption needs the IV that encryption used");
    byte[] iv = Secrets.random(ivLength());
    setIv(iv);
    return iv;
  }

  /**
   * Sets the IV: {@code psa_cipher_set_iv}. CTR pads a short one with zeros. ChaCha20 and XChaCha20
   * also take one that starts with a little-endian block counter of 4 and 8 bytes.
   */
  public void setIv(byte[] iv) throws PsaException {
    run(
        () -> {
          require(transform == null && ivLength() > 0, "its IV is set, or it takes none");
          byte[] checked = mode.checkIv(iv);
          room = mode.limit(checked);
          transform = cipher.start(encrypting, checked);
        });
  }

  /** Adds input, and returns the output that is ready: {@code psa_cipher_update}. */
  public byte[] update(byte[] piece) throws PsaException {
    return update(piece, 0, piece.length);
  }

  /** Adds input, and returns the output that is ready: {@code psa_cipher_update}. */
  public byte[] update(byte[] piece, int offset, int length) throws PsaException {
    Objects.checkFromIndexSize(offset, length, piece.length);
    return step(() -> advance(piece, offset, length));
  }

  /**
   * Ends the operation, and returns the rest of the output: {@code psa_cipher_finish}.
   *
   * @throws PsaException {@code INVALID_PADDING}; {@code INVALID_ARGUMENT} if the input's length
   *     does not fit the mode
   */
  public byte[] finish() throws PsaException {
    return finish(new byte[0], 0, 0);
  }

  /** Adds the last input and then does as {@link #finish()}. */
  public byte[] finish(byte[] piece, int offset, int length) throws PsaException {
    Objects.checkFromIndexSize(offset, length, piece.length);
    return last(() -> Buffer.join(advance(piece, offset, length), end()));
  }

  private Primitive.Transform started() throws GeneralSecurityException {
    if (transform == null) {
      require(ivLength() == 0, "it has no IV yet");
      transform = cipher.start(encrypting, new byte[0]);
    }
    return transform;
  }

  private byte[] advance(byte[] piece, int offset, int length) throws GeneralSecurityException {
    Primitive.Transform started = started();
    room -= length;
    if (room < 0) {
      throw Checks.invalid(
          "The input is too long for one IV of " + mode.computed() + ". Split it.");
    }
    if (held.length > 0) {
      piece = Buffer.join(held, Arrays.copyOfRange(piece, offset, offset + length));
      offset = 0;
      length = piece.length;
    }
    int ready = Math.max(0, length - reserve) / mode.unit() * mode.unit();
    held = Arrays.copyOfRange(piece, offset + ready, offset + length);
    return started.update(piece, offset, ready);
  }

  private byte[] end() throws GeneralSecurityException {
    byte[] rest = held;
    if (mode.padded() && encrypting) {
      rest = Arrays.copyOf(held, BLOCK);
      new PKCS7Padding().addPadding(rest, held.length);
    } else if (reserve == BLOCK
        ? rest.length < BLOCK
        : rest.length != (mode.padded() ? BLOCK : 0)) {
      throw Checks.invalid(
          "The input's length does not fit the mode, which needs "
              + (reserve == BLOCK ? "at least one block" : "whole blocks")
              + " of 16 bytes.");
    }
    byte[] output = started().finish(rest, 0, rest.length);
    try {
      return mode.padded() && !encrypting
          ? Arrays.copyOf(output, BLOCK - new PKCS7Padding().padCount(output))
          : output;
    } catch (InvalidCipherTextException e) {
      throw Checks.undecryptable();
    }
  }

  @Override
  void wipe() {
    Secrets.wipe(held);
    transform = null;
  }
}
