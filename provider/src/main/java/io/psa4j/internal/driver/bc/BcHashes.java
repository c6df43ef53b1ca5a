package io.psa4j.internal.driver.bc;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import java.util.function.Supplier;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.Mac;
import org.bouncycastle.crypto.digests.SHA224Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.digests.SHA384Digest;
import org.bouncycastle.crypto.digests.SHA512Digest;
import org.bouncycastle.crypto.digests.SHA512tDigest;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.util.Memoable;
import org.jspecify.annotations.Nullable;

/** Hashes and MACs. */
final class BcHashes {
  private BcHashes() {}

  /** Returns a source of the digest that an algorithm is or uses, or null if there is none. */
  static @Nullable Supplier<Digest> digest(Algorithm algorithm) {
    HashFunction hash = HashFunction.in(algorithm.code());
    if (hash == null) {
      return null;
    }
    return switch (hash) {
      case SHA_224 -> SHA224Digest::new;
      case SHA_256 -> SHA256Digest::new;
      case SHA_384 -> SHA384Digest::new;
      case SHA_512 -> SHA512Digest::new;
      case SHA_512_224, SHA_512_256 -> () -> new SHA512tDigest(8 * hash.length());
      default -> null;
    };
  }

  static Primitive.@Nullable Hash hash(Algorithm algorithm) {
    Supplier<Digest> digest = digest(algorithm);
    return digest == null ? null : () -> new Hashing(digest.get());
  }

  static Primitive.@Nullable Mac mac(Algorithm algorithm, KeyData key) {
    Supplier<Digest> digest = digest(algorithm);
    if (digest == null || Scheme.of(algorithm.code()) != Scheme.HMAC) {
      return null;
    }
    KeyParameter secret = new KeyParameter(key.bytes());
    return () -> {
      Mac mac = new HMac(digest.get());
      mac.init(secret);
      return new Authenticator(mac);
    };
  }

  private record Hashing(Digest digest) implements Primitive.HashEngine {
    @Override
    public void update(byte[] input, int offset, int length) {
      digest.update(input, offset, length);
    }

    @Override
    public byte[] finish() {
      byte[] hash = new byte[digest.getDigestSize()];
      digest.doFinal(hash, 0);
      return hash;
    }

    @Override
    public Hashing copy() {
      return new Hashing((Digest) ((Memoable) digest).copy());
    }
  }

  private record Authenticator(Mac mac) implements Primitive.Absorber {
    @Override
    public void update(byte[] input, int offset, int length) {
      mac.update(input, offset, length);
    }

    @Override
    public byte[] finish() {
      byte[] tag = new byte[mac.getMacSize()];
      mac.doFinal(tag, 0);
      return tag;
    }
  }
}
