package io.psa4j.crypto;

import static io.psa4j.crypto.Fixtures.BOTH;
import static io.psa4j.crypto.Fixtures.CRYPTO;
import static io.psa4j.crypto.Fixtures.NOTHING;
import static io.psa4j.crypto.Fixtures.OK;
import static io.psa4j.crypto.Fixtures.counting;
import static io.psa4j.crypto.Fixtures.generated;
import static io.psa4j.crypto.Fixtures.imported;
import static io.psa4j.crypto.Fixtures.named;
import static io.psa4j.crypto.Fixtures.on;
import static io.psa4j.crypto.Fixtures.outcome;
import static io.psa4j.crypto.Fixtures.unrestricted;
import static io.psa4j.keys.Algorithm.SHA_256;
import static io.psa4j.testing.Support.assertStatus;
import static io.psa4j.testing.Support.bytes;
import static io.psa4j.testing.Support.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.bouncycastle.util.Arrays.concatenate;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.psa4j.Status;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bouncycastle.asn1.pkcs.RSAPublicKey;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Bad input gets its specified status on both drivers, and never a library's exception. */
class BadInputTest {
  private static final byte[] MESSAGE = counting(32);
  private static final KeyAttributes SHARED = KeyAttributes.of(KeyType.DERIVE);

  /** Returns other bytes: changed, cut, lengthened, or filled with an extreme value. */
  private static byte[] mutated(byte[] original, Random random) {
    byte[] bytes = original.clone();
    int at = random.nextInt(random.nextBoolean() ? Math.min(8, bytes.length) : bytes.length);
    switch (random.nextInt(6)) {
      case 0 -> bytes = Arrays.copyOf(bytes, at);
      case 1 -> bytes = Arrays.copyOf(bytes, bytes.length + 1 + at);
      case 2 -> Arrays.fill(bytes, at, bytes.length, (byte) -random.nextInt(2));
      case 3 -> Arrays.fill(bytes, 0, at, (byte) -random.nextInt(2));
      default -> bytes[at] ^= (byte) (1 << random.nextInt(8));
    }
    return Arrays.equals(bytes, original) ? mutated(original, random) : bytes;
  }

  static Stream<Arguments> publicKeyUses() {
    KeyAttributes rsa = KeyAttributes.of(KeyType.RSA_KEY_PAIR, 1024);
    return Stream.of(
        arguments(rsa, Algorithm.rsaPkcs1v15Sign(SHA_256)),
        arguments(rsa, Algorithm.rsaPss(SHA_256)),
        arguments(rsa, Algorithm.rsaPssAnySalt(SHA_256)),
        arguments(on(EccFamily.SECP_R1, 256), Algorithm.ecdsa(SHA_256)),
        arguments(on(EccFamily.SECP_R1, 521), Algorithm.ecdsa(SHA_256)),
        arguments(on(EccFamily.BRAINPOOL_P_R1, 256), Algorithm.ecdsa(SHA_256)),
        arguments(on(EccFamily.TWISTED_EDWARDS, 255), Algorithm.PURE_EDDSA),
        arguments(on(EccFamily.TWISTED_EDWARDS, 448), Algorithm.PURE_EDDSA),
        arguments(on(EccFamily.TWISTED_EDWARDS, 255), Algorithm.ED25519PH),
        arguments(ParameterSet.ML_DSA_44.keyPair(), Algorithm.ML_DSA),
        arguments(ParameterSet.SHA2_128F.keyPair(), Algorithm.SLH_DSA));
  }

