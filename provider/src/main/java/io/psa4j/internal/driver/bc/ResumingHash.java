package io.psa4j.internal.driver.bc;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.support.Encoding;
import io.psa4j.keys.Algorithm;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Function;
import java.util.function.Supplier;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.EncodableDigest;
import org.bouncycastle.crypto.digests.MD5Digest;
import org.bouncycastle.crypto.digests.SHA1Digest;
import org.bouncycastle.crypto.digests.SHA224Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.digests.SHA384Digest;
import org.bouncycastle.crypto.digests.SHA512Digest;
import org.bouncycastle.crypto.digests.SHA512tDigest;
import org.jspecify.annotations.Nullable;

/**
 * A hash whose state converts between PSA's suspend format and Bouncy Castle's encoded one.
 *
 * <p>The digest is given whole blocks only, so its encoded state is a byte count and the chaining
 * words, at offsets that depend on the block length alone.
 */
final class ResumingHash implements Primitive.ResumableEngine {
  private final HashFunction hash;
  private final Function<byte[], Digest> decoder;
  private final ByteBuffer partial;
  private final int countOffset;
  private final int wordsOffset;
  private Digest digest;

  private ResumingHash(HashFunction hash, Function<byte[], Digest> decoder, Digest digest) {
    this.hash = hash;
    this.decoder = decoder;
    this.digest = digest;
    this.partial = ByteBuffer.allocate(hash.blockLength());
    // A long digest has the low half of its count first, and then the high half.
    this.countOffset = hash.blockLength() == 64 ? 8 : 12;
    this.wordsOffset = hash.blockLength() == 64 ? 16 : 28;
  }

  static Primitive.@Nullable ResumableHash of(Algorithm algorithm) {
    HashFunction hash = requireNonNull(HashFunction.in(algorithm.code()));
    Function<byte[], Digest> decoder =
        switch (hash) {
          case MD5 -> MD5Digest::new;
          case SHA_1 -> SHA1Digest::new;
          case SHA_224 -> SHA224Digest::new;
          case SHA_256 -> SHA256Digest::new;
          case SHA_384 -> SHA384Digest::new;
          case SHA_512 -> SHA512Digest::new;
          case SHA_512_224, SHA_512_256 -> SHA512tDigest::new;
          default -> null;
        };
    if (decoder == null) {
      return null;
    }
    Supplier<Digest> fresh = requireNonNull(BcHashes.digest(algorithm));
    return state -> {
      ResumingHash engine = new ResumingHash(hash, decoder, fresh.get());
      return state == null ? engine : engine.restore(state);
    };
  }

  private ResumingHash restore(byte[] state) {
    ByteBuffer in =
        ByteBuffer.wrap(state).position(Integer.BYTES + hash.blockLength() / 8 - Long.BYTES);
    long count = in.getLong();
    ByteBuffer encoded = ByteBuffer.wrap(((EncodableDigest) digest).getEncodedState());
    encoded.putLong(countOffset, count & -hash.blockLength());
    encoded.put(wordsOffset, inOtherOrder(Encoding.take(in, hash.stateLength())));
    digest = decoder.apply(encoded.array());
    partial.put(in);
    return this;
  }

  @Override
  public byte[] state() {
    ByteBuffer encoded = ByteBuffer.wrap(((EncodableDigest) digest).getEncodedState());
    int countLength = hash.blockLength() / 8;
    return ByteBuffer.allocate(
            Integer.BYTES + countLength + hash.stateLength() + partial.position())
        .putInt(hash.code())
        .position(Integer.BYTES + countLength - Long.BYTES)
        .putLong(encoded.getLong(countOffset) + partial.position())
        .put(inOtherOrder(Encoding.take(encoded.position(wordsOffset), hash.stateLength())))
        .put(partial.array(), 0, partial.position())
        .array();
  }

  /** PSA writes MD5's words little-endian, and Bouncy Castle all words big-endian. */
  private byte[] inOtherOrder(byte[] words) {
    if (hash != HashFunction.MD5) {
      return words;
    }
    ByteBuffer swapped = ByteBuffer.allocate(words.length).order(ByteOrder.LITTLE_ENDIAN);
    swapped.asIntBuffer().put(ByteBuffer.wrap(words).asIntBuffer());
    return swapped.array();
  }

  @Override
  public void update(byte[] input, int offset, int length) {
    for (int done = 0; done < length; ) {
      int count = Math.min(length - done, partial.remaining());
      partial.put(input, offset + done, count);
      done += count;
      if (!partial.hasRemaining()) {
        digest.update(partial.array(), 0, partial.position());
        partial.clear();
      }
    }
  }

  @Override
  public byte[] finish() {
    digest.update(partial.array(), 0, partial.position());
    return BcHashes.finish(digest);
  }

  @Override
  public ResumingHash copy() {
    return new ResumingHash(hash, decoder, digest).restore(state());
  }
}
