package io.psa4j.internal.driver.bc;

import io.psa4j.internal.driver.Primitive;
import java.util.Arrays;
import org.bouncycastle.crypto.engines.ChaChaEngine;
import org.bouncycastle.crypto.engines.XChaCha20Engine;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.crypto.params.ParametersWithIV;
import org.bouncycastle.util.Pack;

/**
 * Every variant of ChaCha20, as the original one started at any value of its 64-bit counter. The
 * library's engines for the others fail at the last block of a 32-bit counter, and PSA gives
 * XChaCha20 a counter of 64 bits.
 */
final class ChaCha extends ChaChaEngine {
  private static final int NONCE = 8;
  private static final int EXTENDED_NONCE = 24;

  private final long firstBlock;

  private ChaCha(long firstBlock) {
    this.firstBlock = firstBlock;
  }

  /** The IV's length tells the variant, and whether a little-endian block counter starts it. */
  static Primitive.Transform start(KeyParameter key, byte[] iv) {
    // RFC 8439 puts the start of its nonce in the upper half of the counter. The core ends the
    // operation before the lower half would carry into it.
    long firstBlock =
        switch (iv.length) {
          case 12 -> (long) Pack.littleEndianToInt(iv, 0) << 32;
          case 16, 32 -> Pack.littleEndianToLong(iv, 0);
          default -> 0;
        };
    return BcCiphers.stream(
        new ChaCha(firstBlock),
        true,
        iv.length < EXTENDED_NONCE ? key : new Extension().subkey(key, end(iv, EXTENDED_NONCE)),
        end(iv, NONCE));
  }

  private static byte[] end(byte[] iv, int length) {
    return Arrays.copyOfRange(iv, iv.length - length, iv.length);
  }

  @Override
  protected void resetCounter() {
    engineState[12] = (int) firstBlock;
    engineState[13] = (int) (firstBlock >>> 32);
  }

  /** Reads HChaCha20's output from the engine that computes it. */
  private static final class Extension extends XChaCha20Engine {
    KeyParameter subkey(KeyParameter key, byte[] nonce) {
      init(true, new ParametersWithIV(key, nonce));
      return new KeyParameter(Pack.intToLittleEndian(Arrays.copyOfRange(engineState, 4, 12)));
    }
  }
}
