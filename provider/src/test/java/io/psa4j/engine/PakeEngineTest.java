package io.psa4j.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.crypto.MatterPasscode;
import io.psa4j.crypto.PakeOperation;
import io.psa4j.crypto.PakeRole;
import io.psa4j.crypto.PakeStep;
import io.psa4j.crypto.PakeSuite;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.crypto.ThreadJpake;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.PsaKeys;
import io.psa4j.provider.PsaProvider;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.KeyStore;
import java.security.Provider;
import java.security.spec.ECGenParameterSpec;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the engine against the PSA API, which the public transcripts hold to the specifications. */
class PakeEngineTest {
  private static final Provider PSA = new PsaProvider();
  private static final byte[] ALICE = "alice".getBytes(UTF_8);
  private static final byte[] BOB = "bob".getBytes(UTF_8);
  private static final byte[] SALT = new byte[16];
  private static final SecretKey CODE = new SecretKeySpec("123456".getBytes(UTF_8), "J-PAKE");
  private static final Algorithm HKDF = Algorithm.hkdf(Algorithm.SHA_256);
  private static final KeyAttributes SHARED =
      KeyAttributes.of(KeyType.DERIVE).withUsage(KeyUsage.DERIVE).withAlgorithm(HKDF);
  private static final PakeParameterSpec CLIENT = PakeParameterSpec.of(PakeRole.CLIENT);
  private static final PakeParameterSpec SERVER = PakeParameterSpec.of(PakeRole.SERVER);

  private final PsaCrypto crypto = PsaCrypto.create();

  private PsaKey key(KeyType type, Algorithm algorithm, byte[] bytes) throws PsaException {
    return crypto.importKey(
        KeyAttributes.of(type).withUsage(KeyUsage.DERIVE).withAlgorithm(algorithm), bytes);
  }

  private void assertSameSecret(SecretKey ours, PsaKey theirs) throws PsaException {
    assertThat(ours.getEncoded()).isNull();
    assertThat(derived((PsaKey) ours)).isEqualTo(derived(theirs));
  }

  private byte[] derived(PsaKey key) throws PsaException {
    try (DerivationOperation hkdf = crypto.keyDerivation().setup(HKDF)) {
      hkdf.input(DerivationInput.SECRET, key);
      hkdf.input(DerivationInput.INFO, ALICE);
      return hkdf.outputBytes(32);
    }
  }

  private static Pake started(String name, Key key, PakeParameterSpec spec)
      throws GeneralSecurityException {
    Pake pake = Pake.getInstance(name, PSA);
    pake.init(key, spec);
    return pake;
  }

  private static void assertStatus(
      Status status, org.assertj.core.api.ThrowableAssert.ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(PsaException.class, e -> assertThat(e.status()).isEqualTo(status));
  }

  @Test
  void withARoleJpakeIsThreads() throws Exception {
    Pake client = started("J-PAKE", CODE, CLIENT);
    client.setMaxOps(5);
    ThreadJpake server =
        crypto
            .pake()
            .thread(
                key(KeyType.PASSWORD, PakeSuite.THREAD.algorithm(), CODE.getEncoded()),
                PakeRole.SERVER);
    for (int round = 1; round <= 2; round++) {
      Interruptible<byte[]> writing = client.startWriteRound();
      assertThat(writing.complete()).isEmpty();
      assertThat(writing.opCount()).isEqualTo(5);
      server.readRound(writing.finish());
      client.readRound(server.writeRound());
    }
    assertSameSecret(client.generateSecret(SHARED), server.sharedKey(SHARED));
  }

