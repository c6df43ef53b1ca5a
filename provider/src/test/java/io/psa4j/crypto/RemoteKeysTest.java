package io.psa4j.crypto;

import static io.psa4j.crypto.Fixtures.CRYPTO;
import static io.psa4j.crypto.Fixtures.counting;
import static io.psa4j.crypto.Fixtures.generated;
import static io.psa4j.crypto.Fixtures.imported;
import static io.psa4j.crypto.Fixtures.on;
import static io.psa4j.crypto.Fixtures.unrestricted;
import static io.psa4j.testing.Support.assertStatus;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.file.FileTracker;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.key.DriverSets;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.testing.Support;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The PSA API on keys that another process keeps: the same results, and no secret on the way. */
class RemoteKeysTest {
  private static final Algorithm HKDF = Algorithm.hkdf(Algorithm.SHA_256);
  private static final Algorithm HMAC = Algorithm.hmac(Algorithm.SHA_256);
  private static final Algorithm ECDSA = Algorithm.ecdsa(Algorithm.SHA_256);
  private static final KeyAttributes P256 = on(EccFamily.SECP_R1, 256);
  private static final KeyAttributes MAC_KEY =
      KeyAttributes.of(KeyType.HMAC, 256).withUsage(KeyUsage.SIGN_MESSAGE).withAlgorithm(HMAC);

  private Keeper keeper;
  private PsaCrypto client;

  @BeforeEach
  void start(@TempDir Path temp) throws PsaException {
    keeper =
        new Keeper(
            new StoredKeyring(
                SealedFile.create(new FileTracker(Support.settings(temp))).contents(), 1));
    client = keeper.client();
  }

  static List<KeyAttributes> types() {
    return List.of(
        KeyAttributes.of(KeyType.AES, 128),
        KeyAttributes.of(KeyType.HMAC, 256),
        KeyAttributes.of(KeyType.CHACHA20, 256),
        KeyAttributes.of(KeyType.RSA_KEY_PAIR, 2048),
        P256,
        on(EccFamily.MONTGOMERY, 255),
        on(EccFamily.TWISTED_EDWARDS, 255),
        KeyAttributes.of(KeyType.ML_KEM_KEY_PAIR, 512));
  }

  @ParameterizedTest
  @MethodSource("types")
  void everyCallEndsAsWithALocalKey(KeyAttributes type) throws Exception {
    PsaKey local = generated(type);
    PsaKey useless = CRYPTO.copyKey(local, KeyAttributes.empty());
    for (PsaKey key : List.of(local, useless)) {
      for (Use use : Use.values()) {
        for (Algorithm algorithm : Catalogue.algorithms()) {
          if (algorithm.is(use.category)) {
            assertThat(use.on(client, keeper.handOut(key), algorithm))
                .as("%s with %s and %s", use, algorithm, key)
                .isEqualTo(use.on(CRYPTO, key, algorithm));
          }
        }
      }
    }
  }

  @Test
  void persistentKeyIsBornWithItsKeeper() throws Exception {
    KeyAttributes signing = P256.withUsage(KeyUsage.SIGN_MESSAGE).withAlgorithm(ECDSA);
    client.generateKey(signing.withId(1));
    client.interruptible().generateKey(signing.withId(2)).finish();

    assertThat(keeper.keysReceived).isZero();
    for (int id : new int[] {1, 2}) {
      PsaKey key = client.key(id);
      byte[] signature = client.signature().signMessage(key, ECDSA, counting(9));
      CRYPTO
          .signature()
          .verifyMessage(
              imported(P256.type().publicKey(), client.exportPublicKey(key)),
              ECDSA,
              counting(9),
              signature);
      assertStatus(Status.NOT_PERMITTED, () -> client.exportKey(key));
    }
  }

  private interface Making {
    PsaKey from(PsaCrypto crypto, PsaKey key) throws PsaException;
  }

  /** Makes a MAC key here and at the keeper, where it must stay, and compares the two. */
  private void assertMadeAtTheKeeper(PsaKey source, Making making) throws PsaException {
    PsaKey made = making.from(client, keeper.handOut(source));
    assertThat(made).isInstanceOf(RemoteKey.class);
    assertThat(client.mac().compute(made, HMAC, counting(5)))
        .isEqualTo(CRYPTO.mac().compute(making.from(CRYPTO, source), HMAC, counting(5)));
  }

  @Test
  void keyThatIsMadeFromARemoteOneStaysThere() throws Exception {
    PsaKey aes = imported(KeyType.AES, counting(16));
    PsaKey hmac = imported(KeyType.HMAC, counting(32));
    PsaKey pair = generated(P256);
    byte[] peer = CRYPTO.exportPublicKey(generated(P256));
    byte[] wrapped = CRYPTO.keyWrap().wrap(aes, Algorithm.KW, hmac);

    assertMadeAtTheKeeper(hmac, (c, key) -> c.copyKey(key, MAC_KEY));
    assertMadeAtTheKeeper(aes, (c, key) -> c.keyWrap().unwrap(MAC_KEY, key, Algorithm.KW, wrapped));
    assertMadeAtTheKeeper(
        pair, (c, key) -> c.keyAgreement().agree(key, Algorithm.ECDH, peer, MAC_KEY));
    assertMadeAtTheKeeper(
        pair, (c, key) -> c.interruptible().agree(key, Algorithm.ECDH, peer, MAC_KEY).finish());
    assertMadeAtTheKeeper(
        pair, (c, key) -> c.encapsulation().decapsulate(key, Algorithm.ECIES_SEC1, peer, MAC_KEY));
    assertThat(
            client
                .encapsulation()
                .encapsulate(keeper.handOut(pair), Algorithm.ECIES_SEC1, MAC_KEY)
                .key())
        .isInstanceOf(RemoteKey.class);
  }

