package io.psa4j.crypto;

import static io.psa4j.keys.Algorithm.ANY;
import static io.psa4j.keys.Algorithm.ANY_HASH;
import static io.psa4j.keys.Algorithm.GCM;
import static io.psa4j.keys.Algorithm.NONE;
import static io.psa4j.keys.Algorithm.SHA_256;
import static io.psa4j.keys.Algorithm.SHA_384;
import static io.psa4j.keys.Algorithm.deterministicEcdsa;
import static io.psa4j.keys.Algorithm.ecdsa;
import static io.psa4j.keys.Algorithm.hmac;
import static io.psa4j.testing.Support.assertStatus;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class PolicyTest {
  private static final KeyAttributes EC =
      KeyAttributes.of(KeyType.eccKeyPair(EccFamily.SECP_R1), 256);
  private static final KeyAttributes HMAC = KeyAttributes.of(KeyType.HMAC, 256);
  private static final KeyAttributes AES = KeyAttributes.of(KeyType.AES, 128);
  private static final KeyAttributes RSA = KeyAttributes.of(KeyType.RSA_KEY_PAIR, 1024);
  private static final byte[] DATA = new byte[32];

  private final PsaCrypto crypto = PsaCrypto.create();

  private byte[] use(PsaKey key, Algorithm algorithm) throws PsaException {
    if (algorithm.is(Algorithm.Category.MAC)) {
      return crypto.mac().compute(key, algorithm, DATA);
    }
    if (algorithm.is(Algorithm.Category.AEAD)) {
      return crypto.aead().encrypt(key, algorithm, new byte[12], DATA, DATA);
    }
    return algorithm.hash().equals(NONE)
        ? crypto.signature().signHash(key, algorithm, DATA)
        : crypto.signature().signMessage(key, algorithm, DATA);
  }

  static Stream<Arguments> policies() {
    Algorithm mac = hmac(SHA_256);
    return Stream.of(
        arguments(EC, ecdsa(SHA_256), ecdsa(SHA_256), ecdsa(SHA_384)),
        arguments(EC, ecdsa(ANY_HASH), ecdsa(SHA_384), deterministicEcdsa(SHA_384)),
        arguments(EC, ecdsa(ANY_HASH), ecdsa(SHA_256), Algorithm.ECDSA_ANY),
        arguments(
            RSA,
            Algorithm.rsaPkcs1v15Sign(ANY_HASH),
            Algorithm.RSA_PKCS1V15_SIGN_RAW,
            Algorithm.rsaPss(SHA_256)),
        arguments(HMAC, mac, mac.withTagLength(32), mac.withTagLength(16)),
        arguments(HMAC, mac.withTagLength(16), mac.withTagLength(16), mac),
        arguments(HMAC, mac.withMinimumTagLength(16), mac, mac.withTagLength(15)),
        arguments(HMAC, mac.withMinimumTagLength(16), mac.withTagLength(16), hmac(SHA_384)),
        arguments(AES, GCM, GCM, GCM.withTagLength(12)),
        arguments(AES, GCM.withMinimumTagLength(12), GCM.withTagLength(13), GCM.withTagLength(8)));
  }

  @ParameterizedTest
  @MethodSource("policies")
  void policyPermitsOneAlgorithmAndNotAnother(
      KeyAttributes type, Algorithm policy, Algorithm permitted, Algorithm refused)
      throws Exception {
    PsaKey key =
        crypto.generateKey(
            type.withUsage(KeyUsage.SIGN_HASH, KeyUsage.ENCRYPT).withAlgorithm(policy));
    assertThat(use(key, permitted)).isNotEmpty();
    assertStatus(Status.NOT_PERMITTED, () -> use(key, refused));
  }

  @Test
  void secondAlgorithmIsPermittedToo() throws Exception {
    PsaKey key =
        crypto.generateKey(
            RSA.withUsage(KeyUsage.SIGN_MESSAGE)
                .withAlgorithm(Algorithm.rsaPss(ANY_HASH))
                .withSecondAlgorithm(Algorithm.rsaPkcs1v15Sign(SHA_256)));
    assertThat(use(key, Algorithm.rsaPss(SHA_384))).hasSize(128);
    assertThat(use(key, Algorithm.rsaPkcs1v15Sign(SHA_256))).hasSize(128);
    assertStatus(Status.NOT_PERMITTED, () -> use(key, Algorithm.rsaPkcs1v15Sign(SHA_384)));
  }

  @Test
  void usageThatWasPreparedDoesNotOpenAnother() throws Exception {
    PsaKey key =
        crypto.generateKey(EC.withUsage(KeyUsage.SIGN_MESSAGE).withAlgorithm(ecdsa(SHA_256)));
    use(key, ecdsa(SHA_256));
    assertStatus(
        Status.NOT_PERMITTED, () -> crypto.signature().signHash(key, ecdsa(SHA_256), DATA));
  }

  @Test
  void bothKindsOfEcdsaVerifyAlike() throws Exception {
    PsaKey key =
        crypto.generateKey(
            EC.withUsage(KeyUsage.SIGN_MESSAGE, KeyUsage.VERIFY_MESSAGE)
                .withAlgorithm(ecdsa(SHA_256)));
    byte[] signature = use(key, ecdsa(SHA_256));
    crypto.signature().verifyMessage(key, deterministicEcdsa(SHA_256), DATA, signature);
    assertStatus(Status.NOT_PERMITTED, () -> use(key, deterministicEcdsa(SHA_256)));
  }

  @Test
  void wildcardPermitsOnlyWhatFitsAndIsNoAlgorithmItself() throws Exception {
    PsaKey key =
        crypto.generateKey(
            AES.withUsage(KeyUsage.SIGN_MESSAGE, KeyUsage.ENCRYPT).withAlgorithm(ANY));
    assertThat(use(key, GCM)).hasSize(48);
    assertStatus(Status.INVALID_ARGUMENT, () -> use(key, hmac(SHA_256)));
    assertStatus(Status.INVALID_ARGUMENT, () -> use(key, GCM.withMinimumTagLength(12)));
  }

  static Stream<Arguments> copies() {
    Algorithm mac = hmac(SHA_256);
    return Stream.of(
        arguments(EC, ANY, ecdsa(ANY_HASH), ecdsa(ANY_HASH)),
        arguments(EC, ecdsa(SHA_256), ANY, ecdsa(SHA_256)),
        arguments(EC, ecdsa(SHA_256), ecdsa(ANY_HASH), ecdsa(SHA_256)),
        arguments(EC, ecdsa(ANY_HASH), NONE, NONE),
        arguments(EC, NONE, ANY, NONE),
        arguments(
            HMAC,
            mac.withMinimumTagLength(20),
            mac.withMinimumTagLength(10),
            mac.withMinimumTagLength(20)),
        arguments(
            HMAC, mac.withMinimumTagLength(20), mac.withTagLength(24), mac.withTagLength(24)));
  }

  @ParameterizedTest
  @MethodSource("copies")
  void copyPermitsWhatBothPoliciesDo(
      KeyAttributes type, Algorithm source, Algorithm wanted, Algorithm expected) throws Exception {
    PsaKey key =
        crypto.generateKey(
            type.withUsage(KeyUsage.COPY, KeyUsage.SIGN_MESSAGE).withAlgorithm(source));
    PsaKey copy =
        crypto.copyKey(
            key,
            KeyAttributes.empty()
                .withUsage(KeyUsage.EXPORT, KeyUsage.SIGN_HASH)
                .withAlgorithm(wanted));
    assertThat(copy.attributes())
        .isEqualTo(type.withUsage(KeyUsage.SIGN_MESSAGE).withAlgorithm(expected));
  }

  @Test
  void copyCannotWiden() throws Exception {
    KeyAttributes source =
        EC.withUsage(KeyUsage.COPY, KeyUsage.SIGN_MESSAGE).withAlgorithm(ecdsa(SHA_256));
    PsaKey key = crypto.generateKey(source);
    assertStatus(
        Status.INVALID_ARGUMENT, () -> crypto.copyKey(key, source.withAlgorithm(ecdsa(SHA_384))));
    assertStatus(
        Status.INVALID_ARGUMENT, () -> crypto.copyKey(key, source.withType(KeyType.RAW_DATA)));
    PsaKey second =
        crypto.copyKey(
            key, source.withSecondAlgorithm(ecdsa(SHA_384)).withUsage(KeyUsage.SIGN_MESSAGE));
    assertStatus(Status.NOT_PERMITTED, () -> use(second, ecdsa(SHA_384)));
    assertStatus(Status.NOT_PERMITTED, () -> crypto.copyKey(second, source));
  }
}
