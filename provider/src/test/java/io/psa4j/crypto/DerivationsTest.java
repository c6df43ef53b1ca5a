package io.psa4j.crypto;

import static io.psa4j.crypto.DerivationInput.CONTEXT;
import static io.psa4j.crypto.DerivationInput.COST;
import static io.psa4j.crypto.DerivationInput.INFO;
import static io.psa4j.crypto.DerivationInput.LABEL;
import static io.psa4j.crypto.DerivationInput.PASSWORD;
import static io.psa4j.crypto.DerivationInput.SALT;
import static io.psa4j.crypto.DerivationInput.SECRET;
import static io.psa4j.crypto.Fixtures.BC;
import static io.psa4j.crypto.Fixtures.BOTH;
import static io.psa4j.crypto.Fixtures.CRYPTO;
import static io.psa4j.crypto.Fixtures.NOTHING;
import static io.psa4j.crypto.Fixtures.counting;
import static io.psa4j.crypto.Fixtures.imported;
import static io.psa4j.crypto.Fixtures.inPieces;
import static io.psa4j.crypto.Fixtures.unrestricted;
import static io.psa4j.keys.Algorithm.SHA_256;
import static io.psa4j.testing.Support.assertStatus;
import static io.psa4j.testing.Support.bytes;
import static io.psa4j.testing.Support.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.bouncycastle.util.Arrays.concatenate;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.Curve;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import javax.crypto.Mac;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.crypto.agreement.DHStandardGroups;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.generators.KDFCounterBytesGenerator;
import org.bouncycastle.crypto.macs.CMac;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.params.HKDFParameters;
import org.bouncycastle.crypto.params.KDFCounterParameters;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Derivations against Bouncy Castle's own, and keys against the specification's methods. */
class DerivationsTest {
  private static final byte[] KEY = counting(32);
  private static final byte[] TEXT = {'a', 'b', 'c'};
  private static final Algorithm HKDF = Algorithm.hkdf(SHA_256);
  private static final Algorithm PBKDF2 = Algorithm.pbkdf2Hmac(SHA_256);

  private static DerivationOperation hkdf() throws PsaException {
    DerivationOperation operation = CRYPTO.keyDerivation().setup(HKDF);
    operation.input(INFO, TEXT);
    operation.input(SECRET, imported(KeyType.DERIVE, KEY));
    return operation;
  }

  private static byte[] stream(int length) {
    HKDFBytesGenerator oracle = new HKDFBytesGenerator(new SHA256Digest());
    oracle.init(new HKDFParameters(KEY, null, TEXT));
    byte[] bytes = new byte[length];
    oracle.generateBytes(bytes, 0, length);
    return bytes;
  }

  @ParameterizedTest
  @CsvSource({
    "false,1,true",
    "false,100,false",
    "false,536870911,true",
    "true,16,false",
    "true,77,true"
  })
  void sp800108BindsItsCapacityAndEqualsBouncyCastles(boolean cmac, int capacity, boolean labelled)
      throws Exception {
    byte[] label = labelled ? TEXT : NOTHING;
    byte[] context = labelled ? KEY : NOTHING;
    byte[] fixed =
        concatenate(
            label, new byte[1], context, ByteBuffer.allocate(4).putInt(8 * capacity).array());
    if (cmac) {
      Mac first = Mac.getInstance("AESCMAC", BC);
      first.init(new SecretKeySpec(KEY, "AES"));
      fixed = concatenate(fixed, first.doFinal(fixed));
    }
    KDFCounterBytesGenerator oracle =
        new KDFCounterBytesGenerator(
            cmac ? new CMac(AESEngine.newInstance()) : new HMac(new SHA256Digest()));
    oracle.init(new KDFCounterParameters(KEY, fixed, 32));
    byte[] expected = new byte[Math.min(capacity, 200)];
    oracle.generateBytes(expected, 0, expected.length);
    for (PsaCrypto crypto : BOTH) {
      DerivationOperation operation =
          crypto
              .keyDerivation()
              .setup(
                  cmac ? Algorithm.SP800_108_COUNTER_CMAC : Algorithm.sp800108CounterHmac(SHA_256));
      operation.input(SECRET, imported(cmac ? KeyType.AES : KeyType.HMAC, KEY));
      if (labelled) {
        operation.input(LABEL, label);
        operation.input(CONTEXT, context);
      }
      operation.setCapacity(capacity);
      ByteArrayOutputStream output = new ByteArrayOutputStream();
      inPieces(expected, (in, at, length) -> output.writeBytes(operation.outputBytes(length)));
      assertThat(output.toByteArray()).isEqualTo(expected);
      assertStatus(Status.BAD_STATE, () -> operation.setCapacity(0));
    }
  }

