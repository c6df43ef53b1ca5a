package io.psa4j.crypto;

import static io.psa4j.testing.Support.assertStatus;
import static io.psa4j.testing.Support.bytes;
import static io.psa4j.testing.Support.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.Curve;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.Lifetime;
import io.psa4j.keys.PsaKey;
import io.psa4j.testing.Support;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class KeyManagementTest {
  private static final Algorithm ECDSA = Algorithm.ecdsa(Algorithm.SHA_256);
  private static final KeyType EC_PAIR = KeyType.eccKeyPair(EccFamily.SECP_R1);
  private static final KeyAttributes SIGNING =
      KeyAttributes.of(EC_PAIR, 256)
          .withUsage(KeyUsage.SIGN_MESSAGE, KeyUsage.CACHE)
          .withAlgorithm(ECDSA);
  private static final byte[] MESSAGE = {1, 2, 3};

  @TempDir Path temp;
  private final PsaCrypto crypto = PsaCrypto.create();

  private PsaStore open() throws PsaException {
    return PsaStore.open(Support.settings(temp), Support.password());
  }

  static Stream<KeyAttributes> generable() {
    return Stream.concat(
        Stream.of(
            KeyAttributes.of(KeyType.AES, 192),
            KeyAttributes.of(KeyType.HMAC, 8),
            KeyAttributes.of(KeyType.RSA_KEY_PAIR, 1024)),
        Arrays.stream(Curve.values())
            .map(curve -> KeyAttributes.of(KeyType.eccKeyPair(curve.family()), curve.bits())));
  }

  @ParameterizedTest
  @MethodSource("generable")
  void generatedKeyImportsAgainWithItsSize(KeyAttributes attributes) throws Exception {
    KeyAttributes exportable = attributes.withUsage(KeyUsage.EXPORT);
    PsaKey key = crypto.generateKey(exportable);
    PsaKey again = crypto.importKey(exportable.withBits(0), crypto.exportKey(key));
    assertThat(again.attributes()).isEqualTo(exportable);
    assertThat(crypto.exportKey(again)).isEqualTo(crypto.exportKey(key));
    if (attributes.type().isKeyPair()) {
      PsaKey half =
          crypto.importKey(
              KeyAttributes.of(attributes.type().publicKey()), crypto.exportPublicKey(key));
      assertThat(half.attributes().bits()).isEqualTo(attributes.bits());
      assertThat(crypto.exportKey(half)).isEqualTo(crypto.exportPublicKey(again));
    }
  }

  @Test
  void keyWithoutExportStaysInside() throws Exception {
    PsaKey key = crypto.generateKey(SIGNING);
    assertStatus(Status.NOT_PERMITTED, () -> crypto.exportKey(key));
    assertThat(crypto.exportPublicKey(key)).hasSize(65);
  }

  @Test
  void malformedKeysAreRefused() throws Exception {
    byte[] order = hex("ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551");
    assertStatus(Status.INVALID_ARGUMENT, () -> crypto.importKey(KeyAttributes.of(EC_PAIR), order));
    assertStatus(
        Status.INVALID_ARGUMENT, () -> crypto.importKey(KeyAttributes.of(EC_PAIR), new byte[32]));
    assertStatus(
        Status.INVALID_ARGUMENT,
        () -> crypto.importKey(KeyAttributes.of(KeyType.AES), new byte[17]));
    assertStatus(
        Status.INVALID_ARGUMENT,
        () -> crypto.importKey(KeyAttributes.of(KeyType.AES, 256), new byte[16]));
    assertStatus(
        Status.INVALID_ARGUMENT,
        () -> crypto.importKey(KeyAttributes.of(KeyType.HMAC), new byte[0]));
    assertStatus(
        Status.NOT_SUPPORTED, () -> crypto.importKey(KeyAttributes.of(KeyType.DES), new byte[8]));
    byte[] point = crypto.exportPublicKey(crypto.generateKey(SIGNING));
    point[64] ^= 1;
    assertStatus(
        Status.INVALID_ARGUMENT,
        () -> crypto.importKey(KeyAttributes.of(EC_PAIR.publicKey()), point));
  }

  @Test
  void everyChangedByteOfAnRsaKeyIsRefused() throws Exception {
    KeyAttributes rsa = KeyAttributes.of(KeyType.RSA_KEY_PAIR, 1024).withUsage(KeyUsage.EXPORT);
    byte[] good = crypto.exportKey(crypto.generateKey(rsa));
    for (int i = 0; i < good.length; i++) {
      byte[] bad = good.clone();
      bad[i] ^= 4;
      assertThatThrownBy(() -> crypto.importKey(rsa, bad))
          .as("byte %d", i)
          .isInstanceOf(PsaException.class);
    }
  }

  @Test
  void destroyedKeyFailsEvenInAnOperationUnderWay() throws Exception {
    PsaKey key = crypto.generateKey(SIGNING);
    SignOperation operation = crypto.signature().signSetup(key, ECDSA);
    crypto.destroyKey(key);
    assertStatus(Status.INVALID_HANDLE, operation::finish);
    assertStatus(Status.INVALID_HANDLE, () -> crypto.signature().signMessage(key, ECDSA, MESSAGE));
    assertStatus(Status.INVALID_HANDLE, () -> crypto.exportPublicKey(key));
    assertStatus(Status.INVALID_HANDLE, () -> crypto.destroyKey(key));
  }

  @Test
  void foreignHandleIsRefused() {
    assertStatus(
        Status.INVALID_HANDLE, () -> crypto.exportKey(() -> SIGNING.withUsage(KeyUsage.EXPORT)));
  }

  @Test
  void persistentKeyKeepsItsPolicyAcrossReopening() throws Exception {
    KeyAttributes attributes = SIGNING.withSecondAlgorithm(Algorithm.ECDH).withId(7);
    byte[] publicKey;
    try (PsaStore store = open()) {
      publicKey = crypto.exportPublicKey(PsaCrypto.of(store).generateKey(attributes));
    }
    try (PsaStore store = open()) {
      PsaKey key = PsaCrypto.of(store).key(7);
      assertThat(key.attributes()).isEqualTo(attributes);
      assertThat(crypto.exportPublicKey(key)).isEqualTo(publicKey);
      assertStatus(Status.ALREADY_EXISTS, () -> PsaCrypto.of(store).generateKey(attributes));
    }
  }

  @Test
  void persistentKeyNeedsAStoreAndAUserId() throws Exception {
    assertStatus(Status.NOT_SUPPORTED, () -> crypto.generateKey(SIGNING.withId(1)));
    try (PsaStore store = open()) {
      for (int id : new int[] {0, -1, KeyAttributes.MAX_USER_ID + 1}) {
        assertStatus(
            Status.INVALID_ARGUMENT, () -> PsaCrypto.of(store).generateKey(SIGNING.withId(id)));
      }
      assertStatus(
          Status.NOT_SUPPORTED,
          () ->
              PsaCrypto.of(store).generateKey(SIGNING.withId(1).withLifetime(new Lifetime(1, 1))));
    }
  }

  @Test
  void oldHandleDoesNotReachANewKeyWithTheSameId() throws Exception {
    try (PsaStore first = open();
        PsaStore second = open()) {
      PsaKey old = PsaCrypto.of(first).generateKey(SIGNING.withId(1));
      crypto.signature().signMessage(old, ECDSA, MESSAGE);
      PsaCrypto other = PsaCrypto.of(second);
      other.destroyKey(other.key(1));
      other.generateKey(SIGNING.withId(1));
      assertStatus(
          Status.INVALID_HANDLE, () -> crypto.signature().signMessage(old, ECDSA, MESSAGE));
      assertStatus(Status.INVALID_HANDLE, () -> crypto.destroyKey(old));
      assertThat(other.keyAttributes(other.key(1)).id()).isEqualTo(1);
    }
  }

  @Test
  void uidsAndOtherClientsDoNotReachAKey() throws Exception {
    try (PsaStore store = open()) {
      PsaCrypto.of(store).generateKey(SIGNING.withId(5));
      InternalTrustedStorage storage = InternalTrustedStorage.of(store);
      assertStatus(Status.DOES_NOT_EXIST, () -> storage.get(5));
      storage.set(5, MESSAGE);
      storage.remove(5);
      assertThat(PsaCrypto.of(store).key(5).attributes()).isEqualTo(SIGNING.withId(5));
      assertStatus(Status.INVALID_HANDLE, () -> PsaCrypto.of(store.forClient(2)).key(5));
    }
  }

  @Test
  void withoutAStoreEveryIdIsUnknownAndNoneCanBeMade() {
    assertStatus(Status.INVALID_HANDLE, () -> crypto.key(5));
    assertStatus(Status.NOT_SUPPORTED, () -> crypto.generateKey(SIGNING.withId(5)));
  }

  @Test
  void auditLogFollowsAKeysLifeAndUseWritesNothing() throws Exception {
    Algorithm hmac = Algorithm.hmac(Algorithm.SHA_256);
    KeyAttributes attributes =
        KeyAttributes.of(KeyType.HMAC)
            .withAlgorithm(hmac)
            .withUsage(KeyUsage.SIGN_MESSAGE, KeyUsage.COPY, KeyUsage.EXPORT);
    byte[] secret = bytes(32, 1);
    try (PsaStore store = open()) {
      PsaCrypto stored = PsaCrypto.of(store);
      PsaKey key = stored.importKey(attributes.withId(1), secret);
      byte[] before = Files.readAllBytes(temp.resolve("store/store.log"));
      stored.mac().compute(key, hmac, MESSAGE);
      assertThat(temp.resolve("store/store.log")).hasBinaryContent(before);

      stored.copyKey(key, attributes.withId(2));
      stored.copyKey(key, attributes);
      stored.exportKey(key);
      stored.destroyKey(key);
      assertThat(store.auditLog())
          .extracting(event -> event.type() + " " + event.detail())
          .containsExactly(
              "STORE_CREATED SECURED",
              "KEY_CREATED key 0x1 (HMAC, 256 bits)",
              "KEY_COPIED key 0x2 (HMAC, 256 bits)",
              "KEY_COPIED key 0x1 (HMAC, 256 bits), out of the store",
              "KEY_EXPORTED key 0x1 (HMAC, 256 bits)",
              "KEY_DESTROYED key 0x1 (HMAC, 256 bits)");
    }
  }

  @Test
  void readOnlyKeyChangesOnlyDuringProvisioning() throws Exception {
    KeyAttributes readOnly = SIGNING.withLifetime(Lifetime.READ_ONLY);
    try (PsaStore store =
        PsaStore.create(
            Support.settings(temp), Support.password(), Lifecycle.PSA_ROT_PROVISIONING)) {
      PsaCrypto stored = PsaCrypto.of(store);
      stored.destroyKey(stored.generateKey(readOnly.withId(1)));
      PsaKey key = stored.generateKey(readOnly.withId(1));
      store.moveTo(Lifecycle.SECURED);
      assertStatus(Status.NOT_PERMITTED, () -> stored.destroyKey(key));
      assertStatus(Status.NOT_PERMITTED, () -> stored.generateKey(readOnly.withId(2)));
    }
  }

  @Test
  void loadedKeyFollowsTheLifecycleAndTheStoresClosing() throws Exception {
    PsaKey key;
    try (PsaStore store = open()) {
      PsaKey loaded = PsaCrypto.of(store).generateKey(SIGNING.withId(1));
      crypto.signature().signMessage(loaded, ECDSA, MESSAGE);
      store.moveTo(Lifecycle.RECOVERABLE_PSA_ROT_DEBUG);
      assertStatus(
          Status.NOT_PERMITTED, () -> crypto.signature().signMessage(loaded, ECDSA, MESSAGE));
      store.moveTo(Lifecycle.SECURED);
      assertThat(crypto.signature().signMessage(loaded, ECDSA, MESSAGE)).hasSize(64);
      store.moveTo(Lifecycle.DECOMMISSIONED);
      assertStatus(
          Status.INVALID_HANDLE, () -> crypto.signature().signMessage(loaded, ECDSA, MESSAGE));
      key = loaded;
    }
    assertStatus(Status.BAD_STATE, () -> crypto.signature().signMessage(key, ECDSA, MESSAGE));
  }
}
