package io.psa4j.crypto;

import static io.psa4j.crypto.DerivationInput.INFO;
import static io.psa4j.crypto.DerivationInput.SALT;
import static io.psa4j.crypto.DerivationInput.SECRET;
import static io.psa4j.crypto.Fixtures.CRYPTO;
import static io.psa4j.crypto.Fixtures.NOTHING;
import static io.psa4j.crypto.Fixtures.OK;
import static io.psa4j.crypto.Fixtures.counting;
import static io.psa4j.crypto.Fixtures.generated;
import static io.psa4j.crypto.Fixtures.imported;
import static io.psa4j.crypto.Fixtures.on;
import static io.psa4j.crypto.Fixtures.outcome;
import static io.psa4j.crypto.Fixtures.unrestricted;
import static io.psa4j.keys.Algorithm.SHA_256;
import static io.psa4j.testing.Support.assertStatus;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.Algorithm.Category;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Every call against every usage flag and a wrong algorithm, and the ways around a policy. */
class PolicyMatrixTest {
  private static final String REFUSED = "NOT_PERMITTED";
  private static final KeyAttributes AES = KeyAttributes.of(KeyType.AES, 128);
  private static final KeyAttributes P256 = on(EccFamily.SECP_R1, 256);
  private static final Algorithm HKDF = Algorithm.hkdf(SHA_256);

  private record Row(KeyAttributes type, Algorithm right, Algorithm wrong) {}

  private static Row row(Use use) {
    return switch (use.category) {
      case MAC -> new Row(AES, Algorithm.CMAC, Algorithm.CMAC.withTagLength(8));
      case CIPHER -> new Row(AES, Algorithm.CTR, Algorithm.OFB);
      case AEAD -> new Row(AES, Algorithm.GCM, Algorithm.CCM);
      case KEY_WRAP -> new Row(AES, Algorithm.KW, Algorithm.KWP);
      case SIGNATURE -> new Row(P256, Algorithm.ecdsa(SHA_256), Algorithm.ecdsa(Algorithm.SHA_384));
      case ASYMMETRIC_ENCRYPTION ->
          new Row(
              KeyAttributes.of(KeyType.RSA_KEY_PAIR, 1024),
              Algorithm.rsaOaep(SHA_256),
              Algorithm.RSA_PKCS1V15_CRYPT);
      case KEY_ENCAPSULATION -> new Row(P256, Algorithm.ECIES_SEC1, Algorithm.ECDH);
      default -> new Row(P256, Algorithm.ECDH, Algorithm.keyAgreement(Algorithm.ECDH, HKDF));
    };
  }

  private static PsaKey narrowed(PsaKey key, Algorithm algorithm, KeyUsage... usage)
      throws PsaException {
    return CRYPTO.copyKey(key, KeyAttributes.empty().withUsage(usage).withAlgorithm(algorithm));
  }

  private static KeyUsage[] allBut(KeyUsage... left) {
    return Arrays.stream(KeyUsage.values())
        .filter(usage -> !Arrays.asList(left).contains(usage))
        .toArray(KeyUsage[]::new);
  }

