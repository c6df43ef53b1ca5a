package io.psa4j.crypto;

import static io.psa4j.crypto.Fixtures.BOTH;
import static io.psa4j.crypto.Fixtures.CRYPTO;
import static io.psa4j.crypto.Fixtures.OK;
import static io.psa4j.crypto.Fixtures.counting;
import static io.psa4j.crypto.Fixtures.generated;
import static io.psa4j.crypto.Fixtures.imported;
import static io.psa4j.crypto.Fixtures.on;
import static io.psa4j.crypto.Fixtures.outcome;
import static io.psa4j.keys.Algorithm.SHA_256;
import static io.psa4j.testing.Support.assertStatus;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.Status;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Every type of key with every algorithm: the drivers, the usage check and the sizes agree. */
class EveryUseTest {
  private static final List<Algorithm> ALGORITHMS = Catalogue.algorithms();

  @ParameterizedTest
  @MethodSource("io.psa4j.crypto.Catalogue#generable")
  void usageCheckForetellsTheCallOnBothDrivers(KeyAttributes type) throws Exception {
    PsaKey key = generated(type);
    assertExportFits(CRYPTO.exportKey(key), type, Sizes.exportSize(type));
    assertForetold(key);
    if (type.type().isKeyPair()) {
      byte[] half = CRYPTO.exportPublicKey(key);
      assertExportFits(half, type, Sizes.exportPublicKeySize(type));
      assertForetold(imported(type.type().publicKey(), half));
    }
  }

  private static void assertExportFits(byte[] exported, KeyAttributes type, int size) {
    assertThat(exported)
        .hasSizeBetween(type.type().equals(KeyType.RSA_KEY_PAIR) ? size * 3 / 4 : size, size);
  }

  private static void assertForetold(PsaKey key) {
    // Only Bouncy Castle has these, and they are slow.
    List<PsaCrypto> drivers = ParameterSet.of(key.attributes()) == null ? BOTH : List.of(CRYPTO);
    for (Use use : Use.values()) {
      for (Algorithm algorithm : ALGORITHMS) {
        if (algorithm.is(use.category)) {
          String foretold = outcome(() -> CRYPTO.checkKeyUsage(key, algorithm, use.usage));
          assertThat(foretold).isIn(OK, "INVALID_ARGUMENT", "NOT_SUPPORTED");
          for (PsaCrypto crypto : drivers) {
            assertThat(use.on(crypto, key, algorithm))
                .as("%s with %s and %s", use, algorithm, key)
                .isEqualTo(foretold);
          }
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void algorithmOfAnotherCategoryIsAnInvalidArgument(Use use) throws Exception {
    PsaKey key = imported(KeyType.AES, counting(16));
    for (Algorithm algorithm : ALGORITHMS) {
      if (!algorithm.is(use.category) && algorithm.derivation().equals(Algorithm.NONE)) {
        assertThat(use.on(CRYPTO, key, algorithm))
            .as("%s", algorithm)
            .isEqualTo("INVALID_ARGUMENT");
      }
    }
  }

  @Test
  void usageCheckKnowsTheRolesThatNoCallHas() throws Exception {
    PsaKey bare = CRYPTO.generateKey(on(EccFamily.SECP_R1, 256));
    CRYPTO.checkKeyUsage(bare, Algorithm.ECDH, KeyUsage.DERIVE_PUBLIC);
    assertStatus(
        Status.NOT_PERMITTED, () -> CRYPTO.checkKeyUsage(bare, Algorithm.NONE, KeyUsage.EXPORT));
    PsaKey secret = imported(KeyType.DERIVE, counting(32));
    Algorithm hkdf = Algorithm.hkdf(SHA_256);
    CRYPTO.checkKeyUsage(secret, hkdf, KeyUsage.VERIFY_DERIVATION);
    CRYPTO.checkKeyUsage(secret, Algorithm.NONE, KeyUsage.CACHE);
    for (KeyUsage usage : List.of(KeyUsage.DERIVE_PUBLIC, KeyUsage.COPY, KeyUsage.ENCRYPT)) {
      assertStatus(Status.INVALID_ARGUMENT, () -> CRYPTO.checkKeyUsage(secret, hkdf, usage));
    }
  }

  @Test
  void sizesAreTheSpecifiedOnesAndRefuseWhatCannotBe() throws Exception {
    assertThat(Sizes.blockLength(KeyType.SM4)).isEqualTo(16);
    assertThat(Sizes.blockLength(KeyType.CHACHA20)).isEqualTo(1);
    assertThat(Sizes.hashBlockLength(Algorithm.SHA3_224)).isEqualTo(144);
    assertThat(Sizes.hashSuspendSize(Algorithm.SHA_512_224)).isEqualTo(4 + 16 + 64 + 127);
    KeyAttributes aes = KeyAttributes.of(KeyType.AES, 128);
    assertThat(Sizes.cipherEncryptSize(aes, Algorithm.CBC_PKCS7, 17)).isEqualTo(48);
    assertThat(Sizes.cipherDecryptSize(aes, Algorithm.CTR, 17)).isEqualTo(1);
    assertStatus(Status.INVALID_ARGUMENT, () -> Sizes.cipherEncryptSize(aes, Algorithm.CTR, -1));
    assertStatus(Status.INVALID_ARGUMENT, () -> Sizes.cipherDecryptSize(aes, Algorithm.CTR, -1));
    assertStatus(Status.INVALID_ARGUMENT, () -> Sizes.blockLength(KeyType.HMAC));
    assertStatus(Status.INVALID_ARGUMENT, () -> Sizes.exportPublicKeySize(aes));
    KeyAttributes huge = KeyAttributes.of(KeyType.RSA_KEY_PAIR, 1 << 20);
    assertStatus(
        Status.NOT_SUPPORTED,
        () -> Sizes.asymmetricPlaintextSize(huge, Algorithm.RSA_PKCS1V15_CRYPT));
  }
}
