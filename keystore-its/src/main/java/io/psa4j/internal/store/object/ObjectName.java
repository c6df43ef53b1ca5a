package io.psa4j.internal.store.object;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Status;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The name of an object: a space, an owner, and bytes that the space gives meaning to. */
public final class ObjectName {
  public static final int MAX_LENGTH = 8192;

  /** Owns what belongs to the store itself. No client has this id. */
  public static final int NO_OWNER = 0;

  /** Stands for all text that UTF-8 cannot spell. No object has this name. */
  private static final byte[] MALFORMED = {(byte) 0xff};

  private final Space space;
  private final int owner;
  private final byte[] bytes;

  public ObjectName(Space space, int owner, byte[] bytes) {
    this.space = space;
    this.owner = owner;
    this.bytes = bytes;
  }

  public byte[] bytes() {
    return bytes;
  }

  public static ObjectName of(Space space, int owner, long number) {
    return new ObjectName(space, owner, ByteBuffer.allocate(Long.BYTES).putLong(number).array());
  }

  public static ObjectName of(Space space, int owner, String text) {
    // getBytes turns half a surrogate pair into '?', which would reach another name's object.
    byte[] bytes = text.getBytes(UTF_8);
    return new ObjectName(space, owner, new String(bytes, UTF_8).equals(text) ? bytes : MALFORMED);
  }

  public void checkStorable() throws PsaException {
    if (Arrays.equals(bytes, MALFORMED)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The name has half a surrogate pair, so it is not Unicode text. Use another.");
    }
    if (bytes.length > MAX_LENGTH) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "A name can have at most %s bytes of UTF-8, and this one has %s. Use a shorter one."
              .formatted(MAX_LENGTH, bytes.length));
    }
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