  @ParameterizedTest
  @MethodSource("publicKeyUses")
  void mutatedSignatureOrPublicKeyNeverVerifies(KeyAttributes type, Algorithm algorithm)
      throws Exception {
    PsaKey key = generated(type);
    byte[] signature = CRYPTO.signature().signMessage(key, algorithm, MESSAGE);
    Random random = new Random(1);
    for (int i = 0; i < 40; i++) {
      byte[] bad = mutated(signature, random);
      byte[] badKey = mutated(CRYPTO.exportPublicKey(key), random);
      List<String> outcomes = new ArrayList<>();
      for (PsaCrypto crypto : BOTH) {
        Signatures signatures = crypto.signature();
        assertStatus(
            Status.INVALID_SIGNATURE, () -> signatures.verifyMessage(key, algorithm, MESSAGE, bad));
        outcomes.add(
            outcome(
                () ->
                    signatures.verifyMessage(
                        imported(type.type().publicKey(), badKey), algorithm, MESSAGE, signature)));
      }
      assertThat(outcomes.get(0))
          .isIn("INVALID_SIGNATURE", "INVALID_ARGUMENT", "NOT_SUPPORTED")
          .isEqualTo(outcomes.get(1));
    }
  }

  @ParameterizedTest
  @MethodSource("io.psa4j.crypto.Catalogue#generable")
  void mutatedKeyIsRefusedOrImportsWithItsSize(KeyAttributes type) throws Exception {
    PsaKey key = generated(type);
    Random random = new Random(2);
    for (int i = 0; i < 60; i++) {
      boolean half = type.type().isKeyPair() && i % 2 == 0;
      KeyAttributes stated = unrestricted(half ? type.withType(type.type().publicKey()) : type);
      byte[] bad = mutated(half ? CRYPTO.exportPublicKey(key) : CRYPTO.exportKey(key), random);
      assertThat(
              outcome(
                  () -> assertThat(CRYPTO.importKey(stated, bad).attributes()).isEqualTo(stated)))
          .isIn(OK, "INVALID_ARGUMENT", "NOT_SUPPORTED");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"LMS", "HSS", "XMSS", "XMSS_MT"})
  void mutatedStatefulKeyIsRefusedOrVerifiesNothing(String name) throws Exception {
    KeyType type = named(KeyType.class, name + "_PUBLIC_KEY");
    Algorithm algorithm = named(Algorithm.class, name);
    String header =
        switch (name) {
          case "LMS" -> "0000000500000003";
          case "HSS" -> "000000020000000500000003";
          default -> "00000001";
        };
    byte[] valid = concatenate(hex(header), counting(name.startsWith("X") ? 64 : 48));
    assertThat(imported(type, valid).attributes().bits()).isEqualTo(256);
    Random random = new Random(3);
    for (int i = 0; i < 200; i++) {
      byte[] bad = mutated(valid, random);
      assertThat(
              outcome(
                  () ->
                      CRYPTO
                          .signature()
                          .verifyMessage(imported(type, bad), algorithm, MESSAGE, bad)))
          .isIn("INVALID_SIGNATURE", "INVALID_ARGUMENT", "NOT_SUPPORTED");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"P256", "P521", "K256", "BRAINPOOL224", "X25519", "X448"})
  void mutatedPeerIsRefusedOrAgreesAlikeOnBothDrivers(Curve curve) throws Exception {
    PsaKey key = generated(on(curve.family(), curve.bits()));
    Random random = new Random(4);
    for (int i = 0; i < 60; i++) {
      byte[] peer = mutated(CRYPTO.exportPublicKey(key), random);
      if (curve.isWeierstrass()
          || peer.length != curve.publicLength()
          || Arrays.equals(peer, new byte[peer.length])) {
        assertPeerRefused(key, peer);
      } else {
        List<String> results = new ArrayList<>();
        for (PsaCrypto crypto : BOTH) {
          results.add(
              outcome(
                  () ->
                      results.add(
                          Arrays.toString(crypto.keyAgreement().raw(key, Algorithm.ECDH, peer)))));
        }
        int half = results.size() / 2;
        assertThat(results.subList(0, half)).isEqualTo(results.subList(half, results.size()));
        assertThat(results.get(half - 1)).isIn(OK, "INVALID_ARGUMENT");
      }
    }
  }

  private static void assertPeerRefused(PsaKey key, byte[] peer) {
    for (PsaCrypto crypto : BOTH) {
      assertStatus(
          Status.INVALID_ARGUMENT, () -> crypto.keyAgreement().raw(key, Algorithm.ECDH, peer));
      assertStatus(
          Status.INVALID_ARGUMENT,
          () -> crypto.encapsulation().decapsulate(key, Algorithm.ECIES_SEC1, peer, SHARED));
    }
  }