  @Test
  void withoutARoleJpakeTakesAnyIdentitiesAndCurve() throws Exception {
    Pake alice =
        started(
            "J-PAKE",
            CODE,
            PakeParameterSpec.of(PakeRole.NONE)
                .withIdentities(ALICE, BOB)
                .withCurve(new ECGenParameterSpec("secp384r1"))
                .withDigest("SHA-384"));
    Algorithm algorithm = Algorithm.jpake(Algorithm.SHA_384);
    PakeOperation bob =
        crypto
            .pake()
            .setup(
                key(KeyType.PASSWORD, algorithm, CODE.getEncoded()),
                PakeSuite.of(algorithm, EccFamily.SECP_R1, 384));
    bob.setUser(BOB);
    bob.setPeer(ALICE);
    List<PakeStep> steps = List.of(PakeStep.KEY_SHARE, PakeStep.ZK_PUBLIC, PakeStep.ZK_PROOF);
    for (int count : new int[] {6, 3}) {
      for (int i = 0; i < count; i++) {
        bob.input(steps.get(i % 3), alice.output(steps.get(i % 3)));
      }
      for (int i = 0; i < count; i++) {
        alice.input(steps.get(i % 3), bob.output(steps.get(i % 3)));
      }
    }
    assertSameSecret(alice.generateSecret(SHARED), bob.sharedKey(SHARED));
  }

  static Stream<Arguments> spake2pSuites() {
    return Stream.of(
        Arguments.of("SPAKE2+", 256, Algorithm.spake2pHmac(Algorithm.SHA_256)),
        Arguments.of("SPAKE2+", 384, Algorithm.spake2pHmac(Algorithm.SHA_512)),
        Arguments.of("SPAKE2+-CMAC", 256, Algorithm.spake2pCmac(Algorithm.SHA_256)),
        Arguments.of("SPAKE2+-Matter", 256, Algorithm.SPAKE2P_MATTER));
  }

  @ParameterizedTest
  @MethodSource("spake2pSuites")
  void aPlainVerifierServes(String name, int bits, Algorithm algorithm) throws Exception {
    byte[] scalars = new byte[bits / 4];
    new Random(bits).nextBytes(scalars);
    PsaKey pair = key(KeyType.spake2pKeyPair(EccFamily.SECP_R1), algorithm, scalars);
    Pake server =
        started(
            name,
            new SecretKeySpec(crypto.exportPublicKey(pair), "SPAKE2+"),
            SERVER.withIdentities(BOB, ALICE).withContext(SALT));
    PakeOperation client =
        crypto.pake().setup(pair, PakeSuite.of(algorithm, EccFamily.SECP_R1, bits));
    client.setRole(PakeRole.CLIENT);
    client.setUser(ALICE);
    client.setPeer(BOB);
    client.setContext(SALT);
    server.input(PakeStep.KEY_SHARE, client.output(PakeStep.KEY_SHARE));
    client.input(PakeStep.KEY_SHARE, server.output(PakeStep.KEY_SHARE));
    client.input(PakeStep.CONFIRM, server.output(PakeStep.CONFIRM));
    server.input(PakeStep.CONFIRM, client.output(PakeStep.CONFIRM));
    assertSameSecret(server.generateSecret(SHARED), client.sharedKey(SHARED));
  }

  private static void shareKeys(Pake client, Pake server) throws PsaException {
    server.input(PakeStep.KEY_SHARE, client.output(PakeStep.KEY_SHARE));
    client.input(PakeStep.KEY_SHARE, server.output(PakeStep.KEY_SHARE));
  }

  private SecretKey matterKey(int passcode) throws PsaException {
    return PsaKeys.secretKey(MatterPasscode.keyPair(crypto, passcode, SALT, 1000));
  }

