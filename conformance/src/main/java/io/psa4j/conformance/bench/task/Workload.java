package io.psa4j.conformance.bench.task;

/** The algorithms of the primitives' rows. */
public enum Workload {
  // SHA-256 leaves its key unused.
  SHA_256(Kind.DIGEST, "SHA-256", "SUN", Sample.HMAC),
  HMAC(Kind.MAC, "HmacSHA256", "SunJCE", Sample.HMAC),
  AES_GCM(Kind.SEAL, "AES/GCM/NoPadding", "SunJCE", Sample.AES),
  CHACHA20_POLY1305(Kind.SEAL, "ChaCha20-Poly1305", "SunJCE", Sample.CHACHA20),
  P256_SIGN(Kind.SIGN, "SHA256withECDSA", "SunEC", Sample.P256),
  P256_VERIFY(Kind.VERIFY, "SHA256withECDSA", "SunEC", Sample.P256),
  P256_ECDH(Kind.AGREE, "ECDH", "SunEC", Sample.P256),
  X25519(Kind.AGREE, "X25519", "SunEC", Sample.X25519),
  ED25519_SIGN(Kind.SIGN, "Ed25519", "SunEC", Sample.ED25519),
  RSA_SIGN(Kind.SIGN, "SHA256withRSA", "SunRsaSign", Sample.RSA);

  enum Kind {
    DIGEST,
    MAC,
    SEAL,
    SIGN,
    VERIFY,
    AGREE
  }

  final Kind kind;
  final String algorithm;
  final String jdkProvider;
  final Sample sample;

  Workload(Kind kind, String algorithm, String jdkProvider, Sample sample) {
    this.kind = kind;
    this.algorithm = algorithm;
    this.jdkProvider = jdkProvider;
    this.sample = sample;
  }

  public boolean isPublicKey() {
    return !sample.isSecret();
  }

  /** Returns whose public key is used: the other party's in an agreement, else the key's own. */
  Sample publicSample() {
    return switch (this) {
      case P256_ECDH -> Sample.P256_PEER;
      case X25519 -> Sample.X25519_PEER;
      default -> sample;
    };
  }
}
