package io.psa4j.conformance.peers;

import static io.psa4j.conformance.peers.Api.named;
import static io.psa4j.conformance.peers.Peers.bytes;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.bouncycastle.util.Arrays.concatenate;

import io.psa4j.PsaException;
import io.psa4j.conformance.platform.OpenSsl;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.bouncycastle.util.Pack;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Hashes, MACs, ciphers, key wrapping and derivations against the openssl command. */
@Tag("outside")
class OpenSslSymmetricTest {
  private static final int BLOCK = 16;
  private static final byte[] LABEL = "a label".getBytes(US_ASCII);

  /** Several blocks of any derivation, and part of one more. */
  private static final int DERIVED = 150;

  private OpenSsl openssl;
  private Random random;

  @BeforeEach
  void prepare(@TempDir Path folder, TestInfo test) {
    openssl = new OpenSsl(folder);
    random = new Random(test.getDisplayName().hashCode());
  }

  private interface Computation {
    byte[] on(Api api) throws Exception;
  }

  private static void assertGives(byte[] expected, Computation computation) throws Exception {
    assertThat(expected).isNotEmpty();
    for (Api api : Api.BOTH) {
      assertThat(computation.on(api)).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "SM3, sm3, 32",
    "RIPEMD160, ripemd160, 20",
    "BLAKE2S_HASH256, blake2s256, 32",
    "BLAKE2B_HASH512, blake2b512, 64",
    "SHA_256_192, sha256, 24",
    "SHAKE128_256, shake128 -xoflen 32, 32",
    "SHAKE256_192, shake256 -xoflen 24, 24",
    "SHAKE256_256, shake256 -xoflen 32, 32",
    "SHAKE256_512, shake256 -xoflen 64, 64"
  })
  void hash_isOpenSsls(String name, String theirs, int size) throws Exception {
    Algorithm hash = named(Algorithm.class, name);
    for (int length : new int[] {0, 56, 128, 1001}) {
      byte[] message = bytes(random, length);
      assertGives(
          Arrays.copyOf(openssl.run(message, "dgst -binary -%s", theirs), size),
          api -> api.crypto().hash().compute(hash, message));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "BLAKE2S_HASH256, BLAKE2SMAC, 1",
    "BLAKE2S_HASH256, BLAKE2SMAC, 32",
    "BLAKE2B_HASH512, BLAKE2BMAC, 1",
    "BLAKE2B_HASH512, BLAKE2BMAC, 64"
  })
  void keyedBlake2_isOpenSsls(String hash, String theirs, int keyLength) throws Exception {
    compareMac(
        Algorithm.blake2Mac(named(Algorithm.class, hash)), KeyType.BLAKE2, keyLength, theirs);
  }

  private void compareMac(Algorithm mac, KeyType type, int keyLength, String theirs)
      throws Exception {
    for (int length : new int[] {0, 128, 301}) {
      byte[] key = bytes(random, keyLength);
      byte[] message = bytes(random, length);
      assertGives(
          openssl.run(message, "mac -binary -macopt hexkey:%s %s", key, theirs),
          api -> api.crypto().mac().compute(api.key(type, key), mac, message));
    }
  }

  static Stream<Object[]> hmacHashes() {
    return Stream.of(
        new Object[] {"MD5", "md5"},
        new Object[] {"RIPEMD160", "ripemd160"},
        new Object[] {"SHA_1", "sha1"},
        new Object[] {"SHA_256", "sha256"},
        new Object[] {"SHA_384", "sha384"},
        new Object[] {"SHA_512", "sha512"},
        new Object[] {"SHA3_256", "sha3-256"},
        new Object[] {"SM3", "sm3"},
        new Object[] {"BLAKE2S_HASH256", "blake2s256"},
        new Object[] {"BLAKE2B_HASH512", "blake2b512"});
  }

  /** The keys fall on each side of the blocks of 64 and 128 bytes. */
  @ParameterizedTest
  @MethodSource("hmacHashes")
  void hmac_isOpenSsls(String hash, String theirs) throws Exception {
    Algorithm hmac = Algorithm.hmac(named(Algorithm.class, hash));
    for (int keyLength : new int[] {20, 100, 150}) {
      compareMac(hmac, KeyType.HMAC, keyLength, "-digest " + theirs + " HMAC");
    }
  }

