package io.psa4j.provider;

import static io.psa4j.testing.Pki.EC;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.admin.Entries;
import io.psa4j.admin.KeyImport;
import io.psa4j.admin.KeyStoreFile;
import io.psa4j.admin.NewEntry;
import io.psa4j.admin.ReferenceFile;
import io.psa4j.admin.RetiredEntries;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.wiring.Host;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.ps.Backup;
import io.psa4j.testing.Pki;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Security;
import java.security.Signature;
import java.security.UnrecoverableKeyException;
import java.security.cert.Certificate;
import java.security.interfaces.ECKey;
import java.security.interfaces.ECPrivateKey;
import java.security.interfaces.EdECKey;
import java.security.interfaces.RSAKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Logger;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** References as the JDK's key stores and factories see them, in the live store and in a file. */
@ParameterizedClass
@ValueSource(booleans = {true, false})
@Isolated("It changes the JVM's list of providers.")
class ReferencesTest {
  private static final String PASSWORD = "correct-horse";
  private static final char[] CHANGEIT = "changeit".toCharArray();

  @Parameter boolean live;
  @TempDir Path folder;
  private final AtomicInteger hashes = new AtomicInteger();
  private final Logger log = Logger.getLogger("io.psa4j");
  private final List<String> warnings = new CopyOnWriteArrayList<>();
  private Duration skew = Duration.ZERO;
  private Settings settings;
  private Path file;
  private Path p12;

  @BeforeEach
  void importAKeyAndReferToIt() throws Exception {
    log.setFilter(entry -> !warnings.add(entry.getMessage()));
    settings = settingsIn("store");
    file = folder.resolve("keys.psa");
    p12 = folder.resolve("server.p12");
    importAs("server", EC);
    refer("server");
    restart(PASSWORD);
  }

  @AfterEach
  void unregister() {
    Security.removeProvider(PsaProvider.NAME);
    log.setFilter(null);
  }

  private Settings settingsIn(String store) {
    Host host =
        new Host(
            Host.LOCAL.disk(),
            () -> Instant.now().plus(skew),
            (password, salt, memory, passes) -> {
              hashes.incrementAndGet();
              return JdkCrypto.hmac(salt).doFinal(password);
            });
    return host.bind(
        Settings.of(
            Map.of(
                "psa.store",
                folder.resolve(store).toString(),
                "psa.anchor",
                folder.resolve("anchor").toString())));
  }

  private void restart(String password) {
    Security.removeProvider(PsaProvider.NAME);
    Security.addProvider(new PsaProvider(settings, password::toCharArray));
  }

  private interface Step {
    void on(Entries entries) throws IOException, PsaException;
  }

  private void edit(Step step) throws Exception {
    if (live) {
      try (PsaStore store = PsaStore.open(settings, PASSWORD.toCharArray())) {
        step.on(Entries.of(store));
      }
    } else {
      KeyStoreFile.at(file, settings)
          .editOrCreate(
              PASSWORD.toCharArray(),
              entries -> {
                step.on(entries);
                return true;
              });
    }
  }

  private interface Change {
    void on(KeyStore keys) throws GeneralSecurityException;
  }

  private void asKeytool(Change change) throws Exception {
    KeyStore keys = KeyStore.getInstance(live ? "PSA-ITS" : "PSA", new PsaProvider(settings));
    keys.load(
        live ? null : new ByteArrayInputStream(Files.readAllBytes(file)), PASSWORD.toCharArray());
    change.on(keys);
    Files.write(live ? folder.resolve("live.ref") : file, Pki.bytes(keys, PASSWORD));
  }

  private void importAs(String alias, Pki.Holder key) throws Exception {
    Path pem =
        Files.writeString(
            folder.resolve("key.pem"),
            key.keyPem() + key.certificatePem() + Pki.MIDDLE.certificatePem());
    try (KeyImport found = KeyImport.read(List.of(pem), null)) {
      edit(entries -> entries.add(found.entries(alias), Set.of(alias)));
    }
  }

  private void refer(String alias) throws Exception {
    edit(entries -> ReferenceFile.at(p12, settings).write(List.of(entries.reference(alias))));
  }

