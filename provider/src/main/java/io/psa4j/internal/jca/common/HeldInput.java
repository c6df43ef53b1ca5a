package io.psa4j.internal.jca.common;

import io.psa4j.internal.support.Secrets;
import java.io.ByteArrayOutputStream;

/** Input that must be whole before anything can be computed. */
public final class HeldInput extends ByteArrayOutputStream {
  private final int limit;

  /** Input past the limit is dropped, so pick one that is already too long for the algorithm. */
  public HeldInput(int limit) {
    this.limit = limit;
  }

  public HeldInput() {
    this(Integer.MAX_VALUE);
  }

  public void add(byte[] input, int offset, int length) {
    write(input, offset, Math.min(length, limit - size()));
  }

  /** Returns all that is held, and keeps no copy. */
  public byte[] take() {
    byte[] whole = toByteArray();
    Secrets.wipe(buf);
    reset();
    return whole;
  }
}
