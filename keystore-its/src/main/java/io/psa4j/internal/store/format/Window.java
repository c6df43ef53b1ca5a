package io.psa4j.internal.store.format;

import io.psa4j.spi.Medium;
import java.io.IOException;
import java.nio.ByteBuffer;

/** A buffer for reading a few bytes at every offset of a log, front to back. */
public final class Window {
  private static final int LENGTH = 1 << 16;

  private final Medium.Bytes log;
  private final long size;
  private ByteBuffer bytes = ByteBuffer.allocate(0);
  private long start;

  public Window(Medium.Bytes log) throws IOException {
    this.log = log;
    this.size = log.size();
  }

  public boolean has(long position, long length) {
    return length <= size - position;
  }

  public ByteBuffer at(long position, int length) throws IOException {
    if (position + length > start + bytes.limit()) {
      start = position;
      bytes = ByteBuffer.wrap(log.read(position, (int) Math.min(LENGTH, size - position)));
    }
    return bytes.slice((int) (position - start), length);
  }
}
