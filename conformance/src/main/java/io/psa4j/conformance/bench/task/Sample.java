package io.psa4j.conformance.bench.task;

/** The keys of the primitives' rows. Every contender gets the same ones. */
enum Sample {
  HMAC("HmacSHA256"),
  AES("AES"),
  CHACHA20("ChaCha20"),
  P256("EC"),
  P256_PEER("EC"),
  X25519("X25519"),
  X25519_PEER("X25519"),
  ED25519("Ed25519"),
  RSA("RSA");

  final String algorithm;

  Sample(String algorithm) {
    this.algorithm = algorithm;
  }

  boolean isSecret() {
    return this == HMAC || this == AES || this == CHACHA20;
  }
}
