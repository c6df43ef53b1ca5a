package io.psa4j.conformance.vectors;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** Byte strings. No method changes its arguments. */
public final class Bytes {
  @SuppressWarnings("MutablePublicArray") // It has no element to change.
  public static final byte[] EMPTY = {};

  private Bytes() {}

  public static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }

  public static byte[] ascii(String text) {
    return text.getBytes(UTF_8);
  }

  public static byte[] join(byte[]... parts) {
    ByteArrayOutputStream whole = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(whole::writeBytes);
    return whole.toByteArray();
  }

  public static byte[] slice(byte[] bytes, int from, int to) {
    Objects.checkFromToIndex(from, to, bytes.length);
    return Arrays.copyOfRange(bytes, from, to);
  }

  /** Returns a copy with one bit of one byte changed. */
  public static byte[] flipped(byte[] bytes, int index) {
    byte[] copy = bytes.clone();
    copy[index] ^= 1;
    return copy;
  }

  /** Returns the bytes in pieces of a length, with an empty piece between any two if asked. */
  public static List<byte[]> pieces(byte[] bytes, int length, boolean withEmpty) {
    List<byte[]> pieces = new ArrayList<>();
    for (int at = 0; at < bytes.length; at += length) {
      if (withEmpty && at > 0) {
        pieces.add(EMPTY);
      }
      pieces.add(slice(bytes, at, Math.min(bytes.length, at + length)));
    }
    return pieces;
  }

  /** Returns the bytes with the last one left out, with one more, and with each one changed. */
  public static List<byte[]> nearMisses(byte[] bytes) {
    List<byte[]> misses = new ArrayList<>();
    misses.add(Arrays.copyOf(bytes, bytes.length - 1));
    misses.add(Arrays.copyOf(bytes, bytes.length + 1));
    IntStream.range(0, bytes.length).forEach(i -> misses.add(flipped(bytes, i)));
    return misses;
  }
}