  @Test
  void sp800108RefusesAZeroInItsLabelAndCmacOnBytes() throws Exception {
    DerivationOperation hmac = CRYPTO.keyDerivation().setup(Algorithm.sp800108CounterHmac(SHA_256));
    hmac.input(SECRET, KEY);
    assertStatus(Status.INVALID_ARGUMENT, () -> hmac.input(LABEL, hex("610062")));
    DerivationOperation cmac = CRYPTO.keyDerivation().setup(Algorithm.SP800_108_COUNTER_CMAC);
    assertStatus(Status.INVALID_ARGUMENT, () -> cmac.input(SECRET, KEY));
  }

  @ParameterizedTest
  @MethodSource("io.psa4j.crypto.Catalogue#derivable")
  void derivedKeyFollowsTheMethodForItsType(KeyAttributes type) throws Exception {
    DerivationOperation operation = hkdf();
    byte[] key = CRYPTO.exportKey(operation.outputKey(unrestricted(type)));
    ByteBuffer stream = ByteBuffer.wrap(stream(4096));
    Curve curve = Curve.of(type);
    byte[] expected = new byte[key.length];
    if (type.type().dhFamily().isPresent()) {
      expected = candidate(stream, DHStandardGroups.rfc7919_ffdhe2048.getP());
    } else if (curve != null && curve.isWeierstrass()) {
      expected = candidate(stream, curve.parameters().getN());
    } else if (type.type().slhDsaFamily().isPresent()) {
      // The last quarter is the root, which PostQuantumTest proves by verifying a signature.
      stream.get(expected, 0, 3 * key.length / 4);
      System.arraycopy(key, stream.position(), expected, stream.position(), key.length / 4);
    } else {
      stream.get(expected);
    }
    if (curve == Curve.X25519) {
      expected[0] &= (byte) 248;
      expected[31] = (byte) ((expected[31] & 127) | 64);
    } else if (curve == Curve.X448) {
      expected[0] &= (byte) 252;
      expected[55] |= (byte) 128;
    }
    assertThat(key).hasSize(Sizes.exportSize(type)).isEqualTo(expected);
    assertThat(operation.capacity()).isEqualTo(255 * 32 - stream.position());
  }

  private static byte[] candidate(ByteBuffer stream, BigInteger bound) {
    byte[] drawn = new byte[(bound.bitLength() + 7) / 8];
    BigInteger k;
    do {
      stream.get(drawn);
      k = new BigInteger(1, drawn).mod(BigInteger.ONE.shiftLeft(bound.bitLength()));
    } while (k.compareTo(bound.subtract(BigInteger.TWO)) > 0);
    return BigIntegers.asUnsignedByteArray(drawn.length, k.add(BigInteger.ONE));
  }

  @Test
  void rsaAndPublicKeysAreNotDerived() {
    assertStatus(
        Status.NOT_SUPPORTED, () -> hkdf().outputKey(KeyAttributes.of(KeyType.RSA_KEY_PAIR, 2048)));
    assertStatus(
        Status.INVALID_ARGUMENT,
        () -> hkdf().outputKey(KeyAttributes.of(KeyType.ML_KEM_PUBLIC_KEY, 512)));
  }

  @Test
  void failedComparisonEndsTheOperationAndLackOfCapacityDoesNot() throws Exception {
    DerivationOperation compared = hkdf();
    compared.verifyBytes(stream(5));
    assertStatus(Status.INVALID_SIGNATURE, () -> compared.verifyBytes(stream(5)));
    assertStatus(Status.BAD_STATE, compared::capacity);
    assertStatus(Status.BAD_STATE, () -> compared.setCapacity(-1));

    DerivationOperation drained = hkdf();
    drained.setCapacity(15);
    assertStatus(Status.INVALID_ARGUMENT, () -> drained.setCapacity(16));
    assertStatus(
        Status.INSUFFICIENT_DATA, () -> drained.outputKey(KeyAttributes.of(KeyType.AES, 128)));
    assertThat(drained.capacity()).isZero();
  }

  private static DerivationOperation pbkdf2(byte[] password) throws PsaException {
    DerivationOperation operation = CRYPTO.keyDerivation().setup(PBKDF2);
    operation.input(COST, 3);
    operation.input(SALT, TEXT);
    operation.input(SALT, imported(KeyType.PEPPER, KEY));
    operation.input(PASSWORD, imported(KeyType.PASSWORD, password));
    return operation;
  }

  @Test
  void pepperedPasswordHashVerifiesItsPasswordAlone() throws Exception {
    PsaKey hash =
        pbkdf2(TEXT)
            .outputKey(
                KeyAttributes.of(KeyType.PASSWORD_HASH, 320)
                    .withUsage(KeyUsage.VERIFY_DERIVATION, KeyUsage.EXPORT)
                    .withAlgorithm(PBKDF2));
    assertThat(CRYPTO.exportKey(hash))
        .isEqualTo(
            SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256", "SunJCE")
                .generateSecret(new PBEKeySpec("abc".toCharArray(), concatenate(TEXT, KEY), 3, 320))
                .getEncoded());
    pbkdf2(TEXT).verifyKey(hash);
    assertStatus(Status.INVALID_SIGNATURE, () -> pbkdf2(KEY).verifyKey(hash));
  }
}
