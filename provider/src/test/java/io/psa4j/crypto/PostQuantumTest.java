package io.psa4j.crypto;

import static io.psa4j.crypto.Fixtures.CRYPTO;
import static io.psa4j.crypto.Fixtures.counting;
import static io.psa4j.crypto.Fixtures.generated;
import static io.psa4j.crypto.Fixtures.imported;
import static io.psa4j.crypto.Fixtures.inPieces;
import static io.psa4j.crypto.Fixtures.named;
import static io.psa4j.crypto.Fixtures.outcome;
import static io.psa4j.crypto.Fixtures.unrestricted;
import static io.psa4j.testing.Support.assertStatus;
import static io.psa4j.testing.Support.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.bouncycastle.util.Arrays.concatenate;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import io.psa4j.keys.SlhDsaFamily;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.bouncycastle.crypto.AsymmetricCipherKeyPair;
import org.bouncycastle.crypto.Signer;
import org.bouncycastle.crypto.generators.HSSKeyPairGenerator;
import org.bouncycastle.crypto.params.HSSKeyGenerationParameters;
import org.bouncycastle.crypto.params.HSSPublicKeyParameters;
import org.bouncycastle.crypto.params.LMOtsParameters;
import org.bouncycastle.crypto.params.LMSParameters;
import org.bouncycastle.crypto.params.LMSigParameters;
import org.bouncycastle.crypto.params.MLDSAParameters;
import org.bouncycastle.crypto.params.MLDSAPrivateKeyParameters;
import org.bouncycastle.crypto.params.ParametersWithContext;
import org.bouncycastle.crypto.params.SLHDSAParameters;
import org.bouncycastle.crypto.params.SLHDSAPrivateKeyParameters;
import org.bouncycastle.crypto.signers.HSSSigner;
import org.bouncycastle.crypto.signers.HashMLDSASigner;
import org.bouncycastle.crypto.signers.HashSLHDSASigner;
import org.bouncycastle.crypto.signers.MLDSASigner;
import org.bouncycastle.crypto.signers.SLHDSASigner;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The framing of ML-DSA and SLH-DSA, and the stateful signatures, against other signers. */
class PostQuantumTest {
  private static final byte[] MESSAGE = counting(100);
  private static final byte[] DOMAIN = counting(255);

  private static byte[] signed(Signer signer, ParametersWithContext key) throws Exception {
    signer.init(true, key);
    signer.update(MESSAGE, 0, MESSAGE.length);
    return signer.generateSignature();
  }

  private static void assertSigns(PsaKey key, Algorithm deterministic, byte[] expected)
      throws PsaException {
    Signatures signatures = CRYPTO.signature();
    Algorithm hedged = Algorithm.fromCode(deterministic.code() ^ 0x100);
    SignOperation operation = signatures.signSetup(key, deterministic);
    operation.setContext(DOMAIN);
    inPieces(MESSAGE, operation::update);
    assertThat(operation.finish()).isEqualTo(expected);
    byte[] random =
        hedged.hash().equals(Algorithm.NONE)
            ? signatures.signMessage(key, hedged, MESSAGE, DOMAIN)
            : signatures.signHash(
                key, hedged, CRYPTO.hash().compute(hedged.hash(), MESSAGE), DOMAIN);
    assertThat(random).isNotEqualTo(expected);
    signatures.verifyMessage(key, deterministic, MESSAGE, DOMAIN, random);
    assertStatus(
        Status.INVALID_SIGNATURE, () -> signatures.verifyMessage(key, hedged, MESSAGE, random));
  }

  private static PsaKey mlDsa(int bits) throws PsaException {
    return CRYPTO.importKey(
        unrestricted(KeyAttributes.of(KeyType.ML_DSA_KEY_PAIR, bits)), counting(32));
  }

  @ParameterizedTest
  @CsvSource({"128,ml_dsa_44", "192,ml_dsa_65", "256,ml_dsa_87"})
  void hashMlDsaEqualsBouncyCastlesPreHashSigner(int bits, String name) throws Exception {
    var theirs =
        new MLDSAPrivateKeyParameters(
            named(MLDSAParameters.class, name + "_with_sha512"), counting(32));
    assertSigns(
        mlDsa(bits),
        Algorithm.deterministicHashMlDsa(Algorithm.SHA_512),
        signed(new HashMLDSASigner(), new ParametersWithContext(theirs, DOMAIN)));
  }

  /** The identifiers are those of the specification's table. */
  @ParameterizedTest
  @CsvSource({
    "SHA_256, 0609608648016503040201",
    "SHA_512_256, 0609608648016503040206",
    "SHA_384, 0609608648016503040202",
    "SHA3_256, 0609608648016503040208",
    "SHA3_384, 0609608648016503040209",
    "SHA3_512, 060960864801650304020a",
    "SHAKE128_256, 060960864801650304020b",
    "SHAKE256_512, 060960864801650304020c",
    "SM3, 06082a811ccf55018378"
  })
  void preHashIsNamedByItsSpecifiedIdentifier(String name, String identifier) throws Exception {
    Algorithm hash = named(Algorithm.class, name);
    byte[] framed = concatenate(hex("0100"), hex(identifier), CRYPTO.hash().compute(hash, MESSAGE));
    var internal =
        new MLDSASigner() {
          byte[] sign() {
            init(true, new MLDSAPrivateKeyParameters(MLDSAParameters.ml_dsa_44, counting(32)));
            return internalGenerateSignature(framed, new byte[32]);
          }
        };
    assertThat(
            CRYPTO
                .signature()
                .signMessage(mlDsa(128), Algorithm.deterministicHashMlDsa(hash), MESSAGE))
        .isEqualTo(internal.sign());
  }

