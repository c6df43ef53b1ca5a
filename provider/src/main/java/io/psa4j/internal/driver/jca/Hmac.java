package io.psa4j.internal.driver.jca;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * HMAC over the library's hash, with the two padded keys hashed once, as section 4 of RFC 2104
 * suggests. The JDK's own hashes them for each message, which is two of a short one's five blocks.
 */
record Hmac(ProviderHash inner, ProviderHash outer) implements Primitive.Mac {
  static @Nullable Hmac of(Library library, Algorithm algorithm, KeyData key)
      throws GeneralSecurityException {
    ProviderHash inner =
        Scheme.of(algorithm.code()) == Scheme.HMAC ? ProviderHash.start(library, algorithm) : null;
    if (inner == null) {
      return null;
    }
    ProviderHash outer = inner.copy();
    int length = requireNonNull(HashFunction.in(algorithm.code())).blockLength();
    byte[] secret =
        key.bytes().length > length
            ? inner.copy().digest().digest(key.bytes())
            : key.bytes().clone();
    absorb(inner, secret, length, 0x36);
    absorb(outer, secret, length, 0x5c);
    Secrets.wipe(secret);
    return new Hmac(inner, outer);
  }

  private static void absorb(ProviderHash hash, byte[] secret, int blockLength, int pad) {
    byte[] block = Arrays.copyOf(secret, blockLength);
    for (int i = 0; i < blockLength; i++) {
      block[i] = (byte) (block[i] ^ pad);
    }
    hash.update(block, 0, blockLength);
    Secrets.wipe(block);
  }

  @Override
  public Primitive.Absorber start() {
    return from(null);
  }

  private Primitive.Absorber from(@Nullable MessageDigest begun) {
    return new Primitive.Absorber() {
      private @Nullable MessageDigest message = begun;

      @Override
      public Primitive.Absorber copy() {
        return from(new ProviderHash(message()).copy().digest());
      }

      private MessageDigest message() {
        if (message == null) {
          message = inner.copy().digest();
        }
        return message;
      }

      @Override
      public void update(byte[] input, int offset, int length) {
        message().update(input, offset, length);
      }

      @Override
      public byte[] finish() {
        byte[] hash = message().digest();
        message = null;
        return outer.copy().digest().digest(hash);
      }
    };
  }
}
