package io.psa4j.crypto;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.support.Secrets;
import java.util.Arrays;

/** Input that has to be held until an operation ends. It leaves no copy behind as it grows. */
final class Buffer implements Primitive.Absorber {
  private static final byte[] EMPTY = {};

  private byte[] bytes = EMPTY;
  private int length;

  @Override
  public void update(byte[] input, int offset, int count) {
    if (count > bytes.length - length) {
      byte[] grown =
          Arrays.copyOf(bytes, Math.max(Math.addExact(length, count), length + length / 2));
      wipe();
      bytes = grown;
    }
    System.arraycopy(input, offset, bytes, length, count);
    length += count;
  }

  /** Returns a copy of the input. */
  int length() {
    return length;
  }

  @Override
  public byte[] finish() {
    return Arrays.copyOf(bytes, length);
  }

  /** Returns the two side by side, which may be one of the arrays itself. */
  static byte[] join(byte[] first, byte[] second) {
    if (first.length == 0 || second.length == 0) {
      return first.length == 0 ? second : first;
    }
    byte[] both = Arrays.copyOf(first, Math.addExact(first.length, second.length));
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  void wipe() {
    Secrets.wipe(bytes);
  }
}