  @ParameterizedTest
  @MethodSource("hmacHashes")
  void counterKdfWithHmac_isOpenSsls(String hash, String theirs) throws Exception {
    Algorithm kdf = Algorithm.sp800108CounterHmac(named(Algorithm.class, hash));
    byte[] key = bytes(random, 32);
    byte[] context = bytes(random, 21);
    assertGives(
        derive(
            "KBKDF",
            "mac:HMAC digest:%s hexkey:%s hexsalt:%s hexinfo:%s",
            theirs,
            key,
            LABEL,
            context),
        api -> counter(api, kdf, KeyType.HMAC, key, context));
  }

  @ParameterizedTest
  @MethodSource("hmacHashes")
  void hkdfAndPbkdf2_areOpenSsls(String name, String theirs) throws Exception {
    Algorithm hash = named(Algorithm.class, name);
    byte[] secret = bytes(random, 32);
    byte[] salt = bytes(random, 16);
    assertGives(
        derive("HKDF", "digest:%s hexkey:%s hexsalt:%s hexinfo:%s", theirs, secret, salt, LABEL),
        api -> {
          try (DerivationOperation kdf = api.crypto().keyDerivation().setup(Algorithm.hkdf(hash))) {
            kdf.input(DerivationInput.SALT, salt);
            kdf.input(DerivationInput.SECRET, secret);
            kdf.input(DerivationInput.INFO, LABEL);
            return kdf.outputBytes(DERIVED);
          }
        });
    assertGives(
        derive("PBKDF2", "digest:%s hexpass:%s hexsalt:%s iter:3", theirs, secret, salt),
        api -> {
          try (DerivationOperation kdf =
              api.crypto().keyDerivation().setup(Algorithm.pbkdf2Hmac(hash))) {
            kdf.input(DerivationInput.COST, 3);
            kdf.input(DerivationInput.SALT, salt);
            kdf.input(DerivationInput.PASSWORD, secret);
            return kdf.outputBytes(DERIVED);
          }
        });
  }

  private byte[] derive(String kdf, String options, Object... arguments) throws Exception {
    String each = (" " + options).replace(" ", " -kdfopt ");
    return openssl.run("kdf -binary -keylen " + DERIVED + each + " " + kdf, arguments);
  }

  private static byte[] counter(
      Api api, Algorithm algorithm, KeyType type, byte[] key, byte[] context) throws PsaException {
    try (DerivationOperation kdf = api.crypto().keyDerivation().setup(algorithm)) {
      kdf.setCapacity(DERIVED);
      kdf.input(DerivationInput.SECRET, api.key(type, key));
      kdf.input(DerivationInput.LABEL, LABEL);
      kdf.input(DerivationInput.CONTEXT, context);
      return concatenate(kdf.outputBytes(7), kdf.outputBytes(DERIVED - 7));
    }
  }

  static Stream<Object[]> blockCiphers() {
    Stream<Object[]> ofThreeSizes =
        Stream.of("AES", "ARIA", "CAMELLIA")
            .flatMap(
                name ->
                    Stream.of(128, 192, 256)
                        .map(bits -> new Object[] {name, bits / 8, name + "-" + bits}));
    return Stream.concat(ofThreeSizes, Stream.<Object[]>of(new Object[] {"SM4", 16, "SM4"}));
  }

  /**
   * PSA's form ends each block's input with K(0), as SP 800-108r1 suggests in 4.1. OpenSSL has no
   * option for that, so it gets the length and its own K(0) as the end of the context.
   */
  @ParameterizedTest
  @MethodSource("blockCiphers")
  void counterKdfWithCmac_isOpenSslsWithK0(String name, int keyLength, String theirs)
      throws Exception {
    KeyType type = named(KeyType.class, name);
    byte[] key = bytes(random, keyLength);
    byte[] context = bytes(random, 21);
    byte[] sized = concatenate(context, Pack.intToBigEndian(8 * DERIVED));
    byte[] fixed = concatenate(LABEL, new byte[1], sized);
    byte[] k0 =
        openssl.run(fixed, "mac -binary -macopt hexkey:%s -cipher %s-CBC CMAC", key, theirs);
    String options = "mac:CMAC cipher:%s-CBC use-l:0 hexkey:%s hexsalt:%s hexinfo:%s";
    assertGives(
        derive("KBKDF", options, theirs, key, LABEL, concatenate(sized, k0)),
        api -> counter(api, Algorithm.SP800_108_COUNTER_CMAC, type, key, context));
  }

