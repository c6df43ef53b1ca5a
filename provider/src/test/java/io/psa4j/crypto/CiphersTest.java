package io.psa4j.crypto;

import static io.psa4j.crypto.Fixtures.BC;
import static io.psa4j.crypto.Fixtures.BOTH;
import static io.psa4j.crypto.Fixtures.CRYPTO;
import static io.psa4j.crypto.Fixtures.NOTHING;
import static io.psa4j.crypto.Fixtures.counting;
import static io.psa4j.crypto.Fixtures.fingerprint;
import static io.psa4j.crypto.Fixtures.imported;
import static io.psa4j.crypto.Fixtures.inPieces;
import static io.psa4j.crypto.Fixtures.named;
import static io.psa4j.crypto.Fixtures.unrestricted;
import static io.psa4j.testing.Support.assertStatus;
import static io.psa4j.testing.Support.bytes;
import static io.psa4j.testing.Support.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.bouncycastle.util.Arrays.concatenate;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.GeneralSecurityException;
import java.security.spec.AlgorithmParameterSpec;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.crypto.Cipher;
import javax.crypto.spec.ChaCha20ParameterSpec;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.crypto.engines.AsconAEAD128;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ciphers, AEAD and key wrapping against the JDK, OpenSSL and Bouncy Castle's provider. */
class CiphersTest {
  private static final byte[] IV = counting(16);
  private static final byte[] KEY = bytes(32, 1);

