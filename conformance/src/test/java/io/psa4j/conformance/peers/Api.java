package io.psa4j.conformance.peers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.crypto.CipherOperation;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.util.List;
import java.util.Map;

/** The PSA API on one choice of drivers, for comparison with other programs. */
record Api(PsaCrypto crypto) {
  static final KeyAttributes READABLE =
      KeyAttributes.of(KeyType.RAW_DATA).withUsage(KeyUsage.EXPORT);

  static final Api DEFAULT = new Api(PsaCrypto.create());

  /** The usual drivers, and the one that stands behind them all. */
  static final List<Api> BOTH =
      List.of(DEFAULT, new Api(PsaCrypto.create(Settings.of(Map.of("psa.drivers", "bc")))));

  /** Returns the constant that a table names. */
  static <T> T named(Class<T> type, String name) throws ReflectiveOperationException {
    return type.cast(type.getField(name).get(null));
  }

  /** Returns a copy with one bit changed. */
  static byte[] changed(byte[] bytes, int at) {
    byte[] copy = bytes.clone();
    copy[at] ^= 1;
    return copy;
  }

  PsaKey key(KeyType type, byte[] bytes) throws PsaException {
    return crypto.importKey(Peers.ANY_USE.withType(type), bytes);
  }

  /** Returns a ciphertext, once it has decrypted to the message again. An empty IV is none. */
  byte[] encrypt(PsaKey key, Algorithm mode, byte[] iv, byte[] message) throws PsaException {
    byte[] ciphertext = finish(crypto.cipher().encryptSetup(key, mode), iv, message);
    assertThat(finish(crypto.cipher().decryptSetup(key, mode), iv, ciphertext)).isEqualTo(message);
    return ciphertext;
  }

  private static byte[] finish(CipherOperation operation, byte[] iv, byte[] input)
      throws PsaException {
    try (operation) {
      if (iv.length > 0) {
        operation.setIv(iv);
      }
      return operation.finish(input, 0, input.length);
    }
  }

  /** Returns wrapped bytes, once they have unwrapped again. */
  byte[] wrap(PsaKey key, Algorithm mode, byte[] bytes) throws PsaException {
    byte[] wrapped = crypto.keyWrap().wrap(key, mode, crypto.importKey(READABLE, bytes));
    assertThat(crypto.exportKey(crypto.keyWrap().unwrap(READABLE, key, mode, wrapped)))
        .isEqualTo(bytes);
    return wrapped;
  }

  /** Checks that a signature verifies, and does not once it or the message is changed. */
  void assertVerifies(
      PsaKey key, Algorithm algorithm, byte[] message, byte[] context, byte[] signature)
      throws PsaException {
    crypto.signature().verifyMessage(key, algorithm, message, context, signature);
    assertRefuses(key, algorithm, changed(message, 0), context, signature);
    assertRefuses(key, algorithm, message, context, changed(signature, signature.length / 2));
  }

  private void assertRefuses(
      PsaKey key, Algorithm algorithm, byte[] message, byte[] context, byte[] signature) {
    assertThatThrownBy(
            () -> crypto.signature().verifyMessage(key, algorithm, message, context, signature))
        .isInstanceOfSatisfying(
            PsaException.class, e -> assertThat(e.status()).isEqualTo(Status.INVALID_SIGNATURE));
  }
}
