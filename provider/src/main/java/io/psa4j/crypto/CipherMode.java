package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.format.SecretFormat;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * The shape of an unauthenticated cipher with one type of key.
 *
 * @param computed what a driver computes: the algorithm without its padding
 * @param unit the input is handed to the driver in multiples of this
 * @param ivLength the length of a generated IV; 0 if it takes none
 */
record CipherMode(Algorithm computed, boolean padded, int unit, int ivLength) {
  static final int BLOCK = 16;

  private static final int CCM_NONCE = 13;

  /** Returns the mode, and refuses a key that does not fit it. */
  static CipherMode of(KeyAttributes key, Algorithm algorithm) throws PsaException {
    Scheme scheme = Checks.scheme(algorithm, Algorithm.Category.CIPHER);
    KeyType type = key.type();
    if (scheme == Scheme.STREAM_CIPHER) {
      Checks.fits(type.equals(KeyType.CHACHA20) || type.equals(KeyType.XCHACHA20), key, algorithm);
      return new CipherMode(algorithm, false, 1, type.equals(KeyType.CHACHA20) ? 12 : 24);
    }
    // XTS takes two keys in one.
    Checks.fits(
        SecretFormat.isBlockCipherKey(type, scheme == Scheme.XTS ? key.bits() / 2 : key.bits()),
        key,
        algorithm);
    return switch (scheme) {
      case ECB_NO_PADDING, ECB_PKCS7 ->
          new CipherMode(Algorithm.ECB_NO_PADDING, scheme == Scheme.ECB_PKCS7, BLOCK, 0);
      case CBC_NO_PADDING, CBC_PKCS7 ->
          new CipherMode(Algorithm.CBC_NO_PADDING, scheme == Scheme.CBC_PKCS7, BLOCK, BLOCK);
      case XTS -> new CipherMode(algorithm, false, BLOCK, BLOCK);
      case CCM_STAR_NO_TAG -> new CipherMode(algorithm, false, 1, CCM_NONCE);
      default -> new CipherMode(algorithm, false, 1, BLOCK);
    };
  }

  /** Returns a caller's IV as the driver takes it. */
  byte[] checkIv(byte[] iv) throws PsaException {
    int length = iv.length;
    if (computed.equals(Algorithm.CTR) && length >= 1 && length <= BLOCK) {
      return Arrays.copyOf(iv, BLOCK);
    }
    boolean stream = computed.equals(Algorithm.STREAM_CIPHER);
    // ChaCha20 also takes the original's nonce, and both variants a block counter before theirs.
    boolean variant = stream && (ivLength == 12 ? length == 8 || length == 16 : length == 32);
    if (length != ivLength && !variant) {
      throw Checks.invalid(
          "An IV of " + length + " bytes does not fit " + computed + ". Use " + ivLength + ".");
    }
    return iv.clone();
  }

  /** Returns how much input can follow an IV before the keystream would repeat. */
  long limit(byte[] iv) {
    if (computed.equals(Algorithm.CCM_STAR_NO_TAG)) {
      return (1 << 16) - 1;
    }
    if (!computed.equals(Algorithm.STREAM_CIPHER) || iv.length == 8 || iv.length == 24) {
      return Long.MAX_VALUE;
    }
    ByteBuffer counter = ByteBuffer.wrap(iv).order(ByteOrder.LITTLE_ENDIAN);
    long blocks =
        switch (iv.length) {
          case 12 -> 1L << 32;
          case 16 -> (1L << 32) - Integer.toUnsignedLong(counter.getInt());
          default -> -counter.getLong();
        };
    // Of 2^64 blocks, so many may be left that the number is not a positive long.
    return blocks > 0 && blocks <= Long.MAX_VALUE / 64 ? 64 * blocks : Long.MAX_VALUE;
  }
}