  @ParameterizedTest
  @EnumSource
  void callNeedsItsOwnFlagAndItsOwnAlgorithm(Use use) throws Exception {
    Row row = row(use);
    PsaKey source = generated(row.type());
    for (KeyUsage flag : KeyUsage.values()) {
      boolean permits =
          flag == use.usage
              || (flag == KeyUsage.SIGN_HASH && use.usage == KeyUsage.SIGN_MESSAGE)
              || (flag == KeyUsage.VERIFY_HASH && use.usage == KeyUsage.VERIFY_MESSAGE);
      for (Algorithm policy : List.of(row.right(), Algorithm.ANY, row.wrong(), Algorithm.NONE)) {
        PsaKey key = narrowed(source, policy, flag);
        boolean listed = policy.equals(row.right()) || policy.equals(Algorithm.ANY);
        assertThat(use.on(CRYPTO, key, row.right()))
            .as("%s", key)
            .isEqualTo(permits && listed ? OK : REFUSED)
            .isEqualTo(outcome(() -> CRYPTO.checkKeyUsage(key, row.right(), use.usage)));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void exportCopyAndWrappingNeedTheirOwnFlags(KeyUsage flag) throws Exception {
    PsaKey key = narrowed(generated(AES), Algorithm.ANY, flag);
    PsaKey wrapping = generated(AES);
    assertThat(outcome(() -> CRYPTO.exportKey(key)))
        .isEqualTo(flag == KeyUsage.EXPORT ? OK : REFUSED)
        .isEqualTo(outcome(() -> CRYPTO.keyWrap().wrap(wrapping, Algorithm.KWP, key)));
    assertThat(outcome(() -> narrowed(key, Algorithm.ANY, KeyUsage.values())))
        .isEqualTo(flag == KeyUsage.COPY ? OK : REFUSED);
  }

  private static DerivationOperation derivation(PsaKey salt, PsaKey secret) throws PsaException {
    DerivationOperation operation = CRYPTO.keyDerivation().setup(HKDF);
    operation.input(SALT, salt);
    operation.input(SECRET, secret);
    operation.input(INFO, NOTHING);
    return operation;
  }

  @ParameterizedTest
  @EnumSource
  void derivationGivesOutputOnlyIfEveryInputPermitsDerive(KeyUsage flag) throws Exception {
    PsaKey salt = imported(KeyType.RAW_DATA, counting(8));
    PsaKey secret = imported(KeyType.DERIVE, counting(32));
    byte[] output = derivation(salt, secret).outputBytes(16);
    boolean derives = flag == KeyUsage.DERIVE;
    for (List<PsaKey> keys :
        List.of(
            List.of(narrowed(salt, HKDF, flag), secret),
            List.of(salt, narrowed(secret, HKDF, flag)))) {
      assertThat(outcome(() -> derivation(keys.get(0), keys.get(1)).outputBytes(16)))
          .isEqualTo(derives ? OK : REFUSED)
          .isEqualTo(outcome(() -> derivation(keys.get(0), keys.get(1)).outputKey(AES)));
      assertThat(outcome(() -> derivation(keys.get(0), keys.get(1)).verifyBytes(output)))
          .isEqualTo(derives || flag == KeyUsage.VERIFY_DERIVATION ? OK : REFUSED);
    }
    PsaKey hash = narrowed(imported(KeyType.PASSWORD_HASH, output), HKDF, flag);
    assertThat(outcome(() -> derivation(salt, secret).verifyKey(hash)))
        .isEqualTo(flag == KeyUsage.VERIFY_DERIVATION ? OK : REFUSED);
    PsaKey other = narrowed(secret, Algorithm.hkdfExpand(SHA_256), flag);
    assertStatus(Status.NOT_PERMITTED, () -> derivation(salt, other));
  }

  @Test
  void secretGivenAsBytesDerivesNoKeyEvenBesideAKey() throws Exception {
    DerivationOperation operation = CRYPTO.keyDerivation().setup(HKDF);
    operation.input(SALT, imported(KeyType.RAW_DATA, counting(8)));
    operation.input(SECRET, counting(32));
    operation.input(INFO, NOTHING);
    assertStatus(Status.NOT_PERMITTED, () -> operation.outputKey(AES));
  }

  /** A comparison with output that the caller controls would be an oracle for the key's bytes. */
  @ParameterizedTest
  @MethodSource("io.psa4j.crypto.Catalogue#generable")
  void keyThatPermitsAllButExportLeavesByNoDoor(KeyAttributes type) throws Exception {
    PsaKey key = narrowed(generated(type), Algorithm.ANY, allBut(KeyUsage.EXPORT));
    PsaKey copy = narrowed(key, Algorithm.ANY, KeyUsage.values());
    PsaKey wrapping = generated(AES);
    for (PsaKey each : List.of(key, copy)) {
      assertStatus(Status.NOT_PERMITTED, () -> CRYPTO.exportKey(each));
      assertStatus(
          Status.NOT_PERMITTED, () -> CRYPTO.keyWrap().wrap(wrapping, Algorithm.KWP, each));
    }
    for (KeyType disguise : List.of(KeyType.PASSWORD_HASH, type.type().publicKey())) {
      assertThat(outcome(() -> CRYPTO.copyKey(key, unrestricted(KeyAttributes.of(disguise)))))
          .isEqualTo(disguise.equals(type.type()) ? OK : "INVALID_ARGUMENT");
    }
    assertThat(outcome(() -> CRYPTO.exportPublicKey(key)))
        .isEqualTo(type.type().isKeyPair() ? OK : "INVALID_ARGUMENT");
    PsaKey salt = imported(KeyType.RAW_DATA, counting(8));
    PsaKey secret = imported(KeyType.DERIVE, counting(32));
    assertStatus(Status.INVALID_ARGUMENT, () -> derivation(salt, secret).verifyKey(key));
    assertThat(outcome(() -> derivation(salt, key)))
        .isEqualTo(type.type().equals(KeyType.DERIVE) ? OK : "INVALID_ARGUMENT");
  }

  @Test
  void copyPermitsNoUseThatEitherPolicyRefuses() throws Exception {
    List<Algorithm> policies =
        List.of(
            Algorithm.NONE,
            Algorithm.ANY,
            Algorithm.CCM,
            Algorithm.CCM.withTagLength(8),
            Algorithm.CCM.withTagLength(6),
            Algorithm.CCM.withMinimumTagLength(6),
            Algorithm.CCM.withMinimumTagLength(12),
            Algorithm.CCM_STAR_ANY_TAG,
            Algorithm.CCM_STAR_NO_TAG,
            Algorithm.GCM,
            Algorithm.CMAC,
            Algorithm.CMAC.withTagLength(16),
            Algorithm.CMAC.withTagLength(8),
            Algorithm.CMAC.withMinimumTagLength(0),
            Algorithm.CMAC.withMinimumTagLength(9));
    Random random = new Random(1);
    int copies = 0;
    for (int i = 0; i < 600; i++) {
      List<PsaKey> keys = new ArrayList<>();
      for (int j = 0; j < 2; j++) {
        keys.add(
            CRYPTO.generateKey(
                AES.withUsage(KeyUsage.values())
                    .withAlgorithm(policies.get(random.nextInt(policies.size())))
                    .withSecondAlgorithm(policies.get(random.nextInt(3) * random.nextInt(8)))));
      }
      if (outcome(() -> keys.add(CRYPTO.copyKey(keys.get(0), keys.get(1).attributes())))
          .equals(OK)) {
        copies++;
        for (Algorithm use : policies) {
          KeyUsage usage = use.is(Category.MAC) ? KeyUsage.SIGN_MESSAGE : KeyUsage.ENCRYPT;
          if (outcome(() -> CRYPTO.checkKeyUsage(keys.get(2), use, usage)).equals(OK)) {
            CRYPTO.checkKeyUsage(keys.get(0), use, usage);
            CRYPTO.checkKeyUsage(keys.get(1), use, usage);
          }
        }
      }
    }
    assertThat(copies).isBetween(100, 500);
  }
}
