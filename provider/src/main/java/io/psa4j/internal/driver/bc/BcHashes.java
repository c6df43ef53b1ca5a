package io.psa4j.internal.driver.bc;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import java.util.Arrays;
import java.util.function.Supplier;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.Xof;
import org.bouncycastle.crypto.digests.AsconCXof128;
import org.bouncycastle.crypto.digests.AsconHash256;
import org.bouncycastle.crypto.digests.AsconXof128;
import org.bouncycastle.crypto.digests.Blake2bDigest;
import org.bouncycastle.crypto.digests.Blake2bpDigest;
import org.bouncycastle.crypto.digests.Blake2sDigest;
import org.bouncycastle.crypto.digests.Blake2spDigest;
import org.bouncycastle.crypto.digests.MD5Digest;
import org.bouncycastle.crypto.digests.RIPEMD160Digest;
import org.bouncycastle.crypto.digests.SHA1Digest;
import org.bouncycastle.crypto.digests.SHA224Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.digests.SHA384Digest;
import org.bouncycastle.crypto.digests.SHA3Digest;
import org.bouncycastle.crypto.digests.SHA512Digest;
import org.bouncycastle.crypto.digests.SHA512tDigest;
import org.bouncycastle.crypto.digests.SHAKEDigest;
import org.bouncycastle.crypto.digests.SM3Digest;
import org.bouncycastle.util.Memoable;
import org.jspecify.annotations.Nullable;

/** Hashes and extendable-output functions. */
final class BcHashes {
  private BcHashes() {}

  /**
   * Returns a source of the digest that an algorithm uses inside it, or null if there is none. The
   * hashes that cannot be such a part, and have engines of their own, are left out.
   */
  static @Nullable Supplier<Digest> digest(Algorithm algorithm) {
    HashFunction hash = HashFunction.in(algorithm.code());
    if (hash == null) {
      return null;
    }
    return switch (hash) {
      case MD5 -> MD5Digest::new;
      case RIPEMD160 -> RIPEMD160Digest::new;
      case SHA_1 -> SHA1Digest::new;
      case SHA_224 -> SHA224Digest::new;
      case SHA_256 -> SHA256Digest::new;
      case SHA_384 -> SHA384Digest::new;
      case SHA_512 -> SHA512Digest::new;
      case SHA_512_224, SHA_512_256 -> () -> new SHA512tDigest(8 * hash.length());
      case SHA3_224, SHA3_256, SHA3_384, SHA3_512 -> () -> new SHA3Digest(8 * hash.length());
      case SM3 -> SM3Digest::new;
      case BLAKE2S_HASH256 -> Blake2sDigest::new;
      case BLAKE2B_HASH512 -> Blake2bDigest::new;
      default -> null;
    };
  }

  static Primitive.@Nullable Hash hash(Algorithm algorithm) {
    HashFunction hash = requireNonNull(HashFunction.in(algorithm.code()));
    Supplier<Digest> digest =
        switch (hash) {
          case SHA_256_192 -> SHA256Digest::new;
          case SHAKE128_256 -> () -> new SHAKEDigest(128);
          case SHAKE256_192, SHAKE256_256, SHAKE256_512 -> () -> new SHAKEDigest(256);
          default -> digest(algorithm);
        };
    return switch (hash) {
      case ASCON_HASH256 -> () -> new ReplayingHash(AsconHash256::new);
      case BLAKE2SP_HASH256 -> () -> new ReplayingHash(() -> new Blake2spDigest(null));
      case BLAKE2BP_HASH512 -> () -> new ReplayingHash(() -> new Blake2bpDigest(null));
      default -> digest == null ? null : () -> new Hashing(digest.get(), hash.length());
    };
  }

  static Primitive.@Nullable Xof xof(Algorithm algorithm) {
    return switch (Scheme.of(algorithm.code())) {
      case SHAKE128 -> context -> new Squeezing(new SHAKEDigest(128));
      case SHAKE256 -> context -> new Squeezing(new SHAKEDigest(256));
      case ASCON_XOF128 -> context -> new Squeezing(new AsconXof128());
      case ASCON_CXOF128 -> context -> new Squeezing(new AsconCXof128(context));
      default -> null;
    };
  }

  static byte[] finish(Digest digest) {
    byte[] hash = new byte[digest.getDigestSize()];
    digest.doFinal(hash, 0);
    return hash;
  }

  /** A digest whose output is cut to a length. */
  record Hashing(Digest digest, int length) implements Primitive.HashEngine {
    @Override
    public void update(byte[] input, int offset, int count) {
      digest.update(input, offset, count);
    }

    @Override
    public byte[] finish() {
      return Arrays.copyOf(BcHashes.finish(digest), length);
    }

    @Override
    public Hashing copy() {
      if (digest instanceof Blake2bDigest blake) {
        return new Hashing(new Blake2bDigest(blake), length);
      }
      return new Hashing(
          digest instanceof Blake2sDigest blake
              ? new Blake2sDigest(blake)
              : (Digest) ((Memoable) digest).copy(),
          length);
    }
  }

  private record Squeezing(Xof xof) implements Primitive.XofEngine {
    @Override
    public void update(byte[] input, int offset, int length) {
      xof.update(input, offset, length);
    }

    @Override
    public byte[] output(int length) {
      byte[] output = new byte[length];
      xof.doOutput(output, 0, length);
      return output;
    }
  }
}
