package io.psa4j.internal.backend.pkcs11;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A nonce that says which token it was made for, so that no PIN is spent on another. It is 7 random
 * bytes, 3 that follow from those and show that it is a mark, and 2 that follow from the label too.
 */
final class TokenMark {
  static final int LENGTH = 12;
  private static final int RANDOM = 7;
  private static final int PROOF = 3;

  private TokenMark() {}

  /** Without a label it is a plain random nonce. */
  static byte[] create(@Nullable String label) {
    byte[] random = Secrets.random(LENGTH);
    return label == null ? random : marked(random, label);
  }

  /** Returns a test of the label that a nonce was made for, or null if it is no mark. */
  static @Nullable Predicate<String> labelOf(byte[] nonce) {
    return !Arrays.equals(nonce, 0, RANDOM + PROOF, marked(nonce, ""), 0, RANDOM + PROOF)
        ? null
        : label -> Arrays.equals(nonce, 0, LENGTH, marked(nonce, label), 0, LENGTH);
  }

  private static byte[] marked(byte[] random, String label) {
    return ByteBuffer.allocate(LENGTH)
        .put(random, 0, RANDOM)
        .put(hash(random, "psa4j token"), 0, PROOF)
        .put(hash(random, "psa4j token " + label), 0, LENGTH - RANDOM - PROOF)
        .array();
  }

  private static byte[] hash(byte[] random, String text) {
    MessageDigest digest = JdkCrypto.sha256();
    digest.update(random, 0, RANDOM);
    return digest.digest(text.getBytes(ISO_8859_1));
  }
}
