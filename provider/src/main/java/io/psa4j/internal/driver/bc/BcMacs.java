package io.psa4j.internal.driver.bc;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import java.util.function.Supplier;
import org.bouncycastle.crypto.BlockCipher;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.Mac;
import org.bouncycastle.crypto.digests.Blake2bDigest;
import org.bouncycastle.crypto.digests.Blake2bpDigest;
import org.bouncycastle.crypto.digests.Blake2sDigest;
import org.bouncycastle.crypto.digests.Blake2spDigest;
import org.bouncycastle.crypto.macs.CBCBlockCipherMac;
import org.bouncycastle.crypto.macs.CMac;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.params.KeyParameter;
import org.jspecify.annotations.Nullable;

/** Message authentication codes. */
final class BcMacs {
  private BcMacs() {}

  static Primitive.@Nullable Mac mac(Algorithm algorithm, KeyData key) {
    Supplier<Digest> digest = BcHashes.digest(algorithm);
    Supplier<BlockCipher> cipher = BcCiphers.blockCipher(key.type());
    return switch (Scheme.of(algorithm.code())) {
      case HMAC -> digest == null ? null : keyed(key, () -> new HMac(digest.get()));
      case CMAC -> cipher == null ? null : keyed(key, () -> new CMac(cipher.get()));
      case CBC_MAC ->
          cipher == null
              ? null
              : keyed(key, () -> new CBCBlockCipherMac(cipher.get(), 8 * BcCiphers.BLOCK));
      case BLAKE2_MAC ->
          blake2(requireNonNull(HashFunction.in(algorithm.code())), key.bytes().clone());
      default -> null;
    };
  }

  private static Primitive.Mac keyed(KeyData key, Supplier<Mac> macs) {
    KeyParameter secret = new KeyParameter(key.bytes());
    return () -> {
      Mac mac = macs.get();
      mac.init(secret);
      return new Authenticator(mac);
    };
  }

  private static Primitive.Mac blake2(HashFunction hash, byte[] key) {
    return switch (hash) {
      case BLAKE2S_HASH256 -> () -> new BcHashes.Hashing(new Blake2sDigest(key), hash.length());
      case BLAKE2B_HASH512 -> () -> new BcHashes.Hashing(new Blake2bDigest(key), hash.length());
      case BLAKE2SP_HASH256 -> () -> new ReplayingHash(() -> new Blake2spDigest(key));
      default -> () -> new ReplayingHash(() -> new Blake2bpDigest(key));
    };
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