  @Test
  void derivationTakesItsEarlierInputsToTheKeeper() throws Exception {
    assertMadeAtTheKeeper(
        imported(KeyType.PASSWORD, counting(8)),
        (c, key) -> {
          try (DerivationOperation derivation =
              c.keyDerivation().setup(Algorithm.pbkdf2Hmac(Algorithm.SHA_256))) {
            derivation.setCapacity(40);
            derivation.input(DerivationInput.COST, 3);
            derivation.input(DerivationInput.SALT, counting(4));
            derivation.input(DerivationInput.SALT, counting(6));
            derivation.input(DerivationInput.PASSWORD, key);
            assertThat(derivation.capacity()).isEqualTo(40);
            return derivation.outputKey(MAC_KEY);
          }
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void derivationRefusesKeysThatLiveApart(boolean remoteFirst) throws Exception {
    PsaKey salt = imported(KeyType.RAW_DATA, counting(8));
    PsaKey secret = imported(KeyType.DERIVE, counting(32));
    try (DerivationOperation derivation = client.keyDerivation().setup(HKDF)) {
      derivation.input(DerivationInput.SALT, remoteFirst ? keeper.handOut(salt) : salt);
      assertStatus(
          Status.NOT_SUPPORTED,
          () ->
              derivation.input(
                  DerivationInput.SECRET, remoteFirst ? secret : keeper.handOut(secret)));
      assertStatus(Status.BAD_STATE, derivation::capacity);
    }
  }

  @Test
  void keyLeavesForAnotherStoreOnlyIfItMayBeExported(@TempDir Path temp) throws Exception {
    PsaCrypto other =
        new PsaCrypto(
            new KeyMaker(
                DriverSets.inJava(),
                new StoredKeyring(
                    SealedFile.create(new FileTracker(Support.settings(temp))).contents(), 1)));
    PsaKey held =
        client.generateKey(MAC_KEY.withUsage(KeyUsage.SIGN_MESSAGE, KeyUsage.COPY).withId(1));
    PsaKey free = client.generateKey(unrestricted(MAC_KEY).withId(2));
    PsaKey pair = keeper.handOut(generated(P256));

    assertStatus(Status.NOT_PERMITTED, () -> other.copyKey(held, MAC_KEY.withId(1)));
    assertStatus(
        Status.NOT_SUPPORTED,
        () ->
            other
                .keyAgreement()
                .agree(pair, Algorithm.ECDH, client.exportPublicKey(pair), MAC_KEY.withId(1)));
    assertThat(other.mac().compute(other.copyKey(free, MAC_KEY.withId(2)), HMAC, counting(5)))
        .isEqualTo(client.mac().compute(free, HMAC, counting(5)));
  }

  @Test
  void workInSlicesIsOneSlice() throws Exception {
    PsaKey local = generated(P256);
    PsaKey key = keeper.handOut(local);
    Interruptibles sliced = client.interruptible();
    sliced.setMaxOps(1);
    byte[] hash = CRYPTO.hash().compute(Algorithm.SHA_256, counting(9));

    InterruptibleMessageOperation<byte[]> signing = sliced.signMessage(key, ECDSA);
    signing.update(counting(9));
    assertThat(sliced.verifyHash(key, ECDSA, hash, signing.complete().orElseThrow()).finish())
        .isTrue();
    InterruptibleMessageOperation<Boolean> verifying =
        sliced.verifyMessage(
            key, ECDSA, sliced.signHash(key, ECDSA, hash).complete().orElseThrow());
    verifying.update(counting(9));
    assertThat(verifying.complete()).contains(true);
    assertStatus(Status.INVALID_SIGNATURE, sliced.verifyMessage(key, ECDSA, counting(64))::finish);
    byte[] point = sliced.exportPublicKey(key).complete().orElseThrow();
    assertThat(sliced.rawAgree(key, Algorithm.ECDH, point).complete().orElseThrow())
        .isEqualTo(CRYPTO.keyAgreement().raw(local, Algorithm.ECDH, point));
  }

  static List<PakeSuite> suites() {
    return List.of(
        PakeSuite.THREAD,
        PakeSuite.of(Algorithm.spake2pHmac(Algorithm.SHA_256), EccFamily.SECP_R1, 256));
  }

  @ParameterizedTest
  @MethodSource("suites")
  void remotePasswordAgreesWithALocalPeer(PakeSuite suite) throws Exception {
    Exchange exchange = new Exchange(suite, 1);
    PakeOperation remote =
        client.pake().setup(keeper.handOut(Exchange.key(suite, "password", true)), suite);
    remote.setRole(Pakes.isJpake(suite) ? PakeRole.NONE : PakeRole.CLIENT);
    remote.setUser("phone".getBytes(UTF_8));
    remote.setPeer("lamp".getBytes(UTF_8));
    for (Exchange.Message message : exchange.script) {
      PakeOperation from = message.fromClient() ? remote : exchange.server;
      PakeOperation to = message.fromClient() ? exchange.server : remote;
      to.input(message.step(), from.output(message.step()));
    }

    PsaKey shared = remote.sharedKey(Exchange.SHARED);

    assertThat(shared).isInstanceOf(RemoteKey.class);
    assertThat(Exchange.derived(shared))
        .isEqualTo(Exchange.derived(exchange.server.sharedKey(Exchange.SHARED)));
  }
}
