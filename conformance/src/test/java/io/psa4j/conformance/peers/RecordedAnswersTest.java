package io.psa4j.conformance.peers;

import static io.psa4j.conformance.peers.Api.named;
import static org.assertj.core.api.Assertions.assertThat;
import static org.bouncycastle.util.Arrays.concatenate;

import io.psa4j.PsaException;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import io.psa4j.keys.SlhDsaFamily;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Answers that other programs gave beforehand, for what Debian's openssl command cannot do. Each
 * file says how it was made.
 *
 * <p>Inputs count upwards modulo 251: keys and seeds from 1, nonces from 2, associated data and
 * contexts from 3, messages from 4. An answer is abridged to the first half of the SHA-256 of the
 * outputs, one after the other.
 */
@Tag("outside")
class RecordedAnswersTest {
  private static final byte[] CONTEXT = counting(3, 20);
  private static final byte[] MESSAGE = counting(4, 33);

  private static final Api API = Api.DEFAULT;
  private static final PsaCrypto CRYPTO = API.crypto();

  private static byte[] counting(int from, int length) {
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[i] = (byte) ((from + i) % 251);
    }
    return bytes;
  }

  private static String abridged(byte[] outputs) throws GeneralSecurityException {
    return HexFormat.of()
        .formatHex(MessageDigest.getInstance("SHA-256", "SUN").digest(outputs), 0, 16);
  }

  /** Returns each line's words: those of its name, and then those of its value. */
  private static Stream<Arguments> rows(String file) throws IOException {
    Properties lines = new Properties();
    try (var in = RecordedAnswersTest.class.getResourceAsStream(file + ".properties")) {
      lines.load(in);
    }
    return lines.stringPropertyNames().stream()
        .sorted()
        .map(name -> (name + " " + lines.getProperty(name)).split("[. ]"))
        .map(words -> Arguments.of((Object[]) words));
  }

  static Stream<Arguments> botan() throws IOException {
    return rows("botan");
  }

  @ParameterizedTest
  @MethodSource("botan")
  void blockMode_isBotans(String name, String cipher, int bits, String expected) throws Exception {
    Algorithm mode = named(Algorithm.class, name);
    PsaKey key =
        API.key(
            named(KeyType.class, cipher), counting(1, name.equals("XTS") ? bits / 4 : bits / 8));
    int[] lengths =
        switch (name) {
          case "KW" -> new int[] {16, 24, 400};
          case "KWP" -> new int[] {1, 8, 9, 400};
          case "XTS" -> new int[] {16, 17, 47, 400};
          default -> new int[] {0, 1, 16, 400};
        };
    ByteArrayOutputStream outputs = new ByteArrayOutputStream();
    for (int length : lengths) {
      byte[] message = counting(4, length);
      outputs.writeBytes(
          switch (name) {
            case "KW", "KWP" -> API.wrap(key, mode, message);
            case "XTS" -> API.encrypt(key, mode, counting(2, 16), message);
            default -> seal(key, mode, message);
          });
    }
    assertThat(abridged(outputs.toByteArray())).isEqualTo(expected);
  }

  private static byte[] seal(PsaKey key, Algorithm mode, byte[] message) throws PsaException {
    byte[] nonce = counting(2, 12);
    byte[] sealed = CRYPTO.aead().encrypt(key, mode, nonce, CONTEXT, message);
    assertThat(CRYPTO.aead().decrypt(key, mode, nonce, CONTEXT, sealed)).isEqualTo(message);
    return sealed;
  }

  static Stream<Arguments> libb2() throws IOException {
    return rows("libb2");
  }

  @ParameterizedTest
  @MethodSource("libb2")
  void parallelBlake2_isLibb2s(String name, int keyLength, String expected) throws Exception {
    Algorithm hash = named(Algorithm.class, name);
    ByteArrayOutputStream outputs = new ByteArrayOutputStream();
    for (int length : new int[] {0, 1, 511, 512, 513, 1025, 5000}) {
      byte[] message = counting(4, length);
      if (keyLength == 0) {
        outputs.writeBytes(CRYPTO.hash().compute(hash, message));
      } else {
        PsaKey key = API.key(KeyType.BLAKE2, counting(1, keyLength));
        outputs.writeBytes(CRYPTO.mac().compute(key, Algorithm.blake2Mac(hash), message));
      }
    }
    assertThat(abridged(outputs.toByteArray())).isEqualTo(expected);
  }

  static Stream<Arguments> mlDsa() throws IOException {
    return rows("openssl-ml-dsa");
  }

  @ParameterizedTest
  @MethodSource("mlDsa")
  void mlDsaSignature_isOpenSsls(int bits, String hash, String expected) throws Exception {
    compareSignature(
        CRYPTO.importKey(
            Peers.ANY_USE.withType(KeyType.ML_DSA_KEY_PAIR).withBits(bits), counting(1, 32)),
        hash.equals("NONE")
            ? Algorithm.DETERMINISTIC_ML_DSA
            : Algorithm.deterministicHashMlDsa(named(Algorithm.class, hash)),
        CONTEXT,
        expected);
  }

  static Stream<Arguments> slhDsa() throws IOException {
    return rows("openssl-slh-dsa");
  }

  @ParameterizedTest
  @MethodSource("slhDsa")
  void slhDsaSignature_isOpenSsls(
      SlhDsaFamily family, int bits, String hash, String root, String expected) throws Exception {
    byte[] key = concatenate(counting(1, 3 * bits / 8), HexFormat.of().parseHex(root));
    compareSignature(
        API.key(KeyType.slhDsaKeyPair(family), key),
        hash.equals("NONE")
            ? Algorithm.DETERMINISTIC_SLH_DSA
            : Algorithm.deterministicHashSlhDsa(named(Algorithm.class, hash)),
        CONTEXT,
        expected);
  }

  static Stream<Arguments> ecdsa() throws IOException {
    return rows("openssl-ecdsa");
  }

  @ParameterizedTest
  @MethodSource("ecdsa")
  void deterministicEcdsaSignature_isOpenSsls(EccFamily family, int bits, String expected)
      throws Exception {
    compareSignature(
        API.key(KeyType.eccKeyPair(family), counting(1, bits / 8)),
        Algorithm.deterministicEcdsa(Algorithm.SHA_256),
        new byte[0],
        expected);
  }

  /** The signatures are equal, so the one that is verified is the other program's too. */
  private static void compareSignature(
      PsaKey key, Algorithm algorithm, byte[] context, String expected) throws Exception {
    byte[] signature = CRYPTO.signature().signMessage(key, algorithm, MESSAGE, context);
    assertThat(abridged(signature)).isEqualTo(expected);
    API.assertVerifies(key, algorithm, MESSAGE, context, signature);
  }

  static Stream<Arguments> rsa() throws IOException {
    return rows("openssl-rsa");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("rsa")
  void rsaPkcs1Signature_ofOpenSslVerifies(String hash, String key, String signature)
      throws Exception {
    Base64.Decoder base64 = Base64.getDecoder();
    API.assertVerifies(
        API.key(KeyType.RSA_PUBLIC_KEY, base64.decode(key)),
        Algorithm.rsaPkcs1v15Sign(named(Algorithm.class, hash)),
        MESSAGE,
        new byte[0],
        base64.decode(signature));
  }

  static Stream<Arguments> xmss() throws IOException {
    return rows("xmss-reference");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("xmss")
  void xmssSignature_ofTheReferenceCodeVerifies(String set, String key, String signature)
      throws Exception {
    boolean layered = set.startsWith("XMSSMT");
    Base64.Decoder base64 = Base64.getDecoder();
    API.assertVerifies(
        API.key(layered ? KeyType.XMSS_MT_PUBLIC_KEY : KeyType.XMSS_PUBLIC_KEY, base64.decode(key)),
        layered ? Algorithm.XMSS_MT : Algorithm.XMSS,
        counting(0, 33),
        new byte[0],
        base64.decode(signature));
  }
}
