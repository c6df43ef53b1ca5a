package io.psa4j.internal.medium;

import io.psa4j.PsaException;
import io.psa4j.spi.Medium;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;

/** A log on the heap: the working copy of a key store file. */
public final class MemoryMedium implements Medium {
  private Buffer buffer;

  /** Takes over the given bytes. */
  public MemoryMedium(byte[] log) {
    this.buffer = new Buffer(log);
  }

  /** Returns a view of an array that is not copied. */
  public static Bytes bytesOf(byte[] bytes) {
    return new Buffer(bytes);
  }

  @Override
  public String location() {
    return "";
  }

  @Override
  public synchronized boolean exists() {
    return buffer.length > 0;
  }

  @Override
  public synchronized <T> T exclusively(Action<T> action) throws IOException, PsaException {
    return action.run(new MemoryLog());
  }

  private final class MemoryLog implements Log {
    @Override
    public boolean exists() {
      return MemoryMedium.this.exists();
    }

    @Override
    public boolean isWritable() {
      return true;
    }

    @Override
    public long size() {
      return buffer.length;
    }

    @Override
    public void read(long position, byte[] into, int offset, int length) throws IOException {
      buffer.read(position, into, offset, length);
    }

    @Override
    public void append(long position, Content commit) throws IOException, PsaException {
      buffer.length = Math.toIntExact(position);
      commit.writeTo(buffer);
    }

    @Override
    public void erase(List<Range> ranges) {
      for (Range range : ranges) {
        int start = Math.toIntExact(range.position());
        Arrays.fill(buffer.bytes, start, start + range.length(), (byte) 0);
      }
    }

    @Override
    public void replace(Content content) throws IOException, PsaException {
      Buffer next = new Buffer(new byte[0]);
      content.writeTo(next);
      buffer = next;
    }

    @Override
    public void sync() {}
  }

  private static final class Buffer extends OutputStream implements Bytes {
    private static final int MAX_LENGTH = 1 << 30;

    byte[] bytes;
    int length;

    Buffer(byte[] bytes) {
      this.bytes = bytes;
      this.length = bytes.length;
    }

    @Override
    public long size() {
      return length;
    }

    @Override
    public void read(long position, byte[] into, int offset, int count) throws EOFException {
      if (position + count > length) {
        throw new EOFException();
      }
      System.arraycopy(bytes, (int) position, into, offset, count);
    }

    @Override
    public void write(int b) throws IOException {
      write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] more, int offset, int count) throws IOException {
      if (count > MAX_LENGTH - length) {
        throw new NoSpaceException("not enough space in a store that is held in memory");
      }
      if (length + count > bytes.length) {
        bytes = Arrays.copyOf(bytes, Math.max(length + count, length + length / 2));
      }
      System.arraycopy(more, offset, bytes, length, count);
      length += count;
    }
  }
}
