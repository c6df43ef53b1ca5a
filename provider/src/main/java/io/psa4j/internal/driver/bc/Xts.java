package io.psa4j.internal.driver.bc;

import io.psa4j.internal.driver.Primitive;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.Supplier;
import org.bouncycastle.crypto.BlockCipher;
import org.bouncycastle.crypto.params.KeyParameter;

/** The XTS mode of IEEE 1619, which neither the JDK nor Bouncy Castle has. */
final class Xts implements Primitive.Transform {
  private static final int BLOCK = BcCiphers.BLOCK;

  private final BlockCipher cipher;
  private final boolean encrypt;
  private final byte[] tweak = new byte[BLOCK];

  Xts(Supplier<BlockCipher> engines, byte[] key, boolean encrypt, byte[] iv) {
    int half = key.length / 2;
    this.cipher = BcCiphers.keyed(engines.get(), encrypt, new KeyParameter(key, 0, half));
    this.encrypt = encrypt;
    BcCiphers.keyed(engines.get(), true, new KeyParameter(key, half, half))
        .processBlock(iv, 0, tweak, 0);
  }

  @Override
  public byte[] update(byte[] input, int offset, int length) {
    byte[] output = Arrays.copyOfRange(input, offset, offset + length);
    for (int i = 0; i < length; i += BLOCK) {
      apply(tweak, output, i);
      advance();
    }
    return output;
  }

  /** A last partial block steals the end of the block before it. */
  @Override
  public byte[] finish(byte[] input, int offset, int length) {
    int extra = length - BLOCK;
    if (length % BLOCK == 0) {
      return update(input, offset, length);
    }
    byte[] earlier = tweak.clone();
    advance();
    byte[] output = Arrays.copyOfRange(input, offset, offset + length);
    apply(encrypt ? earlier : tweak, output, 0);
    System.arraycopy(output, 0, output, BLOCK, extra);
    System.arraycopy(input, offset + BLOCK, output, 0, extra);
    apply(encrypt ? tweak : earlier, output, 0);
    return output;
  }

  private void apply(byte[] mask, byte[] blocks, int at) {
    xor(mask, blocks, at);
    cipher.processBlock(blocks, at, blocks, at);
    xor(mask, blocks, at);
  }

  private static void xor(byte[] mask, byte[] blocks, int at) {
    for (int i = 0; i < BLOCK; i++) {
      blocks[at + i] ^= mask[i];
    }
  }

  /** Doubles the tweak in GF(2^128), without a branch. */
  private void advance() {
    ByteBuffer words = ByteBuffer.wrap(tweak).order(ByteOrder.LITTLE_ENDIAN);
    long low = words.getLong(0);
    long high = words.getLong(8);
    words.putLong(0, (low << 1) ^ ((high >> 63) & 0x87)).putLong(8, (high << 1) | (low >>> 63));
  }
}
