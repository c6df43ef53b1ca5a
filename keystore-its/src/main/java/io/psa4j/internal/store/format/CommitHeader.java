package io.psa4j.internal.store.format;

import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.support.Encoding;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * The clear start of a commit. Its checksum lets a reader find the commits before it has a key.
 *
 * @param parent the digest of the commit before it, in hexadecimal
 * @param rootLength the length of the root record, or 0 if the commit carries none
 * @param retired how many earlier objects it removes or replaces
 * @param objectsLength the length of all its sealed objects
 */
public record CommitHeader(
    long generation, String parent, int rootLength, int retired, long objectsLength) {
  public static final int LENGTH = 8 + Encoding.DIGEST_LENGTH + 4 + 4 + 8 + 4;

  public static final int ROOT_LENGTH_OFFSET = 8 + Encoding.DIGEST_LENGTH;

  private static final long MAX_OBJECTS_LENGTH = 1L << 50;
  private static final int MAX_RETIRED = 2 * ObjectInfo.MAX_COUNT;

  /** Returns the length of the root record with its hash. */
  int rootSectionLength() {
    return rootLength == 0 ? 0 : rootLength + Encoding.DIGEST_LENGTH;
  }

  /** Returns the length of the whole commit. */
  public long commitLength() {
    return LENGTH + rootSectionLength() + 4L * retired + objectsLength + Encoding.DIGEST_LENGTH;
  }

  byte[] encode() {
    return Encoding.withChecksum(
        ByteBuffer.allocate(LENGTH)
            .putLong(generation)
            .put(HexFormat.of().parseHex(parent))
            .putInt(rootLength)
            .putInt(retired)
            .putLong(objectsLength)
            .array());
  }

  /** Returns the header, or null if its checksum fails or a length is out of bounds. */
  static @Nullable CommitHeader decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CommitHeader header =
        new CommitHeader(
            in.getLong(),
            HexFormat.of().formatHex(Encoding.take(in, Encoding.DIGEST_LENGTH)),
            in.getInt(),
            in.getInt(),
            in.getLong());
    boolean sound =
        Encoding.checksumHolds(bytes)
            && header.generation > 0
            && within(header.rootLength, RootKey.MAX_RECORD_LENGTH)
            && within(header.retired, MAX_RETIRED)
            && within(header.objectsLength, MAX_OBJECTS_LENGTH);
    return sound ? header : null;
  }

  /** Returns the header at a position, or null if there is no sound one. */
  public static @Nullable CommitHeader read(Medium.Bytes log, long position, long size)
      throws IOException {
    return size - position < LENGTH ? null : decode(log.read(position, LENGTH));
  }

  private static boolean within(long value, long max) {
    return value >= 0 && value <= max;
  }
}
