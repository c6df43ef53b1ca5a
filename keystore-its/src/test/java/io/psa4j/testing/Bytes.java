package io.psa4j.testing;

import io.psa4j.internal.support.Encoding;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;

/** Changes to sealed files. */
public final class Bytes {
  public static final int PREAMBLE = 32;
  public static final int HEADER = 60;

  private Bytes() {}

  /** Returns a copy in which one bit of one byte is changed. */
  public static byte[] flip(byte[] bytes, int at) {
    byte[] changed = bytes.clone();
    changed[at] ^= (byte) (1 << (at % 8));
    return changed;
  }

  /**
   * Returns a copy in which a part that ends in a checksum is edited, and the checksum is right.
   */
  public static byte[] edit(byte[] bytes, int start, int length, Consumer<ByteBuffer> edit) {
    byte[] part = Arrays.copyOfRange(bytes, start, start + length);
    edit.accept(ByteBuffer.wrap(part));
    return ByteBuffer.wrap(bytes.clone()).put(start, Encoding.withChecksum(part)).array();
  }
}