  @ParameterizedTest
  @CsvSource({
    "SHA2_F, 128, sha2_128f, NONE",
    "SHA2_F, 128, sha2_128f_with_sha256, SHA_256",
    "SHA2_F, 192, sha2_192f_with_sha512, SHA_512",
    "SHAKE_F, 128, shake_128f_with_shake128, SHAKE128_256"
  })
  void slhDsaEqualsBouncyCastlesSigners(SlhDsaFamily family, int bits, String name, String hash)
      throws Exception {
    PsaKey key = generated(KeyAttributes.of(KeyType.slhDsaKeyPair(family), bits));
    var theirs =
        new SLHDSAPrivateKeyParameters(named(SLHDSAParameters.class, name), CRYPTO.exportKey(key));
    boolean pure = hash.equals("NONE");
    ParametersWithContext withContext = new ParametersWithContext(theirs, DOMAIN);
    SLHDSASigner whole = new SLHDSASigner();
    if (pure) {
      whole.init(true, withContext);
    }
    assertSigns(
        key,
        pure
            ? Algorithm.DETERMINISTIC_SLH_DSA
            : Algorithm.deterministicHashSlhDsa(named(Algorithm.class, hash)),
        pure ? whole.generateSignature(MESSAGE) : signed(new HashSLHDSASigner(), withContext));
  }

  @ParameterizedTest
  @CsvSource({
    "0x01, false, 32, 10, 1, 0",
    "0x03, false, 32, 20, 1, 1048575",
    "0x0d, false, 24, 10, 1, 341",
    "0x11, true, 32, 16, 1, 40000",
    "0x13, true, 24, 10, 1, 1023",
    "0x01, false, 32, 20, 2, 699050",
    "0x08, false, 32, 60, 12, 1152921504606846975",
    "0x22, false, 24, 20, 4, 77",
    "0x28, false, 24, 60, 12, 987654321987654321",
    "0x2b, true, 32, 40, 2, 549755813889",
    "0x31, true, 24, 20, 2, 1024"
  })
  void xmssVerifiesWhatTheRfcDescribesAndNoChange(
      int oid, boolean shake, int n, int height, int layers, long index) throws Exception {
    Xmss made = new Xmss(oid, shake, n, height, layers, index, MESSAGE);
    PsaKey key =
        imported(
            layers == 1 ? KeyType.XMSS_PUBLIC_KEY : KeyType.XMSS_MT_PUBLIC_KEY, made.publicKey);
    assertThat(key.attributes().bits()).isEqualTo(8 * n);
    assertOnlyValid(key, layers == 1 ? Algorithm.XMSS : Algorithm.XMSS_MT, made.signature, 4);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void lmsAndHssVerifyNoChangedOrLengthenedSignature(int levels) throws Exception {
    LMSParameters level =
        LMSParameters.create(LMSigParameters.lms_sha256_n32_h5, LMOtsParameters.sha256_n32_w4);
    HSSKeyPairGenerator generator = new HSSKeyPairGenerator();
    generator.init(
        new HSSKeyGenerationParameters(
            Collections.nCopies(levels, level).toArray(LMSParameters[]::new), new SecureRandom()));
    AsymmetricCipherKeyPair pair = generator.generateKeyPair();
    HSSSigner signer = new HSSSigner();
    signer.init(true, pair.getPrivate());
    signer.update(MESSAGE, 0, MESSAGE.length);
    byte[] signature = signer.generateSignature();
    byte[] key = ((HSSPublicKeyParameters) pair.getPublic()).getEncoded();
    assertOnlyValid(imported(KeyType.HSS_PUBLIC_KEY, key), Algorithm.HSS, signature, 12);
    if (levels == 1) {
      // HSS of one level is LMS with a count in front.
      assertOnlyValid(
          imported(KeyType.LMS_PUBLIC_KEY, Arrays.copyOfRange(key, 4, key.length)),
          Algorithm.LMS,
          Arrays.copyOfRange(signature, 4, signature.length),
          8);
    }
  }

  /** The header holds counts and types, so each of its bytes is changed at both ends. */
  private static void assertOnlyValid(PsaKey key, Algorithm algorithm, byte[] signature, int header)
      throws PsaException {
    CRYPTO.signature().verifyMessage(key, algorithm, MESSAGE, signature);
    assertThat(CRYPTO.exportKey(key)).hasSize(Sizes.exportSize(key.attributes()));
    List<byte[]> bad = new ArrayList<>();
    for (int length : new int[] {0, 3, signature.length - 1, signature.length + 1}) {
      bad.add(Arrays.copyOf(signature, length));
    }
    for (int i = 0; i < 2 * header + 2; i++) {
      byte[] changed = signature.clone();
      changed[Math.floorMod(i / 2 - 1, signature.length)] ^= (byte) (i % 2 == 0 ? 1 : 0x80);
      bad.add(changed);
    }
    for (byte[] each : bad) {
      assertThat(outcome(() -> CRYPTO.signature().verifyMessage(key, algorithm, MESSAGE, each)))
          .as("differing at %s", Arrays.mismatch(each, signature))
          .isEqualTo("INVALID_SIGNATURE");
    }
  }
}
