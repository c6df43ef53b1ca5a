package io.psa4j.crypto;

import static io.psa4j.testing.Support.bytes;
import static org.bouncycastle.util.Arrays.concatenate;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.digests.SHAKEDigest;
import org.bouncycastle.util.BigIntegers;

/**
 * One XMSS or XMSS^MT signature and its public key, made as RFC 8391 and SP 800-208 say. The
 * authentication paths are random, so no tree has to be built.
 */
final class Xmss {
  private final boolean shake;
  private final int n;
  private final byte[] seed;

  final byte[] publicKey;
  final byte[] signature;

  Xmss(int oid, boolean shake, int n, int height, int layers, long index, byte[] message) {
    this.shake = shake;
    this.n = n;
    this.seed = bytes(n, 1);
    int rise = height / layers;
    byte[][] roots = new byte[layers][];
    for (int layer = 0; layer < layers; layer++) {
      roots[layer] = root(layer, index >>> (rise * layer), rise);
    }
    byte[] random = bytes(n, 2);
    byte[] digest = hash(2, concatenate(random, roots[layers - 1], number(index, n)), message);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(concatenate(number(index, layers == 1 ? 4 : (height + 7) / 8), random));
    for (int layer = 0; layer < layers; layer++) {
      byte[] signed = layer == 0 ? digest : roots[layer - 1];
      String digits = HexFormat.of().formatHex(signed);
      int checksum = digits.chars().map(digit -> 15 - Character.digit(digit, 16)).sum();
      digits += HexFormat.of().toHexDigits(checksum, 3);
      long position = index >>> (rise * layer);
      for (int i = 0; i < digits.length(); i++) {
        out.writeBytes(chain(layer, position, rise, i, Character.digit(digits.charAt(i), 16)));
      }
      for (int level = 0; level < rise; level++) {
        out.writeBytes(sibling(level));
      }
    }
    signature = out.toByteArray();
    publicKey = concatenate(number(oid, 4), roots[layers - 1], seed);
  }

  private byte[] sibling(int level) {
    return bytes(n, 1000L + level);
  }

  private byte[] root(int layer, long position, int rise) {
    long tree = position >>> rise;
    int leaf = (int) (position & ((1 << rise) - 1));
    List<byte[]> nodes = new ArrayList<>();
    for (int i = 0; i < 2 * n + 3; i++) {
      nodes.add(chain(layer, position, rise, i, 15));
    }
    for (int level = 0; nodes.size() > 1; level++) {
      List<byte[]> above = new ArrayList<>();
      for (int i = 0; i < nodes.size(); i += 2) {
        above.add(
            i + 1 == nodes.size()
                ? nodes.get(i)
                : masked(
                    1,
                    address(layer, tree, 1, leaf, level, i / 2),
                    concatenate(nodes.get(i), nodes.get(i + 1))));
      }
      nodes = above;
    }
    byte[] node = nodes.get(0);
    for (int level = 0; level < rise; level++) {
      byte[] pair =
          (leaf >> level & 1) == 0
              ? concatenate(node, sibling(level))
              : concatenate(sibling(level), node);
      node = masked(1, address(layer, tree, 2, 0, level, leaf >> (level + 1)), pair);
    }
    return node;
  }

  private byte[] chain(int layer, long position, int rise, int chain, int steps) {
    byte[] value = bytes(n, 2000L + chain);
    int leaf = (int) (position & ((1 << rise) - 1));
    for (int step = 0; step < steps; step++) {
      value = masked(0, address(layer, position >>> rise, 0, leaf, chain, step), value);
    }
    return value;
  }

  private static byte[] address(int layer, long tree, int type, int first, int second, int third) {
    ByteBuffer address = ByteBuffer.allocate(28).putInt(layer).putLong(tree);
    return address.putInt(type).putInt(first).putInt(second).putInt(third).array();
  }

  private byte[] masked(int function, byte[] address, byte[] input) {
    byte[] masked = input.clone();
    for (int part = 0; part < input.length / n; part++) {
      byte[] mask = hash(3, seed, concatenate(address, number(part + 1L, 4)));
      for (int i = 0; i < n; i++) {
        masked[part * n + i] ^= mask[i];
      }
    }
    return hash(function, hash(3, seed, concatenate(address, number(0, 4))), masked);
  }

  private byte[] hash(int function, byte[] key, byte[] message) {
    Digest digest = shake ? new SHAKEDigest(256) : new SHA256Digest();
    byte[] input = concatenate(number(function, n == 24 ? 4 : n), key, message);
    digest.update(input, 0, input.length);
    byte[] output = new byte[digest.getDigestSize()];
    digest.doFinal(output, 0);
    return Arrays.copyOf(output, n);
  }

  private static byte[] number(long value, int length) {
    return BigIntegers.asUnsignedByteArray(length, BigInteger.valueOf(value));
  }
}