  private static byte[] littleEndian(BigInteger number, int length) {
    return org.bouncycastle.util.Arrays.reverse(BigIntegers.asUnsignedByteArray(length, number));
  }

  private static BigInteger prime(int bits) {
    return bits == 255
        ? BigInteger.TWO.pow(255).subtract(BigInteger.valueOf(19))
        : BigInteger.TWO.pow(448).subtract(BigInteger.TWO.pow(224)).subtract(BigInteger.ONE);
  }

  /** Returns 0, 1 and -1, and the first two again unreduced: of low order on all four curves. */
  private static Stream<byte[]> lowOrder(int bits, int length) {
    return Stream.concat(
            Stream.of(BigInteger.ZERO, BigInteger.ONE),
            IntStream.of(-1, 0, 1).mapToObj(offset -> prime(bits).add(BigInteger.valueOf(offset))))
        .map(number -> littleEndian(number, length));
  }

  @ParameterizedTest
  @CsvSource({
    "255, 32, e0eb7a7c3b41b8ae1656e3faf19fc46ada098deb9c32b1fd866205165f49b800",
    "448, 56, ''"
  })
  void montgomeryPointOfLowOrderIsRefused(int bits, int length, String ofOrderEight)
      throws Exception {
    PsaKey key = generated(on(EccFamily.MONTGOMERY, bits));
    KeyType type = KeyType.eccPublicKey(EccFamily.MONTGOMERY);
    for (byte[] point :
        Stream.concat(lowOrder(bits, length), Stream.of(hex(ofOrderEight))).toList()) {
      assertPeerRefused(key, point);
      assertStatus(
          Status.INVALID_ARGUMENT,
          () ->
              CRYPTO
                  .encapsulation()
                  .encapsulate(imported(type, point), Algorithm.ECIES_SEC1, SHARED));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "255, 32, c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac037a",
    "448, 57, ''"
  })
  void edwardsKeyOfLowOrderIsRefused(int bits, int length, String ofOrderEight) {
    KeyType type = KeyType.eccPublicKey(EccFamily.TWISTED_EDWARDS);
    Stream.concat(lowOrder(bits, length), Stream.of(hex(ofOrderEight)))
        .forEach(point -> assertStatus(Status.INVALID_ARGUMENT, () -> imported(type, point)));
  }

  @ParameterizedTest
  @EnumSource(names = {"P224", "P256", "P384", "P521", "K256", "BRAINPOOL320"})
  void ecdsaNumberOutOfRangeIsRefused(Curve curve) throws Exception {
    KeyAttributes type = on(curve.family(), curve.bits());
    PsaKey key = generated(type);
    Algorithm ecdsa = Algorithm.ecdsa(SHA_256);
    int length = curve.privateLength();
    byte[] signature = CRYPTO.signature().signHash(key, ecdsa, MESSAGE);
    BigInteger order = curve.parameters().getN();
    for (int at : new int[] {0, length}) {
      BigInteger unreduced = new BigInteger(1, signature, at, length).add(order);
      for (BigInteger number : List.of(BigInteger.ZERO, order, unreduced)) {
        if (number.bitLength() <= 8 * length) {
          byte[] encoded = BigIntegers.asUnsignedByteArray(length, number);
          byte[] bad = ByteBuffer.wrap(signature.clone()).put(at, encoded).array();
          for (PsaCrypto crypto : BOTH) {
            assertStatus(
                Status.INVALID_SIGNATURE,
                () -> crypto.signature().verifyHash(key, ecdsa, MESSAGE, bad));
          }
          assertStatus(Status.INVALID_ARGUMENT, () -> imported(type.type(), encoded));
        }
      }
    }
  }