  @ParameterizedTest
  @MethodSource("blockCiphers")
  void cmac_isOpenSsls(String name, int keyLength, String theirs) throws Exception {
    compareMac(
        Algorithm.CMAC, named(KeyType.class, name), keyLength, "-cipher " + theirs + "-CBC CMAC");
  }

  @ParameterizedTest
  @MethodSource("blockCiphers")
  void cbcMac_isTheLastBlockOfOpenSslsCbc(String name, int keyLength, String theirs)
      throws Exception {
    KeyType type = named(KeyType.class, name);
    byte[] key = bytes(random, keyLength);
    byte[] message = bytes(random, 5 * BLOCK);
    byte[] chain =
        openssl.run(message, "enc -%s-CBC -nopad -K %s -iv %s", theirs, key, new byte[BLOCK]);
    assertGives(
        Arrays.copyOfRange(chain, 4 * BLOCK, 5 * BLOCK),
        api -> api.crypto().mac().compute(api.key(type, key), Algorithm.CBC_MAC, message));
  }

  private record Mode(Algorithm ours, String theirs, int ivLength, int length) {}

  private static final Mode[] MODES = {
    new Mode(Algorithm.ECB_NO_PADDING, "ECB -nopad", 0, 80),
    new Mode(Algorithm.ECB_PKCS7, "ECB", 0, 75),
    new Mode(Algorithm.CBC_NO_PADDING, "CBC -nopad", BLOCK, 80),
    new Mode(Algorithm.CBC_PKCS7, "CBC", BLOCK, 75),
    new Mode(Algorithm.CBC_PKCS7, "CBC", BLOCK, 80),
    new Mode(Algorithm.CTR, "CTR", BLOCK, 4099),
    new Mode(Algorithm.CFB, "CFB", BLOCK, 75),
    new Mode(Algorithm.OFB, "OFB", BLOCK, 75)
  };

  @ParameterizedTest
  @MethodSource("blockCiphers")
  void blockModes_areOpenSsls(String name, int keyLength, String theirs) throws Exception {
    KeyType type = named(KeyType.class, name);
    for (Mode mode : MODES) {
      byte[] key = bytes(random, keyLength);
      byte[] iv = bytes(random, mode.ivLength());
      byte[] message = bytes(random, mode.length());
      String line = "enc -%s-%s -K %s" + (iv.length == 0 ? "" : " -iv %s");
      assertGives(
          openssl.run(message, line, theirs, mode.theirs(), key, iv),
          api -> api.encrypt(api.key(type, key), mode.ours(), iv, message));
    }
  }

  /** With a nonce of 13 bytes, CCM counts from the block 01, nonce, 0001 (SP 800-38C, A.3). */
  @ParameterizedTest
  @MethodSource("blockCiphers")
  void ccmStarWithoutATag_isOpenSslsCtr(String name, int keyLength, String theirs)
      throws Exception {
    KeyType type = named(KeyType.class, name);
    byte[] key = bytes(random, keyLength);
    byte[] nonce = bytes(random, 13);
    byte[] message = bytes(random, 4099);
    assertGives(
        openssl.run(message, "enc -%s-CTR -K %s -iv 01%s0001", theirs, key, nonce),
        api -> api.encrypt(api.key(type, key), Algorithm.CCM_STAR_NO_TAG, nonce, message));
  }

  /** Up to 8 bytes are one block of KWP, and 400 take the step's number past one byte. */
  @ParameterizedTest
  @CsvSource({
    "KW, wrap, A6A6A6A6A6A6A6A6, 16",
    "KW, wrap, A6A6A6A6A6A6A6A6, 400",
    "KWP, wrap-pad, A65959A6, 1",
    "KWP, wrap-pad, A65959A6, 8",
    "KWP, wrap-pad, A65959A6, 9",
    "KWP, wrap-pad, A65959A6, 400"
  })
  void aesKeyWrap_isOpenSsls(String name, String theirs, String iv, int length) throws Exception {
    Algorithm mode = named(Algorithm.class, name);
    for (int bits : new int[] {128, 192, 256}) {
      byte[] key = bytes(random, bits / 8);
      byte[] secret = bytes(random, length);
      assertGives(
          openssl.run(secret, "enc -id-aes%s-%s -K %s -iv %s", bits, theirs, key, iv),
          api -> api.wrap(api.key(KeyType.AES, key), mode, secret));
    }
  }
}
