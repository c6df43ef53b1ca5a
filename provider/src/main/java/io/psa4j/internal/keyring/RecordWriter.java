package io.psa4j.internal.keyring;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Writes a version byte and then fields, leaving no stray copy of them on the heap. */
final class RecordWriter {
  static final byte VERSION = 1;

  private final List<byte[]> parts = new ArrayList<>();

  void number(int value) {
    parts.add(ByteBuffer.allocate(Integer.BYTES).putInt(value).array());
  }

  void wideNumber(long value) {
    parts.add(ByteBuffer.allocate(Long.BYTES).putLong(value).array());
  }

  void time(Instant value) {
    wideNumber(value.toEpochMilli());
  }

  void bytes(byte[] value) {
    number(value.length);
    parts.add(value);
  }

  void text(String value) {
    bytes(value.getBytes(UTF_8));
  }

  byte[] finish() {
    ByteBuffer out = ByteBuffer.allocate(1 + parts.stream().mapToInt(part -> part.length).sum());
    out.put(VERSION);
    parts.forEach(out::put);
    return out.array();
  }
}
