package io.psa4j.internal.disk;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Set;

/**
 * A file of another provider than the platform's, such as a zip or a file system in memory. Only a
 * channel reaches it, so an interrupt can make a call fail, as an error of the disk would.
 */
record ChannelFile(FileChannel channel) implements Disk.OpenFile {
  static ChannelFile open(Path file, boolean write) throws IOException {
    return new ChannelFile(FileChannel.open(file, write ? Set.of(READ, WRITE) : Set.of(READ)));
  }

  @Override
  public long size() throws IOException {
    return channel.size();
  }

  @Override
  public void read(long position, byte[] into, int offset, int length) throws IOException {
    channel.position(position);
    for (ByteBuffer rest = ByteBuffer.wrap(into, offset, length); rest.hasRemaining(); ) {
      if (channel.read(rest) < 0) {
        throw new EOFException();
      }
    }
  }

  @Override
  public void write(long position, byte[] bytes, int offset, int length) throws IOException {
    channel.position(position);
    for (ByteBuffer rest = ByteBuffer.wrap(bytes, offset, length); rest.hasRemaining(); ) {
      channel.write(rest);
    }
  }

  @Override
  public void truncate(long size) throws IOException {
    channel.truncate(size);
  }

  @Override
  public void sync() throws IOException {
    channel.force(true);
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
