package io.psa4j.internal.cose;

import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;

/** The algorithms of RFC 9053 that are known here. */
public enum CoseAlgorithm {
  ES256(-7, Algorithm.ecdsa(Algorithm.SHA_256), 256, 64),
  ES384(-35, Algorithm.ecdsa(Algorithm.SHA_384), 384, 96),
  ES512(-36, Algorithm.ecdsa(Algorithm.SHA_512), 521, 132),
  /** No token may use it. */
  HS256_64(4, Algorithm.hmac(Algorithm.SHA_256).withTagLength(8), 0, 8),
  HS256(5, Algorithm.hmac(Algorithm.SHA_256), 0, 32),
  HS384(6, Algorithm.hmac(Algorithm.SHA_384), 0, 48),
  HS512(7, Algorithm.hmac(Algorithm.SHA_512), 0, 64);

  final int label;
  private final int psa;
  private final int curveBits;
  private final int length;

  CoseAlgorithm(int label, Algorithm psa, int curveBits, int length) {
    this.label = label;
    this.psa = psa.code();
    this.curveBits = curveBits;
    this.length = length;
  }

  public Algorithm psa() {
    return Algorithm.fromCode(psa);
  }

  public boolean isMac() {
    return curveBits == 0;
  }

  /** Returns the length of a signature or tag. */
  int length() {
    return length;
  }

  /** Returns the type of key that makes its tokens, and for ECDSA the size. */
  public KeyAttributes key() {
    return isMac()
        ? KeyAttributes.of(KeyType.HMAC)
        : KeyAttributes.of(KeyType.eccKeyPair(EccFamily.SECP_R1), curveBits);
  }

  /** Returns whether a token may use it with a key: each hash goes with one curve. */
  public boolean fits(KeyAttributes candidate) {
    return this != HS256_64
        && candidate.type().keyPair().equals(key().type())
        && (isMac() || candidate.bits() == curveBits);
  }
}
