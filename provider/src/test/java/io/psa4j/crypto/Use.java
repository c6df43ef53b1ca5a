package io.psa4j.crypto;

import static io.psa4j.crypto.DerivationInput.CONTEXT;
import static io.psa4j.crypto.DerivationInput.SECRET;
import static io.psa4j.crypto.Fixtures.CRYPTO;
import static io.psa4j.crypto.Fixtures.NOTHING;
import static io.psa4j.crypto.Fixtures.OK;
import static io.psa4j.crypto.Fixtures.counting;
import static io.psa4j.crypto.Fixtures.imported;
import static io.psa4j.crypto.Fixtures.outcome;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.Algorithm.Category;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;

/** Each call that takes a key and an algorithm, with other arguments that suit them. */
enum Use {
  MAC_COMPUTE(Category.MAC, KeyUsage.SIGN_MESSAGE),
  MAC_VERIFY(Category.MAC, KeyUsage.VERIFY_MESSAGE),
  CIPHER_ENCRYPT(Category.CIPHER, KeyUsage.ENCRYPT),
  CIPHER_DECRYPT(Category.CIPHER, KeyUsage.DECRYPT),
  AEAD_ENCRYPT(Category.AEAD, KeyUsage.ENCRYPT),
  AEAD_DECRYPT(Category.AEAD, KeyUsage.DECRYPT),
  WRAP(Category.KEY_WRAP, KeyUsage.WRAP),
  UNWRAP(Category.KEY_WRAP, KeyUsage.UNWRAP),
  SIGN_MESSAGE(Category.SIGNATURE, KeyUsage.SIGN_MESSAGE),
  VERIFY_MESSAGE(Category.SIGNATURE, KeyUsage.VERIFY_MESSAGE),
  SIGN_HASH(Category.SIGNATURE, KeyUsage.SIGN_HASH),
  VERIFY_HASH(Category.SIGNATURE, KeyUsage.VERIFY_HASH),
  ASYMMETRIC_ENCRYPT(Category.ASYMMETRIC_ENCRYPTION, KeyUsage.ENCRYPT),
  ASYMMETRIC_DECRYPT(Category.ASYMMETRIC_ENCRYPTION, KeyUsage.DECRYPT),
  ENCAPSULATE(Category.KEY_ENCAPSULATION, KeyUsage.ENCRYPT),
  DECAPSULATE(Category.KEY_ENCAPSULATION, KeyUsage.DECRYPT),
  AGREE(Category.KEY_AGREEMENT, KeyUsage.DERIVE);

  private static final KeyAttributes SHARED = KeyAttributes.of(KeyType.DERIVE);

  final Category category;
  final KeyUsage usage;

  Use(Category category, KeyUsage usage) {
    this.category = category;
    this.usage = usage;
  }

  private interface Query<T> {
    T get() throws PsaException;
  }

  /** Where the key does not fit, any argument will do: the call must refuse the key first. */
  private static <T> T or(T otherwise, Query<T> query) {
    try {
      return query.get();
    } catch (PsaException e) {
      return otherwise;
    }
  }

  private static byte[] sized(Query<Integer> length) {
    return counting(or(0, length));
  }

  /** Returns the outcome, in which a tag or padding that is wrong means that the key was taken. */
  String on(PsaCrypto crypto, PsaKey key, Algorithm algorithm) {
    String outcome = outcome(() -> call(crypto, key, algorithm));
    return outcome.matches("INVALID_(SIGNATURE|PADDING)") ? OK : outcome;
  }

  private void call(PsaCrypto c, PsaKey key, Algorithm a) throws PsaException {
    KeyAttributes k = key.attributes();
    byte[] input = counting(32);
    byte[] hash = counting(or(32, () -> Sizes.hashLength(a)));
    switch (this) {
      case MAC_COMPUTE -> assertThat(c.mac().compute(key, a, input)).hasSize(Sizes.macLength(k, a));
      case MAC_VERIFY -> c.mac().verify(key, a, input, input);
      case CIPHER_ENCRYPT ->
          assertThat(c.cipher().encrypt(key, a, input))
              .hasSize((int) Sizes.cipherEncryptSize(k, a, input.length));
      case CIPHER_DECRYPT -> {
        byte[] ciphertext = sized(() -> 32 + Sizes.cipherIvLength(k, a));
        assertThat(c.cipher().decrypt(key, a, ciphertext))
            .hasSizeLessThanOrEqualTo((int) Sizes.cipherDecryptSize(k, a, ciphertext.length));
      }
      case AEAD_ENCRYPT ->
          assertThat(c.aead().encrypt(key, a, sized(() -> Sizes.aeadNonceLength(a)), hash, input))
              .hasSize(input.length + Sizes.aeadTagLength(a));
      case AEAD_DECRYPT ->
          c.aead().decrypt(key, a, sized(() -> Sizes.aeadNonceLength(a)), hash, input);
      case WRAP -> c.keyWrap().wrap(key, a, imported(KeyType.AES, input));
      case UNWRAP -> c.keyWrap().unwrap(SHARED, key, a, input);
      case SIGN_MESSAGE ->
          assertThat(c.signature().signMessage(key, a, input)).hasSize(Sizes.signatureLength(k, a));
      case VERIFY_MESSAGE ->
          c.signature().verifyMessage(key, a, input, sized(() -> Sizes.signatureLength(k, a)));
      case SIGN_HASH ->
          assertThat(c.signature().signHash(key, a, hash)).hasSize(Sizes.signatureLength(k, a));
      case VERIFY_HASH ->
          c.signature().verifyHash(key, a, hash, sized(() -> Sizes.signatureLength(k, a)));
      case ASYMMETRIC_ENCRYPT -> {
        byte[] longest = sized(() -> Sizes.asymmetricPlaintextSize(k, a));
        assertThat(c.asymmetric().encrypt(key, a, longest, NOTHING))
            .hasSize(Sizes.asymmetricCiphertextLength(k, a));
      }
      case ASYMMETRIC_DECRYPT ->
          c.asymmetric()
              .decrypt(key, a, sized(() -> Sizes.asymmetricCiphertextLength(k, a)), NOTHING);
      case ENCAPSULATE ->
          assertThat(c.encapsulation().encapsulate(key, a, SHARED).ciphertext())
              .hasSize(Sizes.encapsulationLength(k, a));
      case DECAPSULATE -> {
        byte[] ciphertext =
            a.equals(Algorithm.ML_KEM) ? sized(() -> Sizes.encapsulationLength(k, a)) : peer(key);
        c.encapsulation().decapsulate(key, a, ciphertext, SHARED);
      }
      case AGREE -> agree(c, key, a);
    }
  }

  private static byte[] peer(PsaKey key) {
    return or(NOTHING, () -> CRYPTO.exportPublicKey(key));
  }

  private static void agree(PsaCrypto crypto, PsaKey key, Algorithm algorithm) throws PsaException {
    if (algorithm.derivation().equals(Algorithm.NONE)) {
      assertThat(crypto.keyAgreement().raw(key, algorithm, peer(key)))
          .hasSize(Sizes.agreementLength(key.attributes()));
      return;
    }
    try (DerivationOperation operation = crypto.keyDerivation().setup(algorithm)) {
      if (key.attributes().type().isAsymmetric()) {
        operation.inputAgreement(SECRET, key, peer(key));
      } else if (key.attributes().type().equals(KeyType.RAW_DATA)) {
        operation.input(SECRET, counting(32));
        operation.input(CONTEXT, key);
      } else {
        operation.input(SECRET, key);
      }
    }
  }
}
