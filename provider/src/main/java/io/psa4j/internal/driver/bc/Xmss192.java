package io.psa4j.internal.driver.bc;

import static org.bouncycastle.util.Arrays.concatenate;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.support.Encoding;
import io.psa4j.keys.KeyType;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.digests.SHAKEDigest;
import org.bouncycastle.crypto.params.XMSSMTParameters;
import org.bouncycastle.crypto.params.XMSSParameters;
import org.bouncycastle.util.BigIntegers;
import org.bouncycastle.util.Pack;

/**
 * Verifies XMSS and XMSS^MT (RFC 8391) with the 192-bit hashes of SP 800-208. That standard puts
 * four bytes in front of each hash's key. The library puts 24, and so refuses valid signatures.
 */
final class Xmss192 implements Primitive.Verifier {
  static final int BITS = 192;

  private static final int N = BITS / 8;

  /** One for each half-byte of a hash, and three for their checksum. */
  private static final int CHAINS = 2 * N + 3;

  private static final int LAST_STEP = 15;

  // The numbers of the keyed functions.
  private static final int F = 0;
  private static final int H = 1;
  private static final int H_MSG = 2;
  private static final int PRF = 3;

  // The types of address.
  private static final int CHAIN = 0;
  private static final int L_TREE = 1;
  private static final int TREE = 2;

  private final boolean shake;
  private final int height;
  private final int layers;
  private final byte[] root;
  private final byte[] seed;

  Xmss192(KeyData key) {
    ByteBuffer in = ByteBuffer.wrap(key.bytes());
    int oid = in.getInt();
    if (key.type().equals(KeyType.XMSS_PUBLIC_KEY)) {
      shake = oid >= 0x13;
      height = XMSSParameters.lookupByOID(oid).getHeight();
      layers = 1;
    } else {
      shake = oid >= 0x31;
      height = XMSSMTParameters.lookupByOID(oid).getHeight();
      layers = XMSSMTParameters.lookupByOID(oid).getLayers();
    }
    root = Encoding.take(in, N);
    seed = Encoding.take(in, N);
  }

  @Override
  public boolean verify(byte[] message, byte[] context, byte[] signature) {
    int indexLength = layers == 1 ? Integer.BYTES : (height + 7) / 8;
    if (signature.length != indexLength + N * (1 + layers * CHAINS + height)) {
      return false;
    }
    ByteBuffer in = ByteBuffer.wrap(signature);
    BigInteger index = new BigInteger(1, Encoding.take(in, indexLength));
    if (index.bitLength() > height) {
      return false;
    }
    byte[] key = concatenate(Encoding.take(in, N), root, BigIntegers.asUnsignedByteArray(N, index));
    byte[] node = hash(H_MSG, key, message);
    int rise = height / layers;
    long position = index.longValueExact();
    for (int layer = 0; layer < layers; layer++, position >>>= rise) {
      int leaf = (int) (position & ((1 << rise) - 1));
      Tree tree = new Tree(layer, position >>> rise);
      node = tree.compress(leaf, tree.chainEnds(leaf, node, in));
      for (int level = 0; level < rise; level++, leaf >>>= 1) {
        byte[] sibling = Encoding.take(in, N);
        byte[] pair = leaf % 2 == 0 ? concatenate(node, sibling) : concatenate(sibling, node);
        node = tree.masked(TREE, 0, level, leaf / 2, pair);
      }
    }
    return Arrays.equals(node, root);
  }

  private final class Tree {
    private final int layer;
    private final long number;

    Tree(int layer, long number) {
      this.layer = layer;
      this.number = number;
    }

    /** Reads a one-time signature of a hash, and returns the public key that it implies. */
    byte[][] chainEnds(int leaf, byte[] signed, ByteBuffer in) {
      byte[][] ends = new byte[CHAINS][];
      int checksum = 0;
      for (int i = 0; i < CHAINS; i++) {
        int step;
        if (i < 2 * N) {
          step = (signed[i / 2] >> (i % 2 == 0 ? 4 : 0)) & LAST_STEP;
          checksum += LAST_STEP - step;
        } else {
          step = (checksum >> (4 * (CHAINS - 1 - i))) & LAST_STEP;
        }
        for (ends[i] = Encoding.take(in, N); step < LAST_STEP; step++) {
          ends[i] = masked(CHAIN, leaf, i, step, ends[i]);
        }
      }
      return ends;
    }

    /** Hashes the nodes in pairs until one is left; an odd one out moves up as it is. */
    byte[] compress(int leaf, byte[][] nodes) {
      for (int level = 0, count = nodes.length; count > 1; level++, count = (count + 1) / 2) {
        for (int i = 0; i < count; i += 2) {
          nodes[i / 2] =
              i + 1 == count
                  ? nodes[i]
                  : masked(L_TREE, leaf, level, i / 2, concatenate(nodes[i], nodes[i + 1]));
        }
      }
      return nodes[0];
    }

    /** Hashes one node or two, under the key and the masks of an address. */
    byte[] masked(int type, int leaf, int row, int column, byte[] input) {
      ByteBuffer address = ByteBuffer.allocate(32).putInt(layer).putLong(number);
      address.putInt(type).putInt(leaf).putInt(row).putInt(column);
      byte[] key = hash(PRF, seed, address.array());
      byte[] masked = input.clone();
      for (int at = 0; at < input.length; at += N) {
        byte[] mask = hash(PRF, seed, address.putInt(28, 1 + at / N).array());
        for (int i = 0; i < N; i++) {
          masked[at + i] ^= mask[i];
        }
      }
      return hash(type == CHAIN ? F : H, key, masked);
    }
  }

  private byte[] hash(int function, byte[] key, byte[] input) {
    Digest digest = shake ? new SHAKEDigest(256) : new SHA256Digest();
    digest.update(Pack.intToBigEndian(function), 0, Integer.BYTES);
    digest.update(key, 0, key.length);
    digest.update(input, 0, input.length);
    return Arrays.copyOf(BcHashes.finish(digest), N);
  }
}