  private static byte[] oracle(
      String name, byte[] key, AlgorithmParameterSpec parameters, byte[] associated, byte[] input)
      throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance(name, BC);
    cipher.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(key, name.split("/", 2)[0]), parameters);
    if (associated.length > 0) {
      cipher.updateAAD(associated);
    }
    return cipher.doFinal(input);
  }

  private static byte[] through(CipherOperation operation, byte[] iv, byte[] input)
      throws PsaException {
    if (operation.ivLength() > 0) {
      operation.setIv(iv);
    }
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    inPieces(
        input, (in, offset, length) -> output.writeBytes(operation.update(in, offset, length)));
    output.writeBytes(operation.finish());
    return output.toByteArray();
  }

  private static void assertCipher(
      PsaKey key, Algorithm algorithm, byte[] iv, byte[] plaintext, byte[] expected)
      throws PsaException {
    for (PsaCrypto crypto : BOTH) {
      assertThat(through(crypto.cipher().encryptSetup(key, algorithm), iv, plaintext))
          .as("%s of %s bytes", algorithm, plaintext.length)
          .isEqualTo(expected);
      assertThat(through(crypto.cipher().decryptSetup(key, algorithm), iv, expected))
          .isEqualTo(plaintext);
    }
  }

  private static void assertAead(
      PsaKey key,
      Algorithm algorithm,
      byte[] nonce,
      byte[] associated,
      byte[] plaintext,
      byte[] expected)
      throws PsaException {
    for (PsaCrypto crypto : BOTH) {
      AeadOperation operation = crypto.aead().encryptSetup(key, algorithm);
      operation.setLengths(associated.length, plaintext.length);
      operation.setNonce(nonce);
      inPieces(associated, operation::updateAssociatedData);
      ByteArrayOutputStream output = new ByteArrayOutputStream();
      inPieces(plaintext, (in, at, length) -> output.writeBytes(operation.update(in, at, length)));
      output.writeBytes(operation.finish());
      assertThat(output.toByteArray())
          .as("%s of %s and %s bytes", algorithm, associated.length, plaintext.length)
          .isEqualTo(expected);
      assertThat(crypto.aead().decrypt(key, algorithm, nonce, associated, expected))
          .isEqualTo(plaintext);
      byte[] changed = expected.clone();
      changed[changed.length - 1] ^= 1;
      assertStatus(
          Status.INVALID_SIGNATURE,
          () -> crypto.aead().decrypt(key, algorithm, nonce, associated, changed));
    }
  }

  @ParameterizedTest
  @CsvSource({"AES,16", "AES,32", "ARIA,24", "CAMELLIA,32", "SM4,16"})
  void everyModeOfABlockCipherEqualsBouncyCastles(String cipher, int keyLength) throws Exception {
    byte[] secret = bytes(keyLength, 2);
    PsaKey key = imported(named(KeyType.class, cipher), secret);
    Map<String, Algorithm> modes =
        Map.of(
            "ECB/NoPadding", Algorithm.ECB_NO_PADDING,
            "ECB/PKCS7Padding", Algorithm.ECB_PKCS7,
            "CBC/NoPadding", Algorithm.CBC_NO_PADDING,
            "CBC/PKCS7Padding", Algorithm.CBC_PKCS7,
            "CTR/NoPadding", Algorithm.CTR,
            "CFB/NoPadding", Algorithm.CFB,
            "OFB/NoPadding", Algorithm.OFB);
    for (int length : new int[] {0, 1, 15, 16, 17, 32, 333, 1024}) {
      byte[] plaintext = counting(length);
      for (Map.Entry<String, Algorithm> mode : modes.entrySet()) {
        if (length % 16 == 0 || !mode.getKey().matches("(ECB|CBC)/NoPadding")) {
          IvParameterSpec iv = mode.getKey().startsWith("ECB") ? null : new IvParameterSpec(IV);
          byte[] expected = oracle(cipher + "/" + mode.getKey(), secret, iv, NOTHING, plaintext);
          assertCipher(key, mode.getValue(), IV, plaintext, expected);
        }
      }
      byte[] nonce = counting(13);
      for (int tag : new int[] {4, 8, 12, 16}) {
        for (String mode : List.of("GCM", "CCM")) {
          GCMParameterSpec spec = new GCMParameterSpec(8 * tag, nonce);
          byte[] sealed = oracle(cipher + "/" + mode + "/NoPadding", secret, spec, IV, plaintext);
          Algorithm algorithm = named(Algorithm.class, mode).withTagLength(tag);
          assertAead(key, algorithm, nonce, IV, plaintext, sealed);
          if (mode.equals("CCM")) {
            assertCipher(
                key, Algorithm.CCM_STAR_NO_TAG, nonce, plaintext, Arrays.copyOf(sealed, length));
          }
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"ffffffffffffffffffffffffffffffff", "0100000000000000fffffffffffffffe", "ff"})
  void ctrCountsWithTheWholeBlockAndPadsAShortIv(String iv) throws Exception {
    Cipher jdk = Cipher.getInstance("AES/CTR/NoPadding", "SunJCE");
    jdk.init(
        Cipher.ENCRYPT_MODE,
        new SecretKeySpec(KEY, "AES"),
        new IvParameterSpec(Arrays.copyOf(hex(iv), 16)));
    assertCipher(
        imported(KeyType.AES, KEY),
        Algorithm.CTR,
        hex(iv),
        counting(70),
        jdk.doFinal(counting(70)));
  }

  @ParameterizedTest
  @CsvSource({"32, c93ae1e0b9c16974af759d1620bb74e2", "64, 0c50db1b0f5906bbae29c7009424e500"})
  void xtsOfEveryLengthEqualsOpenSsls(int keyLength, String expected) throws Exception {
    PsaKey key = imported(KeyType.AES, counting(keyLength));
    ByteArrayOutputStream results = new ByteArrayOutputStream();
    for (int length = 16; length < 100; length++) {
      CipherOperation whole = CRYPTO.cipher().encryptSetup(key, Algorithm.XTS);
      whole.setIv(IV);
      byte[] ciphertext = whole.finish(counting(length), 0, length);
      assertCipher(key, Algorithm.XTS, IV, counting(length), ciphertext);
      results.writeBytes(ciphertext);
    }
    assertThat(fingerprint(results)).isEqualTo(expected);
  }

  /** The lengths stand on both sides of a change in how CCM encodes them. */
  @ParameterizedTest
  @CsvSource({"7,0,0", "8,14,1", "12,65279,65536", "13,65280,65535", "10,70000,17"})
  void streamingCcmEqualsTheBufferingOne(int nonceLength, int associatedLength, int length)
      throws Exception {
    byte[] nonce = bytes(nonceLength, 3);
    byte[] associated = bytes(associatedLength, 4);
    GCMParameterSpec spec = new GCMParameterSpec(80, nonce);
    assertAead(
        imported(KeyType.AES, KEY),
        Algorithm.CCM.withTagLength(10),
        nonce,
        associated,
        counting(length),
        oracle("AES/CCM/NoPadding", KEY, spec, associated, counting(length)));
  }

  @ParameterizedTest
  @CsvSource({"0,13", "65535,13", "65536,12", "16777216,11", "9223372036854775807,7"})
  void ccmGeneratesTheLongestNonceThatLeavesRoom(long length, int expected) throws Exception {
    AeadOperation operation = CRYPTO.aead().encryptSetup(imported(KeyType.AES, KEY), Algorithm.CCM);
    operation.setLengths(0, length);
    assertThat(operation.generateNonce()).hasSize(expected);
  }

  /** Returns the JDK's keystream block for the last four words of ChaCha20's state. */
  private static byte[] block(byte[] key, byte[] words) throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("ChaCha20", "SunJCE");
    cipher.init(
        Cipher.ENCRYPT_MODE,
        new SecretKeySpec(key, "ChaCha20"),
        new ChaCha20ParameterSpec(Arrays.copyOfRange(words, 4, 16), little(words).getInt()));
    return cipher.doFinal(new byte[64]);
  }

  private static ByteBuffer little(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static byte[] keystream(byte[] key, long counter, byte[] nonce, int blocks)
      throws GeneralSecurityException {
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    for (int i = 0; i < blocks; i++) {
      stream.writeBytes(block(key, little(new byte[16]).putLong(counter + i).put(nonce).array()));
    }
    return stream.toByteArray();
  }

  /** HChaCha20 is the first and last rows of a block, without the addition of the state. */
  private static byte[] subkey(byte[] nonce) throws GeneralSecurityException {
    ByteBuffer block = little(block(KEY, nonce));
    ByteBuffer state = little(concatenate(hex("657870616e642033322d62797465206b"), KEY, nonce));
    ByteBuffer subkey = ByteBuffer.allocate(32).order(ByteOrder.LITTLE_ENDIAN);
    IntStream.of(0, 4, 8, 12, 48, 52, 56, 60)
        .forEach(at -> subkey.putInt(block.getInt(at) - state.getInt(at)));
    return subkey.array();
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 1, 0x7fffffffL, 0xffffffffL, 0x1234567_00000005L, Long.MAX_VALUE, -3})
  void xChaCha20StartsAtAnyCounterOf64Bits(long counter) throws Exception {
    byte[] nonce = bytes(24, 5);
    byte[] expected = keystream(subkey(nonce), counter, Arrays.copyOfRange(nonce, 16, 24), 3);
    byte[] iv = counter == 0 ? nonce : little(new byte[32]).putLong(counter).put(nonce).array();
    assertCipher(
        imported(KeyType.XCHACHA20, KEY), Algorithm.STREAM_CIPHER, iv, new byte[192], expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0102030405060708",
        "a1a2a3a40102030405060708",
        "ffffff7f000000000102030405060708",
        "fdffffff070000000102030405060708"
      })
  void chaCha20TakesEachFormOfIv(String iv) throws Exception {
    byte[] words = new byte[16];
    System.arraycopy(hex(iv), 0, words, 16 - hex(iv).length, hex(iv).length);
    byte[] expected = keystream(KEY, little(words).getLong(), hex("0102030405060708"), 3);
    assertCipher(
        imported(KeyType.CHACHA20, KEY), Algorithm.STREAM_CIPHER, hex(iv), new byte[192], expected);
  }

  @ParameterizedTest
  @CsvSource({"CHACHA20, ffffffff, 16", "XCHACHA20, ffffffffffffffff, 32"})
  void chaCha20RefusesToPassItsLastBlock(String type, String counter, int ivLength)
      throws Exception {
    PsaKey key = imported(named(KeyType.class, type), KEY);
    CipherOperation operation = CRYPTO.cipher().encryptSetup(key, Algorithm.STREAM_CIPHER);
    operation.setIv(Arrays.copyOf(hex(counter), ivLength));
    assertThat(operation.update(new byte[64])).hasSize(64);
    assertStatus(Status.INVALID_ARGUMENT, () -> operation.update(new byte[1]));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 64, 65, 1000})
  void bothPoly1305ModesEqualTheJdks(int length) throws Exception {
    byte[] extended = bytes(24, 6);
    byte[] nonce = concatenate(new byte[4], Arrays.copyOfRange(extended, 16, 24));
    Cipher jdk = Cipher.getInstance("ChaCha20-Poly1305", "SunJCE");
    jdk.init(
        Cipher.ENCRYPT_MODE,
        new SecretKeySpec(subkey(extended), "ChaCha20"),
        new IvParameterSpec(nonce));
    jdk.updateAAD(IV);
    byte[] plaintext = counting(length);
    byte[] expected = jdk.doFinal(plaintext);
    PsaKey key = imported(KeyType.CHACHA20, subkey(extended));
    assertAead(key, Algorithm.CHACHA20_POLY1305, nonce, IV, plaintext, expected);
    key = imported(KeyType.XCHACHA20, KEY);
    assertAead(key, Algorithm.XCHACHA20_POLY1305, extended, IV, plaintext, expected);
  }

  static IntStream everyPositionInFourBlocks() {
    return IntStream.rangeClosed(0, 64);
  }

  @ParameterizedTest
  @MethodSource("everyPositionInFourBlocks")
  void asconTruncatesItsTagAndMasksItsNonce(int length) throws Exception {
    int associatedLength = length % 3 == 0 ? 0 : 65 - length;
    byte[] associated = bytes(associatedLength, 7);
    for (int keyLength : new int[] {16, 32}) {
      byte[] nonce = IV.clone();
      for (int i = 16; i < keyLength; i++) {
        nonce[i - 16] ^= KEY[i];
      }
      AsconAEAD128 oracle = new AsconAEAD128();
      oracle.init(
          true,
          new AEADParameters(
              new KeyParameter(KEY, 0, 16), 128, nonce, associatedLength > 0 ? associated : null));
      byte[] full = new byte[length + 16];
      oracle.doFinal(full, oracle.processBytes(counting(length), 0, length, full, 0));
      for (int tag = 4; tag <= 16; tag++) {
        assertAead(
            imported(KeyType.ASCON, Arrays.copyOf(KEY, keyLength)),
            Algorithm.ASCON_AEAD128.withTagLength(tag),
            IV,
            associated,
            counting(length),
            Arrays.copyOf(full, length + tag));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "AES, KW, AES/KW/NoPadding, 16 24 64 4096",
    "AES, KWP, AES/KWP/NoPadding, 1 7 8 9 16 333",
    "ARIA, KW, ARIAWRAP, 16 40",
    "ARIA, KWP, ARIAWRAPPAD, 5 41",
    "CAMELLIA, KW, CAMELLIAWRAP, 16 40",
    "SM4, KW, SM4WRAP, 16 40"
  })
  void wrappedKeyEqualsTheOraclesAndNoChangeUnwraps(
      String cipher, String mode, String name, String lengths) throws Exception {
    Algorithm algorithm = named(Algorithm.class, mode);
    PsaKey wrapping = imported(named(KeyType.class, cipher), IV);
    KeyAttributes raw = unrestricted(KeyAttributes.of(KeyType.RAW_DATA));
    Cipher oracle =
        cipher.equals("AES") ? Cipher.getInstance(name, "SunJCE") : Cipher.getInstance(name, BC);
    for (String length : lengths.split(" ", -1)) {
      byte[] secret = bytes(Integer.parseInt(length), 8);
      PsaKey key = imported(KeyType.RAW_DATA, secret);
      oracle.init(Cipher.WRAP_MODE, new SecretKeySpec(IV, cipher));
      byte[] wrapped = CRYPTO.keyWrap().wrap(wrapping, algorithm, key);
      assertThat(wrapped)
          .hasSize(Sizes.wrapSize(key.attributes()))
          .isEqualTo(oracle.wrap(new SecretKeySpec(secret, "RAW")));
      assertThat(CRYPTO.exportKey(CRYPTO.keyWrap().unwrap(raw, wrapping, algorithm, wrapped)))
          .isEqualTo(secret);
      for (int i = 0; i < Math.min(wrapped.length, 48); i++) {
        byte[] changed = wrapped.clone();
        changed[i] ^= 1;
        assertStatus(
            Status.INVALID_SIGNATURE,
            () -> CRYPTO.keyWrap().unwrap(raw, wrapping, algorithm, changed));
      }
    }
  }
}
