package io.psa4j.internal.support;

import io.psa4j.spi.Anchor;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.UUID;
import java.util.zip.CRC32C;

/** Small pieces that several formats share. All numbers are big-endian. */
public final class Encoding {
  public static final int DIGEST_LENGTH = 32;

  private Encoding() {}

  public static byte[] uuid(UUID id) {
    return ByteBuffer.allocate(16)
        .putLong(id.getMostSignificantBits())
        .putLong(id.getLeastSignificantBits())
        .array();
  }

  public static UUID uuid(ByteBuffer in) {
    return new UUID(in.getLong(), in.getLong());
  }

  public static byte[] head(Anchor.Head head) {
    return ByteBuffer.allocate(16 + 8 + DIGEST_LENGTH)
        .put(uuid(head.store()))
        .putLong(head.generation())
        .put(HexFormat.of().parseHex(head.digest()))
        .array();
  }

  public static Anchor.Head head(ByteBuffer in) {
    return new Anchor.Head(
        uuid(in), in.getLong(), HexFormat.of().formatHex(take(in, DIGEST_LENGTH)));
  }

  /** Reads the next bytes, checking that they are there before allocating room for them. */
  public static byte[] take(ByteBuffer in, int length) {
    if (length < 0 || length > in.remaining()) {
      throw new BufferUnderflowException();
    }
    byte[] bytes = new byte[length];
    in.get(bytes);
    return bytes;
  }

  /** Fills the last four bytes with the CRC-32C of the others, and returns the same array. */
  public static byte[] withChecksum(byte[] bytes) {
    return ByteBuffer.wrap(bytes).putInt(bytes.length - 4, checksum(bytes)).array();
  }

  public static boolean checksumHolds(byte[] bytes) {
    return ByteBuffer.wrap(bytes).getInt(bytes.length - 4) == checksum(bytes);
  }

  private static int checksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, bytes.length - 4);
    return (int) crc.getValue();
  }
}
