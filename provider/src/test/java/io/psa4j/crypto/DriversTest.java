package io.psa4j.crypto;

import static io.psa4j.crypto.Fixtures.BOTH;
import static io.psa4j.crypto.Fixtures.generated;
import static io.psa4j.crypto.Fixtures.on;
import static io.psa4j.keys.Algorithm.SHA_256;
import static io.psa4j.testing.Support.assertStatus;
import static io.psa4j.testing.Support.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.psa4j.Status;
import io.psa4j.internal.driver.Driver;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Offer;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.driver.bc.BouncyCastleDriver;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.io.ByteArrayOutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Results and errors are the same whichever driver computes them. */
class DriversTest {
  private static final byte[] MESSAGE = bytes(300, 1);

  private final PsaCrypto jdkFirst = BOTH.get(0);
  private final PsaCrypto bcOnly = BOTH.get(1);

  @ParameterizedTest
  @EnumSource(names = {"SHA_224", "SHA_256", "SHA_384", "SHA_512", "SHA_512_224", "SHA_512_256"})
  void hashesAndMacsAgree(HashFunction function) throws Exception {
    Algorithm hash = Algorithm.fromCode(function.code());
    PsaKey key = generated(KeyAttributes.of(KeyType.HMAC, 1600));
    for (PsaCrypto crypto : BOTH) {
      HashOperation start = crypto.hash().setup(hash);
      start.update(MESSAGE, 0, 100);
      HashOperation copy = start.copy();
      start.update(MESSAGE);
      copy.update(MESSAGE, 100, 200);
      assertThat(copy.finish())
          .isEqualTo(MessageDigest.getInstance(function.jcaName()).digest(MESSAGE));
    }
    assertThat(bcOnly.mac().compute(key, Algorithm.hmac(hash), MESSAGE))
        .hasSize(function.length())
        .isEqualTo(jdkFirst.mac().compute(key, Algorithm.hmac(hash), MESSAGE));
  }

  static Stream<Arguments> signatures() {
    KeyAttributes rsa = KeyAttributes.of(KeyType.RSA_KEY_PAIR, 1024);
    return Stream.of(
        arguments(rsa, Algorithm.rsaPkcs1v15Sign(SHA_256)),
        arguments(rsa, Algorithm.rsaPss(SHA_256)),
        arguments(on(EccFamily.SECP_R1, 256), Algorithm.ecdsa(Algorithm.SHA_512)),
        arguments(on(EccFamily.SECP_R1, 384), Algorithm.deterministicEcdsa(SHA_256)),
        arguments(on(EccFamily.SECP_R1, 521), Algorithm.ecdsa(SHA_256)),
        arguments(on(EccFamily.TWISTED_EDWARDS, 255), Algorithm.PURE_EDDSA),
        arguments(on(EccFamily.TWISTED_EDWARDS, 448), Algorithm.PURE_EDDSA));
  }

