package io.psa4j.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The name of an object: a space, an owner, and bytes that the space gives meaning to. */
public final class ObjectName {
  public static final int MAX_LENGTH = 8192;

  /** Owns what belongs to the store itself. No client has this id. */
  public static final int NO_OWNER = 0;

  private final Space space;
  private final int owner;
  final byte[] bytes;

  ObjectName(Space space, int owner, byte[] bytes) {
    this.space = space;
    this.owner = owner;
    this.bytes = bytes;
  }

  public static ObjectName of(Space space, int owner, long number) {
    return new ObjectName(space, owner, ByteBuffer.allocate(Long.BYTES).putLong(number).array());
  }

  public static ObjectName of(Space space, int owner, String text) {
    return new ObjectName(space, owner, text.getBytes(UTF_8));
  }

  public Space space() {
    return space;
  }

  public int owner() {
    return owner;
  }

  public long number() {
    return ByteBuffer.wrap(bytes).getLong();
  }

  public String text() {
    return new String(bytes, UTF_8);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ObjectName name
        && space == name.space
        && owner == name.owner
        && Arrays.equals(bytes, name.bytes);
  }

  @Override
  public int hashCode() {
    // Arrays.hashCode multiplies by 31, which sends consecutive uids to the same few buckets.
    int hash = owner;
    for (byte b : bytes) {
      hash = hash * 0x01000193 + (b & 0xff);
    }
    return hash;
  }

  @Override
  public String toString() {
    return space + "/" + owner + "/" + HexFormat.of().formatHex(bytes);
  }
}
