package io.psa4j.crypto;

import static io.psa4j.crypto.Fixtures.BC;
import static io.psa4j.crypto.Fixtures.BOTH;
import static io.psa4j.crypto.Fixtures.CRYPTO;
import static io.psa4j.crypto.Fixtures.counting;
import static io.psa4j.crypto.Fixtures.fingerprint;
import static io.psa4j.crypto.Fixtures.imported;
import static io.psa4j.crypto.Fixtures.inPieces;
import static io.psa4j.crypto.Fixtures.named;
import static io.psa4j.testing.Support.assertStatus;
import static io.psa4j.testing.Support.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.psa4j.Status;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Hashes, XOFs and MACs against OpenSSL, Python's hashlib and Bouncy Castle's provider. */
class HashesAndMacsTest {
  private static final int[] LENGTHS = {
    0, 1, 63, 64, 65, 127, 128, 129, 511, 512, 513, 1023, 1024, 1025, 65535, 65536, 65537, 66048,
    131072, 140001
  };
  private static final byte[] MESSAGE = counting(300);

  /** The parallel modes' values are from hashlib's tree parameters, and RFC 7693 for the root. */
  @ParameterizedTest
  @CsvSource({
    "RIPEMD160, 0, 244c8d776170b0fbb62544e21b9bf11c",
    "SM3, 0, fd5dca49462a5242f10f70253859d9d1",
    "SHA3_384, 0, e2bb0c9b2e99d30c22e15721c122e481",
    "SHA_256_192, 0, b9eca788a382889a367fa61c82466de5",
    "SHAKE128_256, 0, 927598dbb4c2af6e0d881df325776b12",
    "SHAKE256_192, 0, 40164c32d4973c0b78447527e5991091",
    "SHAKE256_256, 0, a00adee7e095685a29dd2d6b6001f6ba",
    "SHAKE256_512, 0, 0c195f3faa12a0c29ee12b1e34f577bf",
    "BLAKE2S_HASH256, 0, 54bdf0a4fc03f8576d46630993c31ef9",
    "BLAKE2S_HASH256, 7, 9f53f5cb15b535eef8188311411a1f8e",
    "BLAKE2S_HASH256, 32, e017da284d8d4bc744b3eb2012f19121",
    "BLAKE2B_HASH512, 0, b5df8bb3f5ab6d327483163961e31e3f",
    "BLAKE2B_HASH512, 7, cbcaf322186cda0402e7dda708ab17b3",
    "BLAKE2B_HASH512, 64, 4f4c79f382b03cb4aa924ca024b5a32f",
    "BLAKE2SP_HASH256, 0, ff5631785cda0352736d9ef5776e5353",
    "BLAKE2SP_HASH256, 7, cf91c917c434a794c12839220a5aa728",
    "BLAKE2SP_HASH256, 32, 4d8f0115892cc45604e1d7bb0898b3f1",
    "BLAKE2BP_HASH512, 0, c9db4e78f1ac6f02dff186220dd1195e",
    "BLAKE2BP_HASH512, 7, d06405a39fe941e3f649cfc8fb27a8b7",
    "BLAKE2BP_HASH512, 64, 217c7eb2532d1eb619e6c078f121bb31",
  })
  void hashOrKeyedBlake2InOddPiecesEqualsHashlib(String name, int keyLength, String expected)
      throws Exception {
    Algorithm hash = named(Algorithm.class, name);
    for (PsaCrypto crypto : BOTH) {
      ByteArrayOutputStream results = new ByteArrayOutputStream();
      for (int length : LENGTHS) {
        if (keyLength == 0) {
          HashOperation operation = crypto.hash().setup(hash);
          inPieces(counting(length), operation::update);
          results.writeBytes(operation.finish());
        } else {
          PsaKey key = imported(KeyType.BLAKE2, counting(keyLength));
          SignOperation operation = crypto.mac().signSetup(key, Algorithm.blake2Mac(hash));
          inPieces(counting(length), operation::update);
          results.writeBytes(operation.finish());
        }
      }
      assertThat(fingerprint(results)).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"MD2", "MD4", "AES_MMO_ZIGBEE"})
  void copyGoesOnIndependently(HashFunction function) throws Exception {
    Algorithm hash = Algorithm.fromCode(function.code());
    for (PsaCrypto crypto : BOTH) {
      HashOperation original = crypto.hash().setup(hash);
      original.update(MESSAGE, 0, 171);
      HashOperation copy = original.copy();
      original.update(MESSAGE, 171, 1);
      copy.update(MESSAGE, 171, 129);
      assertThat(original.finish())
          .hasSize(Sizes.hashLength(hash))
          .isEqualTo(CRYPTO.hash().compute(hash, counting(172)));
      assertThat(copy.finish()).isEqualTo(CRYPTO.hash().compute(hash, MESSAGE));
      assertStatus(Status.BAD_STATE, original::copy);
    }
  }