  @Test
  void everyBadPaddingHasOneStatus() throws Exception {
    PsaKey aes = imported(KeyType.AES, MESSAGE);
    for (String end : List.of("00", "11", "ff", "0102", "020303", "0f".repeat(14))) {
      byte[] block = concatenate(new byte[16 - end.length() / 2], hex(end));
      byte[] ciphertext = CRYPTO.cipher().encrypt(aes, Algorithm.CBC_NO_PADDING, block);
      for (PsaCrypto crypto : BOTH) {
        assertStatus(
            Status.INVALID_PADDING,
            () -> crypto.cipher().decrypt(aes, Algorithm.CBC_PKCS7, ciphertext));
      }
    }
    PsaKey rsa = generated(KeyAttributes.of(KeyType.RSA_KEY_PAIR, 1024));
    BigInteger modulus = RSAPublicKey.getInstance(CRYPTO.exportPublicKey(rsa)).getModulus();
    for (BigInteger number :
        List.of(BigInteger.ZERO, BigInteger.ONE, modulus.subtract(BigInteger.ONE), modulus)) {
      byte[] bad = BigIntegers.asUnsignedByteArray(128, number);
      for (Algorithm padding : List.of(Algorithm.RSA_PKCS1V15_CRYPT, Algorithm.rsaOaep(SHA_256))) {
        assertStatus(
            Status.INVALID_PADDING, () -> CRYPTO.asymmetric().decrypt(rsa, padding, bad, NOTHING));
      }
    }
  }

  @Test
  void wrongLengthIsAnInvalidArgument() throws Exception {
    PsaKey aes = imported(KeyType.AES, MESSAGE);
    PsaKey rsa = generated(KeyAttributes.of(KeyType.RSA_KEY_PAIR, 1024));
    PsaKey kem = generated(ParameterSet.ML_KEM_512.keyPair());
    PsaKey edwards = generated(on(EccFamily.TWISTED_EDWARDS, 255));
    for (PsaCrypto c : BOTH) {
      List<Fixtures.Call> calls =
          List.of(
              () -> c.cipher().encrypt(aes, Algorithm.CBC_NO_PADDING, new byte[17]),
              () -> c.cipher().decrypt(aes, Algorithm.CBC_PKCS7, new byte[16]),
              () -> c.cipher().decrypt(aes, Algorithm.CBC_PKCS7, new byte[33]),
              () -> c.cipher().decrypt(aes, Algorithm.CTR, new byte[15]),
              () -> c.cipher().encrypt(aes, Algorithm.XTS, new byte[15]),
              () -> c.cipher().encrypt(aes, Algorithm.CCM_STAR_NO_TAG, new byte[1 << 16]),
              () -> c.cipher().encryptSetup(aes, Algorithm.CTR).setIv(new byte[17]),
              () -> c.cipher().encryptSetup(aes, Algorithm.CTR).setIv(NOTHING),
              () -> c.aead().encrypt(aes, Algorithm.GCM, NOTHING, NOTHING, MESSAGE),
              () -> c.aead().encrypt(aes, Algorithm.CCM, new byte[6], NOTHING, MESSAGE),
              () -> c.aead().encrypt(aes, Algorithm.CCM, new byte[13], NOTHING, new byte[1 << 16]),
              () -> c.aead().encryptSetup(aes, Algorithm.GCM).setLengths(-1, 0),
              () -> c.keyWrap().wrap(aes, Algorithm.KW, imported(KeyType.HMAC, new byte[8])),
              () -> c.keyWrap().unwrap(SHARED, aes, Algorithm.KW, new byte[16]),
              () -> c.keyWrap().unwrap(SHARED, aes, Algorithm.KWP, new byte[17]),
              () -> c.signature().signHash(rsa, Algorithm.rsaPss(SHA_256), new byte[31]),
              () -> c.signature().signHash(rsa, Algorithm.RSA_PKCS1V15_SIGN_RAW, new byte[118]),
              () -> c.signature().signMessage(edwards, Algorithm.EDDSA_CTX, MESSAGE, new byte[256]),
              () -> c.signature().signMessage(edwards, Algorithm.PURE_EDDSA, MESSAGE, MESSAGE),
              () -> c.asymmetric().decrypt(rsa, Algorithm.rsaOaep(SHA_256), new byte[127], NOTHING),
              () -> c.encapsulation().decapsulate(kem, Algorithm.ML_KEM, new byte[767], SHARED),
              () -> c.xof().setup(Algorithm.SHAKE128).output(-1),
              () -> c.xof().setup(Algorithm.ASCON_CXOF128).setContext(new byte[257]),
              () -> c.generateRandom(-1));
      assertThat(calls.stream().map(Fixtures::outcome)).containsOnly("INVALID_ARGUMENT");
    }
  }

