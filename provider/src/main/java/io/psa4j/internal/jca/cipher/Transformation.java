package io.psa4j.internal.jca.cipher;

import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;

/**
 * What a JCA cipher name stands for.
 *
 * @param bits the only key size that the name admits, or 0
 */
public record Transformation(String name, Algorithm algorithm, KeyType keyType, int bits) {
  static final int BLOCK = 16;

  Scheme scheme() {
    return Scheme.of(algorithm.code());
  }

  boolean isAead() {
    return algorithm.is(Algorithm.Category.AEAD);
  }

  boolean isChaCha() {
    return keyType.equals(KeyType.CHACHA20) || keyType.equals(KeyType.XCHACHA20);
  }

  /** Returns whether each encryption needs an init with a new nonce, as in the JDK. */
  boolean needsNewNonce() {
    return isAead() || isChaCha();
  }

  int blockSize() {
    if (algorithm.is(Algorithm.Category.KEY_WRAP)) {
      return BLOCK / 2;
    }
    return isChaCha() || keyType.isAsymmetric() ? 0 : BLOCK;
  }

  /** Returns the length of a generated IV or nonce, or 0 if it takes none. */
  int ivLength() {
    return switch (scheme()) {
      case GCM, CCM, CHACHA20_POLY1305, XCHACHA20_POLY1305, STREAM_CIPHER ->
          keyType.equals(KeyType.XCHACHA20) ? 24 : 12;
      case CCM_STAR_NO_TAG -> 13;
      case CBC_NO_PADDING, CBC_PKCS7, CTR, CFB, OFB, XTS, ASCON_AEAD128 -> BLOCK;
      default -> 0;
    };
  }

  @Override
  public String toString() {
    return algorithm + " with " + keyType + (bits == 0 ? "" : "-" + bits);
  }
}