  @ParameterizedTest
  @MethodSource("signatures")
  void eachVerifiesTheOthersSignaturesAndNoOthers(KeyAttributes type, Algorithm algorithm)
      throws Exception {
    PsaKey key = generated(type);
    for (PsaCrypto signer : BOTH) {
      byte[] signature = signer.signature().signMessage(key, algorithm, MESSAGE);
      byte[] ones = new byte[signature.length];
      Arrays.fill(ones, (byte) -1);
      byte[] changed = signature.clone();
      changed[5] ^= 1;
      for (PsaCrypto verifier : BOTH) {
        verifier.signature().verifyMessage(key, algorithm, MESSAGE, signature);
        for (byte[] bad :
            List.of(
                changed,
                ones,
                new byte[signature.length],
                new byte[0],
                Arrays.copyOf(signature, signature.length + 1))) {
          assertStatus(
              Status.INVALID_SIGNATURE,
              () -> verifier.signature().verifyMessage(key, algorithm, MESSAGE, bad));
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"SECP_R1,256", "SECP_R1,521", "MONTGOMERY,255", "MONTGOMERY,448"})
  void agreementsAgreeAndRefuseBadPoints(EccFamily family, int bits) throws Exception {
    PsaKey ours = generated(on(family, bits));
    PsaKey theirs = generated(on(family, bits));
    byte[] peer = bcOnly.exportPublicKey(theirs);
    assertThat(jdkFirst.keyAgreement().raw(ours, Algorithm.ECDH, peer))
        .isEqualTo(bcOnly.keyAgreement().raw(theirs, Algorithm.ECDH, bcOnly.exportPublicKey(ours)));
    for (PsaCrypto crypto : BOTH) {
      assertStatus(
          Status.INVALID_ARGUMENT,
          () -> crypto.keyAgreement().raw(ours, Algorithm.ECDH, new byte[peer.length]));
      assertStatus(
          Status.INVALID_ARGUMENT,
          () -> crypto.keyAgreement().raw(ours, Algorithm.ECDH, new byte[1]));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 12, 16})
  void gcmAgreesInPiecesAndRefusesAChange(int tagLength) throws Exception {
    Algorithm gcm = Algorithm.GCM.withTagLength(tagLength);
    PsaKey key = generated(KeyAttributes.of(KeyType.AES, 256));
    byte[] nonce = bytes(12, 2);
    byte[] sealed = bcOnly.aead().encrypt(key, gcm, nonce, nonce, MESSAGE);
    for (PsaCrypto crypto : BOTH) {
      AeadOperation operation = crypto.aead().encryptSetup(key, gcm);
      operation.setNonce(nonce);
      operation.updateAssociatedData(nonce);
      ByteArrayOutputStream pieces = new ByteArrayOutputStream();
      for (int i = 0; i < MESSAGE.length; i += 25) {
        pieces.writeBytes(operation.update(MESSAGE, i, 25));
      }
      pieces.writeBytes(operation.finish());
      assertThat(pieces.toByteArray()).isEqualTo(sealed);
      assertStatus(Status.BAD_STATE, operation::finish);
      assertThat(crypto.aead().decrypt(key, gcm, nonce, nonce, sealed)).isEqualTo(MESSAGE);
      assertStatus(
          Status.INVALID_SIGNATURE, () -> crypto.aead().decrypt(key, gcm, nonce, MESSAGE, sealed));
      assertStatus(
          Status.INVALID_SIGNATURE,
          () -> crypto.aead().decrypt(key, gcm, nonce, nonce, new byte[3]));
    }
  }

  @Test
  void keyIsPreparedOnceHoweverManyInstancesUseIt() throws Exception {
    KeySlot key = KeySlot.of(generated(KeyAttributes.of(KeyType.AES, 128)));
    assertThat(PsaCrypto.create().mac().prepare(key, KeyUsage.SIGN_MESSAGE, Algorithm.CMAC))
        .isSameAs(jdkFirst.mac().prepare(key, KeyUsage.SIGN_MESSAGE, Algorithm.CMAC));
  }

  @Test
  void highestPriorityWinsAndADriverMayDecline() throws Exception {
    List<String> asked = new ArrayList<>();
    record Declining(String id, int priority, List<String> asked) implements Driver {
      @Override
      public List<Offer<?>> offers() {
        return List.of(
            new Offer<>(
                Primitive.Hash.class,
                priority,
                (algorithm, key) -> {
                  asked.add(id);
                  return null;
                }));
      }
    }
    Drivers drivers =
        new Drivers(
            List.of(
                new Declining("low", 1, asked),
                new BouncyCastleDriver(),
                new Declining("high", 1000, asked)));
    assertThat(new PsaCrypto(new KeyMaker(drivers, null)).hash().compute(SHA_256, MESSAGE))
        .hasSize(32);
    assertThat(asked).containsExactly("high");
  }
}