  @Test
  void oversizedOrDeeplyNestedKeyIsRefused() throws Exception {
    byte[] huge = new byte[1 << 20];
    for (KeyAttributes type : Catalogue.generable().toList()) {
      for (KeyType half : List.of(type.type(), type.type().publicKey())) {
        assertThat(outcome(() -> imported(half, huge))).isIn("INVALID_ARGUMENT", "NOT_SUPPORTED");
      }
      for (int bits : new int[] {-8, 0, 1 << 20, Integer.MAX_VALUE}) {
        assertThat(outcome(() -> generated(type.withBits(bits))))
            .isIn("INVALID_ARGUMENT", "NOT_SUPPORTED");
      }
    }
    BigInteger modulus = BigInteger.ONE.shiftLeft(16384).add(BigInteger.ONE);
    byte[] wide = new RSAPublicKey(modulus, BigInteger.valueOf(65537)).getEncoded();
    assertStatus(Status.NOT_SUPPORTED, () -> imported(KeyType.RSA_PUBLIC_KEY, wide));
    for (String der : List.of("3080".repeat(8000), "30847fffffff", "a080".repeat(8000))) {
      assertStatus(Status.INVALID_ARGUMENT, () -> imported(KeyType.RSA_KEY_PAIR, hex(der)));
    }
  }

  @Test
  void whatIsLeftOutAnswersNotSupported() throws Exception {
    List<Fixtures.Call> calls = new ArrayList<>();
    PsaKey hmac = imported(KeyType.HMAC, MESSAGE);
    PsaKey ec = generated(on(EccFamily.SECP_R1, 256));
    for (Algorithm hash : List.of(Algorithm.MD2, Algorithm.MD4, Algorithm.AES_MMO_ZIGBEE)) {
      calls.add(() -> CRYPTO.hash().compute(hash, MESSAGE));
      calls.add(() -> CRYPTO.mac().compute(hmac, Algorithm.hmac(hash), MESSAGE));
      calls.add(() -> CRYPTO.keyDerivation().setup(Algorithm.hkdf(hash)));
      calls.add(() -> CRYPTO.signature().signHash(ec, Algorithm.ecdsa(hash), new byte[16]));
    }
    // WPA3-SAE has no constants here: its hash-to-element, and below its two types of token.
    calls.add(() -> CRYPTO.keyDerivation().setup(Algorithm.fromCode(0x08800409)));
    for (KeyAttributes type :
        List.of(
            KeyAttributes.of(KeyType.DES, 192),
            KeyAttributes.of(KeyType.ARC4, 128),
            KeyAttributes.of(KeyType.fromCode(0x3292), 256),
            KeyAttributes.of(KeyType.fromCode(0x3305), 3072),
            on(EccFamily.FRP, 256),
            on(EccFamily.SECT_K1, 283),
            on(EccFamily.SECT_R1, 233),
            on(EccFamily.SECT_R2, 163),
            on(EccFamily.SECP_R2, 160),
            on(EccFamily.SECP_R1, 192),
            on(EccFamily.SECP_K1, 192),
            on(EccFamily.BRAINPOOL_P_R1, 160))) {
      calls.add(() -> generated(type));
      calls.add(() -> CRYPTO.importKey(type, counting((type.bits() + 7) / 8)));
    }
    assertThat(calls.stream().map(Fixtures::outcome)).containsOnly("NOT_SUPPORTED");
  }
}
