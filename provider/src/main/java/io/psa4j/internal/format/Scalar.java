package io.psa4j.internal.format;

import io.psa4j.internal.support.Secrets;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.bouncycastle.math.raw.Nat;

/**
 * A number below the order of a Weierstrass curve, in a fixed count of words that closing wipes.
 *
 * <p>Bouncy Castle's modular arithmetic takes {@code BigInteger}, whose length follows the value
 * and which cannot be wiped. So this stands on its word arithmetic, and adds only a remainder.
 * Nothing here branches or indexes on a value.
 */
public final class Scalar implements AutoCloseable {
  private static final int BLINDING_WORDS = 2;

  /** Each order has a spare word on top, as each scalar has, so that a doubling fits. */
  private static final Map<Curve, int[]> ORDERS = new ConcurrentHashMap<>();

  private final Curve curve;
  private final int[] order;
  private final int[] words;

  private Scalar(Curve curve) {
    this.curve = curve;
    this.order =
        ORDERS.computeIfAbsent(
            curve, c -> Nat.fromBigInteger(c.bits() + Integer.SIZE, c.parameters().getN()));
    this.words = new int[order.length];
  }

  /** Reads a private key's length of big-endian bytes, as they are. */
  public static Scalar read(Curve curve, byte[] bytes, int offset) {
    Scalar scalar = new Scalar(curve);
    load(bytes, offset, curve.privateLength(), scalar.words);
    return scalar;
  }

  /** Converts a number below the order. This does not hide its length. */
  public static Scalar of(Curve curve, BigInteger value) {
    Scalar scalar = new Scalar(curve);
    int[] words = Nat.fromBigInteger(Integer.SIZE * scalar.words.length, value);
    Nat.copy(words.length, words, scalar.words);
    wipe(words);
    return scalar;
  }

  /** Returns the remainder of big-endian bytes of any length. */
  public static Scalar reduce(Curve curve, byte[] bytes) {
    Scalar scalar = new Scalar(curve);
    int[] number = new int[Math.max(scalar.words.length, bytes.length / Integer.BYTES + 1)];
    load(bytes, 0, bytes.length, number);
    int[] blinded = scalar.blind(number);
    scalar.takeRemainder(blinded);
    wipe(number, blinded);
    return scalar;
  }

  /** Returns a number from 1 to the order less 1. */
  public static Scalar random(Curve curve) {
    while (true) {
      byte[] bytes = Secrets.random(curve.privateLength());
      bytes[0] = (byte) (bytes[0] & (0xff >> (Byte.SIZE * bytes.length - curve.bits())));
      Scalar candidate = read(curve, bytes, 0);
      Secrets.wipe(bytes);
      if (candidate.isPrivateKey()) {
        return candidate;
      }
    }
  }

  /** Returns whether this is from 1 to the order less 1. */
  public boolean isPrivateKey() {
    return (Nat.lessThan(words.length, words, order) & ~Nat.equalToZero(words.length, words)) != 0;
  }

  /** Blinds both factors, so that no caller has to say which one is secret. */
  public Scalar times(Scalar other) {
    int[] first = blind(words);
    int[] second = blind(other.words);
    int[] product = new int[2 * first.length];
    Nat.mul(first.length, first, second, product);
    Scalar result = new Scalar(curve);
    result.takeRemainder(product);
    wipe(first, second, product);
    return result;
  }

  public Scalar minus(Scalar other) {
    Scalar result = new Scalar(curve);
    int borrow = Nat.sub(words.length, words, other.words, result.words);
    Nat.caddTo(words.length, borrow, order, result.words);
    return result;
  }

  /** Returns the negative of the product. */
  public Scalar negatedTimes(Scalar other) {
    try (Scalar product = times(other)) {
      return new Scalar(curve).minus(product);
    }
  }

  /** Returns a private key's length of big-endian bytes. */
  public byte[] encode() {
    byte[] bytes = new byte[curve.privateLength()];
    for (int i = 0; i < bytes.length; i++) {
      bytes[bytes.length - 1 - i] = (byte) (words[i >> 2] >>> (Byte.SIZE * (i & 3)));
    }
    return bytes;
  }

  /** Returns a copy of the words, the lowest first, padded to a count. */
  public int[] words(int count) {
    return Arrays.copyOf(words, count);
  }

  @Override
  public void close() {
    wipe(words);
  }

  /** Adds a random multiple of the order to a number whose top byte is zero. */
  private int[] blind(int[] number) {
    int[] factor = new int[BLINDING_WORDS];
    ByteBuffer.wrap(Secrets.random(Integer.BYTES * BLINDING_WORDS)).asIntBuffer().get(factor);
    // With the top bit clear, the sum cannot carry out.
    factor[BLINDING_WORDS - 1] >>>= 1;
    int[] sum = new int[number.length + BLINDING_WORDS - 1];
    Nat.mul(factor, 0, BLINDING_WORDS, order, 0, order.length - 1, sum, 0);
    int[] padded = Arrays.copyOf(number, sum.length);
    Nat.addTo(sum.length, padded, sum);
    wipe(factor, padded);
    return sum;
  }

  /** Long division a bit at a time, after as many top words as are surely below the order. */
  private void takeRemainder(int[] number) {
    int head = words.length - 2;
    System.arraycopy(number, number.length - head, words, 0, head);
    for (int bit = Integer.SIZE * (number.length - head) - 1; bit >= 0; bit--) {
      Nat.shiftUpBit(words.length, words, number[bit >> 5] << ~bit);
      Nat.caddTo(words.length, Nat.subFrom(words.length, order, words), order, words);
    }
  }

  private static void load(byte[] bytes, int offset, int length, int[] words) {
    for (int i = 0; i < length; i++) {
      words[i >> 2] |= (bytes[offset + length - 1 - i] & 0xff) << (Byte.SIZE * (i & 3));
    }
  }

  private static void wipe(int[]... arrays) {
    for (int[] array : arrays) {
      Arrays.fill(array, 0);
    }
  }
}