  private KeyStore opened() throws Exception {
    return KeyStore.getInstance(p12.toFile(), CHANGEIT);
  }

  private PrivateKey key(String alias) throws Exception {
    return (PrivateKey) opened().getKey(alias, CHANGEIT);
  }

  private void assertRefused(String... words) {
    assertThatExceptionOfType(UnrecoverableKeyException.class)
        .isThrownBy(() -> key("server"))
        .withMessageContainingAll(words)
        .withMessageContaining("'server'");
  }

  private static void assertSigns(PrivateKey key, Certificate certificate, String algorithm)
      throws GeneralSecurityException {
    Signature signer = Signature.getInstance(algorithm);
    signer.initSign(key);
    signer.update((byte) 1);
    Signature verifier = Signature.getInstance(algorithm);
    verifier.initVerify(certificate.getPublicKey());
    verifier.update((byte) 1);
    assertThat(verifier.verify(signer.sign())).isTrue();
  }

  private void assertServes(Pki.Holder holder) throws Exception {
    assertSigns(key("server"), holder.certificate(), "SHA256withECDSA");
  }

  static Stream<Arguments> kinds() {
    return Stream.of(
        Arguments.of(KeyAttributes.of(KeyType.RSA_KEY_PAIR, 2048), "SHA256withRSA", RSAKey.class),
        Arguments.of(
            KeyAttributes.of(KeyType.eccKeyPair(EccFamily.SECP_R1), 384),
            "SHA384withECDSA",
            ECKey.class),
        Arguments.of(
            KeyAttributes.of(KeyType.eccKeyPair(EccFamily.TWISTED_EDWARDS), 255),
            "Ed25519",
            EdECKey.class),
        Arguments.of(ParameterSet.ML_DSA_65.keyPair(), "ML-DSA", PrivateKey.class));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void key_signsAndPassesThroughScratchStoresWithOneUnlock(
      KeyAttributes type, String algorithm, Class<?> shape) throws Exception {
    try (NewEntry entry = NewEntry.generate("k", type)) {
      edit(entries -> entries.add(List.of(entry.withEveryUse(/* exportable= */ true)), Set.of()));
    }
    refer("k");
    hashes.set(0);

    var entry =
        (KeyStore.PrivateKeyEntry)
            opened().getEntry("k", new KeyStore.PasswordProtection(CHANGEIT));
    PrivateKey key = entry.getPrivateKey();
    for (String scratchType : List.of("PKCS12", "JKS", "JCEKS")) {
      KeyStore scratch = Pki.emptyStore(scratchType);
      scratch.setKeyEntry("copy", key, CHANGEIT, entry.getCertificateChain());
      key.getEncoded()[0] = 0;
      key = (PrivateKey) scratch.getKey("copy", CHANGEIT);
      assertSigns(key, entry.getCertificate(), algorithm);
    }

    assertThat(key).isInstanceOf(shape).isEqualTo(entry.getPrivateKey());
    assertThat(KeyReference.decode(key.getEncoded()).alias()).isEqualTo("k");
    assertThat(hashes).hasValue(1);
  }

  @Test
  void file_hasTheChainAndNothingOfTheKey() throws Exception {
    byte[] scalar = ((ECPrivateKey) EC.pair().getPrivate()).getS().toByteArray();

    assertThat(opened().getCertificateChain("server"))
        .containsExactly(EC.certificate(), Pki.MIDDLE.certificate());
    assertThat(HexFormat.of().formatHex(key("server").getEncoded()))
        .doesNotContain(HexFormat.of().formatHex(scalar, 1, 9));
    asKeytool(keys -> assertThat(keys.getKey("server", null).getEncoded()).isNull());
  }

  @Test
  void ordinaryFactory_resolvesAReferenceOfItsOwnAlgorithmAlone() throws Exception {
    var spec = new PKCS8EncodedKeySpec(key("server").getEncoded());
    restart(PASSWORD);
    hashes.set(0);

    assertThatExceptionOfType(InvalidKeySpecException.class)
        .isThrownBy(() -> KeyFactory.getInstance("RSA").generatePrivate(spec));
    assertThat(hashes).hasValue(0);
    PrivateKey key = KeyFactory.getInstance("EC").generatePrivate(spec);

    assertSigns(key, EC.certificate(), "SHA256withECDSA");
    assertThat(
            KeyFactory.getInstance("EC", "PSA")
                .getKeySpec(key, PKCS8EncodedKeySpec.class)
                .getEncoded())
        .isEqualTo(spec.getEncoded());
  }

  @Test
  void narrowedPolicy_appliesToAReferenceThatWasWrittenBefore() throws Exception {
    assertServes(EC);
    edit(
        entries ->
            entries.restrict(
                entries.key("server").orElseThrow(),
                KeyAttributes.empty()
                    .withUsage(KeyUsage.SIGN_MESSAGE)
                    .withAlgorithm(Algorithm.ecdsa(Algorithm.SHA_384))));

    assertSigns(key("server"), EC.certificate(), "SHA384withECDSA");
    assertThatThrownBy(
            () -> Signature.getInstance("SHA256withECDSA", "PSA").initSign(key("server")))
        .hasMessageContaining("policy");
  }

  @Test
  void replacedKey_servesUntilItIsDestroyedOrExpires() throws Exception {
    assertServes(EC);
    importAs("server", Pki.issue("next", Pki.pair("EC"), Pki.MIDDLE, 9));

    assertServes(EC);
    restart(PASSWORD);
    assertServes(EC);

    skew = Duration.ofDays(31);
    assertRefused("psa reference");
  }

  @Test
  void destroyedKey_isGoneEvenIfItsAliasHasAnother() throws Exception {
    importAs("server", Pki.issue("next", Pki.pair("EC"), Pki.MIDDLE, 9));
    assertServes(EC);

    edit(
        entries ->
            entries.retired().planDestructionOfRetired("server", RetiredEntries.ANY_KEY).run());
    skew = Duration.ofSeconds(2);

    assertRefused("no longer has the key", "destroyed", "psa reference");
  }

  @Test
  void deletedKey_namesUndeleteWhichBringsItBack() throws Exception {
    assertServes(EC);
    asKeytool(keys -> keys.deleteEntry("server"));

    assertRefused("deleted", "psa undelete");
    edit(entries -> entries.retired().undelete("server"));
    assertServes(EC);
  }

  @Test
  void renamedKey_isStillFound() throws Exception {
    asKeytool(
        keys -> {
          keys.setEntry("other", keys.getEntry("server", null), null);
          keys.deleteEntry("server");
        });

    assertServes(EC);
  }

  @Test
  void restrictedKeyInAStoreWithANewIdentity_isStillFound() throws Exception {
    edit(
        entries ->
            entries.restrict(
                entries.key("server").orElseThrow(),
                KeyAttributes.empty()
                    .withUsage(KeyUsage.SIGN_MESSAGE)
                    .withAlgorithm(Algorithm.ecdsa(Algorithm.SHA_256))));
    KeyReference written = KeyReference.decode(key("server").getEncoded());

    assertSigns(
        resolve(written, UUID.randomUUID(), written.lineage()),
        EC.certificate(),
        "SHA256withECDSA");
  }

  @Test
  void referenceMadeUpFromWhatIsPublic_grantsNothing() throws Exception {
    KeyReference written = KeyReference.decode(key("server").getEncoded());

    assertThatThrownBy(() -> resolve(written, UUID.randomUUID(), 7))
        .hasMessageContaining("not the one for which the reference was written");
  }

  private static PrivateKey resolve(KeyReference like, UUID store, long lineage) throws Exception {
    var other =
        new KeyReference(
            like.file(),
            like.clientId(),
            store,
            lineage,
            like.id(),
            like.alias(),
            like.algorithm(),
            like.publicKey());
    return KeyFactory.getInstance("PSA-Reference")
        .generatePrivate(new PKCS8EncodedKeySpec(other.encode()));
  }

  @Test
  void lockedStore_saysSoOnceInTheLogAndSpendsOneTry() throws Exception {
    restart("");
    assertRefused("locked", "PSA_PASSWORD");

    restart("wrong");
    assertRefused("locked", "does not open it");
    hashes.set(0);
    skew = Duration.ofHours(-1);
    assertRefused("locked", "does not open it");

    assertThat(hashes).hasValue(0);
    assertThat(warnings).hasSize(2).allMatch(each -> each.contains("locked"));
  }

  @Test
  void absentStore_isNamedAndNotCreated() throws Exception {
    settings = settingsIn("elsewhere");
    Files.deleteIfExists(file);
    restart("");

    assertRefused("There is no", live ? "psa.store" : "keys.psa");
    assertThat(folder.resolve("elsewhere")).doesNotExist();
  }

  @Test
  void storeThatIsBeingRewritten_interruptsNobody() throws Exception {
    assertServes(EC);
    if (live) {
      try (PsaStore store = PsaStore.open(settings, PASSWORD.toCharArray())) {
        Backup.write(store, folder.resolve("backup"), PASSWORD.toCharArray());
      }
      Backup.restoreOver(folder.resolve("backup"), PASSWORD.toCharArray(), settings);
    } else {
      Files.write(file, new byte[0]);
    }

    assertServes(EC);
  }

  @Test
  void reference_isNeitherWrappedNorStoredAsAKey() throws Exception {
    PrivateKey key = key("server");
    Cipher wrap = Cipher.getInstance("AES/KWP/NoPadding", "PSA");
    wrap.init(Cipher.WRAP_MODE, new SecretKeySpec(new byte[16], "AES"));
    KeyStore jks = Pki.emptyStore("JKS");
    jks.setKeyEntry("k", key, CHANGEIT, EC.chain());
    Security.removeProvider(PsaProvider.NAME);
    Key unresolved = jks.getKey("k", CHANGEIT);

    assertThatThrownBy(() -> wrap.wrap(key)).hasMessageContaining("reference");
    asKeytool(
        keys ->
            assertThatThrownBy(() -> keys.setKeyEntry("k", unresolved, null, EC.chain()))
                .hasMessageContaining("holds no key"));
  }

  @Test
  void mutatedReference_isRefusedOrLeadsToTheSameKey() throws Exception {
    PrivateKey key = key("server");
    KeyFactory factory = KeyFactory.getInstance("PSA-Reference");
    Random random = new Random(16);
    int refused = 0;
    for (int i = 0; i < 500; i++) {
      byte[] bytes = key.getEncoded();
      bytes[random.nextInt(bytes.length)] ^= (byte) (1 + random.nextInt(255));
      try {
        assertThat(factory.generatePrivate(new PKCS8EncodedKeySpec(bytes))).isEqualTo(key);
      } catch (InvalidKeySpecException e) {
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(100);
  }

  @Test
  void fileThatNoLongerOpens_servesOnlyForTheGraceAndSpendsFewHashes() throws Exception {
    assumeFalse(live);
    assertServes(EC);
    byte[] older = Files.readAllBytes(file);
    edit(entries -> entries.retired().planDestruction("server", RetiredEntries.ANY_KEY).run());
    Files.write(file, older);

    assertServes(EC);
    skew = Duration.ofMinutes(6);
    assertRefused("older");
    restart(PASSWORD);
    assertRefused("older");
    hashes.set(0);
    skew = Duration.ofMinutes(5);
    assertRefused("older");
    assertThat(hashes).hasValue(0);
  }

  @Test
  void passwordThatBecomesRight_isTriedAgain() throws Exception {
    restart("next-password");
    assertRefused("locked");
    KeyStore keys = KeyStore.getInstance(live ? "PSA-ITS" : "PSA", new PsaProvider(settings));
    keys.load(
        live ? null : new ByteArrayInputStream(Files.readAllBytes(file)), PASSWORD.toCharArray());
    Files.write(file, Pki.bytes(keys, "next-password"));

    skew = Duration.ofSeconds(6);
    assertServes(EC);
  }

  @Test
  void destroyKey_erasesTheKeyOrSaysThatItCannot() throws Exception {
    PsaKey key = (PsaKey) key("server");

    if (live) {
      PsaCrypto.create().destroyKey(key);
      assertRefused("destroyed");
    } else {
      assertThatThrownBy(() -> PsaCrypto.create().destroyKey(key))
          .hasMessageContaining("planDestruction");
    }
  }
}