  @Test
  void refusedCopyLeavesTheOriginalActive() throws Exception {
    HashOperation operation = CRYPTO.hash().setup(Algorithm.ASCON_HASH256);
    operation.update(counting(70_000));
    assertStatus(Status.NOT_SUPPORTED, operation::copy);
    assertThat(operation.finish())
        .isEqualTo(CRYPTO.hash().compute(Algorithm.ASCON_HASH256, counting(70_000)));
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.MATCH_ALL, names = "MD5|SHA_(1|...|512_...)")
  void suspendedStateHasTheSpecifiedFieldsAndResumes(HashFunction function) throws Exception {
    Algorithm hash = Algorithm.fromCode(function.code());
    int block = Sizes.hashBlockLength(hash);
    byte[] expected = MessageDigest.getInstance(function.jcaName()).digest(MESSAGE);
    for (int cut : new int[] {0, 1, block - 1, block, 2 * block + 3}) {
      HashOperation first = CRYPTO.hash().setupSuspendable(hash);
      inPieces(counting(cut), first::update);
      HashOperation copy = first.copy();
      byte[] state = first.suspend();
      assertThat(state)
          .hasSize(Sizes.hashSuspendSize(hash) - (block - 1) + cut % block)
          .startsWith(
              ByteBuffer.allocate(4 + block / 8)
                  .putInt(hash.code())
                  .putInt(block / 8, cut)
                  .array());
      assertThat(Arrays.copyOfRange(state, state.length - cut % block, state.length))
          .isEqualTo(Arrays.copyOfRange(MESSAGE, cut - cut % block, cut));
      for (HashOperation rest : List.of(CRYPTO.hash().resume(state), copy)) {
        rest.update(MESSAGE, cut, MESSAGE.length - cut);
        assertThat(rest.finish()).isEqualTo(expected);
      }
      for (int length : new int[] {0, 3, 11, state.length - 1, state.length + 1}) {
        assertStatus(
            Status.INVALID_ARGUMENT, () -> CRYPTO.hash().resume(Arrays.copyOf(state, length)));
      }
    }
    // After the block that pads the empty message, the chaining value is that message's hash.
    HashOperation padded = CRYPTO.hash().setupSuspendable(hash);
    padded.update(Arrays.copyOf(hex("80"), block));
    int start = 4 + block / 8;
    assertThat(Arrays.copyOfRange(padded.suspend(), start, start + function.length()))
        .isEqualTo(MessageDigest.getInstance(function.jcaName()).digest());
  }

  @ParameterizedTest
  @EnumSource(names = {"RIPEMD160", "SM3", "SHA3_256"})
  void hashWithoutASuspendedFormSaysSoEverywhere(HashFunction function) {
    Algorithm hash = Algorithm.fromCode(function.code());
    assertStatus(Status.NOT_SUPPORTED, () -> CRYPTO.hash().setupSuspendable(hash));
    assertStatus(Status.NOT_SUPPORTED, () -> CRYPTO.hash().setup(hash).suspend());
    assertStatus(Status.NOT_SUPPORTED, () -> Sizes.hashSuspendSize(hash));
    String truth = "computes " + function + " but cannot suspend it";
    assertThatThrownBy(() -> CRYPTO.hash().setupSuspendable(hash)).hasMessageContaining(truth);
    assertThatThrownBy(
            () -> CRYPTO.hash().resume(ByteBuffer.allocate(32).putInt(hash.code()).array()))
        .hasMessageContaining(truth);
  }

  @ParameterizedTest
  @ValueSource(strings = {"SHAKE128", "SHAKE256", "ASCON_XOF128", "ASCON_CXOF128"})
  void xofDoesNotDependOnThePieces(String name) throws Exception {
    XofOperation whole = CRYPTO.xof().setup(named(Algorithm.class, name));
    XofOperation pieces = CRYPTO.xof().setup(named(Algorithm.class, name));
    whole.update(MESSAGE);
    inPieces(MESSAGE, pieces::update);
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    for (int length = 0; length < 40; length++) {
      output.writeBytes(pieces.output(length));
    }
    assertThat(output.toByteArray()).isEqualTo(whole.output(780));
    assertStatus(Status.BAD_STATE, () -> pieces.update(MESSAGE));
  }

  static Stream<Arguments> macs() {
    return Stream.of(
        arguments(KeyType.HMAC, Algorithm.hmac(Algorithm.SM3), "HmacSM3"),
        arguments(KeyType.HMAC, Algorithm.hmac(Algorithm.RIPEMD160), "HmacRIPEMD160"),
        arguments(KeyType.HMAC, Algorithm.hmac(Algorithm.SHA3_224), "HmacSHA3-224"),
        arguments(KeyType.AES, Algorithm.CMAC, "AESCMAC"),
        arguments(KeyType.SM4, Algorithm.CMAC, "SM4-CMAC"));
  }

  @ParameterizedTest
  @MethodSource("macs")
  void macEqualsBouncyCastlesAndTruncatesToItsStart(KeyType type, Algorithm algorithm, String name)
      throws Exception {
    PsaKey key = imported(type, counting(16));
    Mac oracle = Mac.getInstance(name, BC);
    oracle.init(new SecretKeySpec(counting(16), name));
    byte[] expected = oracle.doFinal(MESSAGE);
    for (PsaCrypto crypto : BOTH) {
      assertThat(crypto.mac().compute(key, algorithm, MESSAGE)).isEqualTo(expected);
      crypto.mac().verify(key, algorithm.withTagLength(5), MESSAGE, Arrays.copyOf(expected, 5));
      assertStatus(
          Status.INVALID_SIGNATURE,
          () -> crypto.mac().verify(key, algorithm, MESSAGE, Arrays.copyOf(expected, 5)));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 16, 17, 48})
  void cbcMacIsTheLastBlockOfCbcOverZeroPadding(int length) throws Exception {
    Cipher cbc = Cipher.getInstance("AES/CBC/NoPadding", "SunJCE");
    cbc.init(
        Cipher.ENCRYPT_MODE,
        new SecretKeySpec(counting(16), "AES"),
        new IvParameterSpec(new byte[16]));
    assertThat(cbc.doFinal(Arrays.copyOf(counting(length), Math.max(16, (length + 15) & -16))))
        .endsWith(
            CRYPTO
                .mac()
                .compute(imported(KeyType.AES, counting(16)), Algorithm.CBC_MAC, counting(length)));
  }
}
