package io.psa4j.internal.driver.bc;

import io.psa4j.internal.driver.Primitive;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.function.Supplier;
import org.bouncycastle.crypto.BlockCipher;
import org.bouncycastle.crypto.Mac;
import org.bouncycastle.crypto.macs.CBCBlockCipherMac;
import org.bouncycastle.crypto.modes.SICBlockCipher;
import org.bouncycastle.crypto.params.KeyParameter;

/**
 * CCM encryption (RFC 3610) in constant memory, from the library's CTR and CBC-MAC. The library's
 * own CCM holds the whole message, because it is not told the lengths.
 */
final class CcmEncryption implements Primitive.Transform {
  private static final int BLOCK = BcCiphers.BLOCK;

  private final Mac mac;
  private final Primitive.Transform keystream;
  private final byte[] tagMask;
  private final int tagLength;
  private long authenticated;
  private boolean inMessage;

  CcmEncryption(
      Supplier<BlockCipher> engines,
      KeyParameter key,
      int tagLength,
      byte[] nonce,
      long associatedLength,
      long length)
      throws GeneralSecurityException {
    this.tagLength = tagLength;
    keystream =
        BcCiphers.stream(SICBlockCipher.newInstance(engines.get()), true, key, counter(nonce, 0));
    tagMask = keystream.update(new byte[BLOCK], 0, BLOCK);
    mac = new CBCBlockCipherMac(engines.get(), 8 * BLOCK);
    mac.init(key);

    byte[] first = counter(nonce, length);
    first[0] = (byte) (first[0] | (associatedLength > 0 ? 0x40 : 0) | (((tagLength - 2) / 2) << 3));
    ByteBuffer header = ByteBuffer.allocate(2 * BLOCK).put(first);
    if (associatedLength >= 1L << 32) {
      header.putShort((short) 0xffff).putLong(associatedLength);
    } else if (associatedLength >= 0xff00) {
      header.putShort((short) 0xfffe).putInt((int) associatedLength);
    } else if (associatedLength > 0) {
      header.putShort((short) associatedLength);
    }
    authenticate(header.array(), 0, header.position());
  }

  /** Returns the block of flags, nonce and a number, which must fit after the nonce. */
  static byte[] counter(byte[] nonce, long number) {
    return ByteBuffer.allocate(BLOCK)
        .putLong(8, number)
        .put((byte) (14 - nonce.length))
        .put(nonce)
        .array();
  }

  @Override
  public void authenticate(byte[] input, int offset, int length) {
    mac.update(input, offset, length);
    authenticated += length;
  }

  @Override
  public byte[] update(byte[] input, int offset, int length) throws GeneralSecurityException {
    if (!inMessage) {
      inMessage = true;
      authenticate(new byte[BLOCK], 0, (int) (-authenticated & (BLOCK - 1)));
    }
    mac.update(input, offset, length);
    return keystream.update(input, offset, length);
  }

  @Override
  public byte[] finish(byte[] input, int offset, int length) throws GeneralSecurityException {
    byte[] output = Arrays.copyOf(update(input, offset, length), length + tagLength);
    byte[] tag = new byte[BLOCK];
    // The MAC pads a partial last block with zeros, as CCM wants.
    mac.doFinal(tag, 0);
    for (int i = 0; i < tagLength; i++) {
      output[length + i] = (byte) (tag[i] ^ tagMask[i]);
    }
    return output;
  }
}