  @Test
  void spake2pKeysLiveInAKeyStoreAsSecretKeys(@TempDir Path folder) throws Exception {
    Path settings =
        Files.writeString(folder.resolve("settings"), "psa.store=store\npsa.anchor=anchor");
    KeyStore keys = KeyStore.getInstance("PSA-ITS", new PsaProvider(Settings.load(settings)));
    keys.load(null, "correct horse".toCharArray());
    byte[] scalars = new byte[64];
    new Random(1).nextBytes(scalars);
    byte[] verifier =
        crypto.exportPublicKey(
            key(KeyType.spake2pKeyPair(EccFamily.SECP_R1), Algorithm.SPAKE2P_MATTER, scalars));
    keys.setKeyEntry("prover", new SecretKeySpec(scalars, "SPAKE2+"), null, null);
    keys.setKeyEntry("verifier", new SecretKeySpec(verifier, "SPAKE2+"), null, null);
    assertThat(keys.entryInstanceOf("prover", KeyStore.SecretKeyEntry.class)).isTrue();
    assertThat(keys.getKey("prover", null).getEncoded()).isNull();

    Pake client = started("SPAKE2+", keys.getKey("prover", null), CLIENT.withoutConfirmation());
    Pake server = started("SPAKE2+", keys.getKey("verifier", null), SERVER.withoutConfirmation());
    shareKeys(client, server);
    assertSameSecret(client.generateSecret(SHARED), (PsaKey) server.generateSecret(SHARED));
  }

  @Test
  void aWrongPasscodeEndsTheExchangeAndInitBeginsAnother() throws Exception {
    SecretKey verifier =
        new SecretKeySpec(MatterPasscode.verifier(20202021, SALT, 1000), "SPAKE2+");
    Pake server = started("SPAKE2+-Matter", verifier, SERVER);
    Pake client = started("SPAKE2+-Matter", matterKey(20202022), CLIENT);
    shareKeys(client, server);
    assertStatus(
        Status.INVALID_SIGNATURE,
        () -> client.input(PakeStep.CONFIRM, server.output(PakeStep.CONFIRM)));
    assertStatus(Status.BAD_STATE, () -> client.generateSecret(SHARED));

    server.init(verifier, SERVER);
    client.init(matterKey(20202021), CLIENT);
    shareKeys(client, server);
    client.input(PakeStep.CONFIRM, server.output(PakeStep.CONFIRM));
    server.input(PakeStep.CONFIRM, client.output(PakeStep.CONFIRM));
    assertSameSecret(client.generateSecret(SHARED), (PsaKey) server.generateSecret(SHARED));
  }

  @Test
  void initNamesWhatDoesNotFit() throws Exception {
    SecretKey matter = matterKey(20202021);
    assertThatThrownBy(() -> started("SPAKE2+-CMAC", matter, CLIENT))
        .isInstanceOf(InvalidKeyException.class);
    assertThatThrownBy(() -> started("SPAKE2+", CODE, CLIENT))
        .isInstanceOf(InvalidKeyException.class)
        .hasMessageContaining("w0");
    Map<PakeParameterSpec, String> wrong =
        Map.of(
            CLIENT.withDigest("SHA-512"), "Thread's",
            CLIENT.withIdentities(ALICE, BOB), "Thread's",
            CLIENT.withDigest("no such hash"), "SHA-256",
            CLIENT.withCurve(new ECGenParameterSpec("no such curve")), "secp256r1",
            PakeParameterSpec.of(PakeRole.NONE), "identities",
            PakeParameterSpec.of(PakeRole.NONE).withIdentities(BOB, BOB), "different",
            PakeParameterSpec.of(PakeRole.NONE).withIdentities(ALICE, BOB).withDigest("SHA-1"),
                "SHA-256");
    wrong.forEach(
        (spec, cause) ->
            assertThatThrownBy(() -> started("J-PAKE", CODE, spec))
                .isInstanceOf(InvalidAlgorithmParameterException.class)
                .hasMessageContaining(cause));
  }

  @Test
  void callsOfTheWrongKindEndTheExchange() throws Exception {
    assertStatus(Status.BAD_STATE, () -> Pake.getInstance("J-PAKE", PSA).writeRound());
    Pake pake = started("J-PAKE", CODE, CLIENT);
    assertStatus(Status.BAD_STATE, () -> pake.output(PakeStep.KEY_SHARE));
    assertStatus(Status.BAD_STATE, pake::writeRound);
  }
}
