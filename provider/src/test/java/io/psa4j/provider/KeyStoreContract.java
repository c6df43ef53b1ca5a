package io.psa4j.provider;

import static io.psa4j.testing.Support.assertRefused;
import static io.psa4j.testing.Support.chain;
import static io.psa4j.testing.Support.jdkPair;
import static io.psa4j.testing.Support.password;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.spec.PsaAttributes;
import io.psa4j.testing.Support;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.ProviderException;
import java.security.Signature;
import java.security.UnrecoverableKeyException;
import java.security.cert.Certificate;
import java.security.interfaces.ECPrivateKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import javax.crypto.KeyGenerator;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.DHParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.crypto.agreement.DHStandardGroups;
import org.bouncycastle.crypto.params.DHParameters;
import org.bouncycastle.jcajce.interfaces.MLDSAPrivateKey;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What both KeyStore types do alike. */
abstract class KeyStoreContract {
  static final SecretKey AES = new SecretKeySpec(Support.bytes(16, 1), "AES");

  @TempDir Path temp;
  Provider psa;
  KeyStore store;
  KeyPair pair;

  abstract String type();

  Provider provider(Settings settings) {
    return new PsaProvider(settings);
  }

  @BeforeEach
  void create() throws Exception {
    psa = provider(Support.quickSettings(temp));
    store = load(psa, null, password());
    pair = jdkPair("EC");
    store.setKeyEntry("key", pair.getPrivate(), null, chain(pair.getPublic()));
  }

  KeyStore load(Provider provider, byte[] bytes, char[] password) throws Exception {
    KeyStore loaded = KeyStore.getInstance(type(), provider);
    loaded.load(bytes == null ? null : new ByteArrayInputStream(bytes), password);
    return loaded;
  }

  static byte[] save(KeyStore keys, char[] password) throws Exception {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    keys.store(out, password);
    return out.toByteArray();
  }

  KeyStore reloaded() throws Exception {
    return load(psa, save(store, password()), password());
  }

  void assertSigns(Key key) throws Exception {
    byte[] signature =
        Support.sign(Signature.getInstance("SHA256withECDSA", psa), (PrivateKey) key, new byte[1]);
    assertThat(
            Support.verify(
                Signature.getInstance("SHA256withECDSA"), pair.getPublic(), new byte[1], signature))
        .isTrue();
  }

  void assertDestroyed(Key key) {
    assertRefused(InvalidKeyException.class, Status.INVALID_HANDLE, () -> assertSigns(key));
  }

  @Test
  void keepsAllThreeKindsOfEntry() throws Exception {
    Certificate trusted = chain(jdkPair("Ed25519").getPublic())[0];
    store.setCertificateEntry("trusted", trusted);
    store.setEntry("secret", new KeyStore.SecretKeyEntry(AES), null);
    KeyStore again = reloaded();
    assertThat(Collections.list(again.aliases()))
        .containsExactlyInAnyOrder("key", "trusted", "secret");
    assertThat(again.entryInstanceOf("key", KeyStore.PrivateKeyEntry.class)).isTrue();
    assertThat(again.entryInstanceOf("secret", KeyStore.SecretKeyEntry.class)).isTrue();
    assertThat(again.entryInstanceOf("trusted", KeyStore.TrustedCertificateEntry.class)).isTrue();
    assertThat(again.getCertificateAlias(trusted)).isEqualTo("trusted");
    assertThat(again.getCertificateChain("trusted")).isNull();
    assertThat(again.getKey("trusted", null)).isNull();
    assertThat(again.getEntry("absent", null)).isNull();
    assertThat(again.getCreationDate("key")).isEqualTo(store.getCreationDate("key")).isNotNull();
    assertSigns(again.getKey("key", "any key password".toCharArray()));
  }

  @Test
  void plainKeysComeOutOpaqueAndPasswordsReadable() throws Exception {
    store.setKeyEntry("secret", AES, null, null);
    SecretKeyFactory pbe = SecretKeyFactory.getInstance("PBE");
    store.setKeyEntry(
        "password", pbe.generateSecret(new PBEKeySpec("hunter2".toCharArray())), null, null);
    KeyStore again = reloaded();
    assertThat(again.getKey("key", null).getEncoded()).isNull();
    assertThat(again.getKey("secret", null).getEncoded()).isNull();
    PBEKeySpec spec =
        (PBEKeySpec) pbe.getKeySpec((SecretKey) again.getKey("password", null), PBEKeySpec.class);
    assertThat(new String(spec.getPassword())).isEqualTo("hunter2");
  }

  @ParameterizedTest
  @CsvSource({
    "DH,DH_KEY_PAIR(RFC3526)",
    "ML-DSA-44,ML_DSA_KEY_PAIR",
    "ML-KEM,ML_KEM_KEY_PAIR",
    "SLH-DSA,SLH_DSA_KEY_PAIR(SHA2_F)"
  })
  void newerKeyPairsComeOutOpaqueWithTheirPublicHalf(String algorithm, String type)
      throws Exception {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm, psa);
    if (algorithm.equals("DH")) {
      DHParameters group = DHStandardGroups.rfc3526_2048;
      generator.initialize(new DHParameterSpec(group.getP(), group.getG()));
    }
    KeyPair plain = generator.generateKeyPair();
    store.setKeyEntry("new", plain.getPrivate(), null, chain(plain.getPublic()));
    PrivateKey key = ((KeyStore.PrivateKeyEntry) reloaded().getEntry("new", null)).getPrivateKey();
    assertThat(key.getEncoded()).isNull();
    assertThat(((PsaKey) key).attributes().type()).hasToString(type);
    assertThat(PsaKeys.publicKey((PsaKey) key)).isEqualTo(plain.getPublic());
  }

  @ParameterizedTest
  @CsvSource({
    "ChaCha20,CHACHA20",
    "XChaCha20,XCHACHA20",
    "ARIA,ARIA",
    "Camellia,CAMELLIA",
    "SM4,SM4",
    "Ascon,ASCON",
    "BLAKE2,BLAKE2",
    "Generic,DERIVE"
  })
  void secretKeysGetTheTypeOfTheirName(String algorithm, String type) throws Exception {
    SecretKey plain = KeyGenerator.getInstance(algorithm, psa).generateKey();
    store.setKeyEntry("new", plain, null, null);
    Key key = reloaded().getKey("new", null);
    assertThat(key.getEncoded()).isNull();
    assertThat(key.getAlgorithm()).isEqualTo(plain.getAlgorithm());
    assertThat(((PsaKey) key).attributes().type()).hasToString(type);
  }

  @Test
  void mlKeyWithoutItsSeedIsRefused() throws Exception {
    PrivateKey key =
        KeyPairGenerator.getInstance("ML-DSA-44", new BouncyCastleProvider())
            .generateKeyPair()
            .getPrivate();
    byte[] expanded = ((MLDSAPrivateKey) key).getPrivateData();
    byte[] pkcs8 =
        new PrivateKeyInfo(
                PrivateKeyInfo.getInstance(key.getEncoded()).getPrivateKeyAlgorithm(),
                new DEROctetString(expanded))
            .getEncoded();
    PrivateKey stripped =
        KeyFactory.getInstance("ML-DSA", new BouncyCastleProvider())
            .generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
    assertThatThrownBy(() -> store.setKeyEntry("new", stripped, null, chain(pair.getPublic())))
        .isInstanceOf(KeyStoreException.class)
        .hasMessageContaining("no seed");
    assertThat(store.containsAlias("new")).isFalse();
  }

  @Test
  void allowingExportAffectsNewKeysOnly() throws Exception {
    KeyStore lenient =
        load(
            provider(Support.quickSettings(temp).with("psa.export", "allow")),
            save(store, password()),
            password());
    lenient.setKeyEntry("open", pair.getPrivate(), null, chain(pair.getPublic()));
    lenient.setEntry("renamed", lenient.getEntry("key", null), null);
    byte[] encoded = lenient.getKey("open", null).getEncoded();
    assertThat(
            ((ECPrivateKey)
                    KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(encoded)))
                .getS())
        .isEqualTo(((ECPrivateKey) pair.getPrivate()).getS());
    assertThat(lenient.getKey("renamed", null).getEncoded()).isNull();
  }

  @Test
  void keyLivesUntilItsLastAliasGoes() throws Exception {
    Key key = store.getKey("key", null);
    store.setEntry("second", store.getEntry("key", null), null);
    store.setKeyEntry("second", key, null, chain(pair.getPublic()));
    store.deleteEntry("key");
    assertSigns(key);
    assertThat(reloaded().getKey("second", null)).isEqualTo(key);
    store.deleteEntry("second");
    assertDestroyed(key);
    assertThat(store.size()).isZero();
  }

  @Test
  void replacedKeyServesThoseWhoHoldItUntilItIsDestroyed() throws Exception {
    Key key = store.getKey("key", null);
    store.setKeyEntry("KEY", AES, null, null);
    assertSigns(key);
    assertThat(Collections.list(reloaded().aliases())).containsExactly("key");
    PsaCrypto.create().destroyKey((PsaKey) key);
    assertDestroyed(key);
    assertThat(store.getKey("key", null).getAlgorithm()).isEqualTo("AES");
  }

  @Test
  void withoutRetentionReplacingOrDeletingAnEntryDestroysItsKey() throws Exception {
    store =
        load(provider(Support.quickSettings(temp).with("psa.retention", "0")), null, password());
    store.setKeyEntry("other", pair.getPrivate(), null, chain(pair.getPublic()));
    Key replaced = store.getKey("other", null);
    store.setKeyEntry("other", AES, null, null);
    assertDestroyed(replaced);
    Key deleted = store.getKey("other", null);
    store.deleteEntry("other");
    assertRefused(
        KeyStoreException.class,
        Status.INVALID_HANDLE,
        () -> store.setKeyEntry("other", deleted, null, null));
  }

  @Test
  void deletedKeyComesBackWhenItIsStoredAgain() throws Exception {
    Key key = store.getKey("key", null);
    Certificate[] chain = store.getCertificateChain("key");
    store.deleteEntry("key");
    assertDestroyed(key);
    store.setKeyEntry("renamed", key, null, chain);
    assertSigns(key);
    assertThat(Collections.list(reloaded().aliases())).containsExactly("renamed");
    assertThat(reloaded().getKey("renamed", null)).isEqualTo(key);
  }

  @Test
  void sameKeyStoredAgainStaysWithTheNewChain() throws Exception {
    Key key = store.getKey("key", null);
    Certificate[] renewed = chain(pair.getPublic());
    store.setKeyEntry("key", pair.getPrivate(), null, renewed);
    assertSigns(key);
    assertThat(reloaded().getKey("key", null)).isEqualTo(key);
    assertThat(reloaded().getCertificateChain("key")).isEqualTo(renewed);
  }

  @Test
  void sameKeyStoredAgainNarrowsForItsHoldersAndNeverWidens() throws Exception {
    PrivateKey key = (PrivateKey) store.getKey("key", null);
    Signature.getInstance("SHA384withECDSA", psa).initSign(key);
    KeyAttributes narrow =
        KeyAttributes.empty()
            .withUsage(KeyUsage.SIGN_MESSAGE)
            .withAlgorithm(Algorithm.ecdsa(Algorithm.SHA_256));
    store.setEntry("key", entryWith(narrow), null);
    store.setKeyEntry("key", pair.getPrivate(), null, chain(pair.getPublic()));
    store.setEntry(
        "key", entryWith(narrow.withUsage(KeyUsage.SIGN_MESSAGE, KeyUsage.EXPORT)), null);
    assertRefused(
        KeyStoreException.class,
        Status.NOT_PERMITTED,
        () -> store.setEntry("key", entryWith(narrow.withUsage(KeyUsage.DERIVE)), null));

    for (Key each : List.of(key, reloaded().getKey("key", null))) {
      assertSigns(each);
      assertThat(each.getEncoded()).isNull();
      assertRefused(
          GeneralSecurityException.class,
          Status.NOT_PERMITTED,
          () ->
              Support.sign(
                  Signature.getInstance("SHA384withECDSA", psa), (PrivateKey) each, new byte[1]));
    }
  }

  private KeyStore.Entry entryWith(KeyAttributes policy) throws Exception {
    return new KeyStore.PrivateKeyEntry(
        pair.getPrivate(), chain(pair.getPublic()), Set.of(new PsaAttributes(policy)));
  }

  @Test
  void destroyingThroughThePsaApiRemovesEveryAlias() throws Exception {
    store.setEntry("second", store.getEntry("key", null), null);
    PsaCrypto.create().destroyKey((PsaKey) store.getKey("key", null));
    assertThat(store.size()).isZero();
  }

  @Test
  void tidyingAKeyObjectLeavesTheStoredKey() throws Exception {
    PrivateKey key = (PrivateKey) store.getKey("key", null);
    key.destroy();
    assertThat(key.isDestroyed()).isTrue();
    assertDestroyed(key);
    assertSigns(store.getKey("key", null));
  }

  @Test
  void refusedChangeLeavesTheEntry() throws Exception {
    Certificate[] chain = chain(pair.getPublic());
    assertRefused(
        KeyStoreException.class,
        Status.ALREADY_EXISTS,
        () -> store.setCertificateEntry("key", chain[0]));
    assertRefused(
        KeyStoreException.class,
        Status.NOT_SUPPORTED,
        () -> store.setKeyEntry("key", new SecretKeySpec(new byte[24], "DESede"), null, null));
    PrivateKey dsa = KeyPairGenerator.getInstance("DSA").generateKeyPair().getPrivate();
    assertRefused(
        KeyStoreException.class,
        Status.NOT_SUPPORTED,
        () -> store.setKeyEntry("key", dsa, null, chain));
    assertRefused(
        KeyStoreException.class,
        Status.INVALID_ARGUMENT,
        () -> store.setKeyEntry("key", new SecretKeySpec(new byte[5], "AES"), null, null));
    assertSigns(reloaded().getKey("key", null));
  }

  @Test
  void entryAttributesGiveExactlyThatPolicyAndBindOtherStoresToo() throws Exception {
    KeyAttributes policy =
        KeyAttributes.empty()
            .withUsage(KeyUsage.SIGN_MESSAGE)
            .withAlgorithm(Algorithm.ecdsa(Algorithm.SHA_256));
    Certificate[] chain = chain(pair.getPublic());
    store.setEntry(
        "key",
        new KeyStore.PrivateKeyEntry(
            (PrivateKey) store.getKey("key", null), chain, Set.of(new PsaAttributes(policy))),
        null);
    Key narrowed = reloaded().getKey("key", null);
    assertThat(((PsaKey) narrowed).attributes().usage()).containsExactly(KeyUsage.SIGN_MESSAGE);
    assertSigns(narrowed);
    KeyStore other = load(provider(Support.quickSettings(temp.resolve("other"))), null, password());
    assertRefused(
        KeyStoreException.class,
        Status.NOT_PERMITTED,
        () -> other.setKeyEntry("key", narrowed, null, chain));
  }

  @Test
  void keyEntersAnotherStoreAsACopyWithItsPolicy() throws Exception {
    Settings lenient = Support.quickSettings(temp.resolve("other")).with("psa.export", "allow");
    KeyStore other = load(provider(lenient), null, password());
    PsaKey original = (PsaKey) store.getKey("key", null);
    other.setEntry("key", store.getEntry("key", null), null);
    store.deleteEntry("key");
    assertSigns(other.getKey("key", null));
    assertThat(((PsaKey) other.getKey("key", null)).attributes().withId(1))
        .isEqualTo(original.attributes().withId(1));
  }

  @Test
  void aliasesStayText() throws Exception {
    List<String> aliases =
        List.of(
            "",
            "../../etc/passwd",
            "a/b\\c.",
            "ключ",
            "鍵🔑",
            "tab\tnul\0\u001b[2j",
            "🔑".repeat(2048));
    for (String alias : aliases) {
      store.setKeyEntry(alias, AES, null, null);
    }
    assertThat(Collections.list(reloaded().aliases()))
        .containsAll(aliases)
        .hasSize(aliases.size() + 1);
    assertRefused(
        KeyStoreException.class,
        Status.INVALID_ARGUMENT,
        () -> store.setKeyEntry("x".repeat(8193), AES, null, null));
    store.setKeyEntry("?", AES, null, null);
    assertRefused(
        KeyStoreException.class,
        Status.INVALID_ARGUMENT,
        () -> store.setKeyEntry("\ud800", AES, null, null));
    store.deleteEntry("\ud800");
    assertThat(store.containsAlias("\ud800")).isFalse();
    assertThat(store.containsAlias("?")).isTrue();
  }

  @Test
  void aliasesAreLowerCasedAlikeInATurkishLocale() throws Exception {
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("tr"));
    try {
      store.setKeyEntry("SIGNING", AES, null, null);
    } finally {
      Locale.setDefault(before);
    }
    assertThat(Collections.list(store.aliases())).contains("signing");
  }

  @Test
  void wrongPasswordIsReportedAsKeyStoreLoadSpecifies() throws Exception {
    byte[] bytes = save(store, "another password".toCharArray());
    assertThatThrownBy(() -> load(psa, bytes, password()))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("password")
        .hasCauseInstanceOf(UnrecoverableKeyException.class);
    assertSigns(load(psa, bytes, "another password".toCharArray()).getKey("key", null));
  }

  @Test
  void loadedWithoutAPasswordItIsLockedAndCannotBeSavedEmpty() throws Exception {
    byte[] whole = save(store, password());
    KeyStore locked = load(psa, whole, null);
    assertThatThrownBy(locked::aliases)
        .isInstanceOf(ProviderException.class)
        .hasMessageContaining("locked");
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    assertThatThrownBy(() -> locked.store(out, password()))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("locked");
    assertThat(out.toByteArray()).isEqualTo(whole);
  }

  @Test
  void clearedArrayDoesNotBecomeThePassword() throws Exception {
    byte[] saved = save(store, password());
    assertThatThrownBy(() -> save(store, new char[8])).hasMessageContaining("all zeros");
    assertThat(load(psa, saved, password()).size()).isOne();
  }

  @Test
  void passwordThatDiffersOnlyByWhiteSpaceAtItsEndsIsSaidTo() throws Exception {
    byte[] bare = save(store, "another".toCharArray());
    for (String padded : List.of("another\n", " another\u00a0\r\n")) {
      assertThatThrownBy(() -> load(psa, bare, padded.toCharArray()))
          .hasMessageContaining("white space");
    }
    assertThatThrownBy(() -> load(psa, bare, "an other\n".toCharArray()))
        .hasMessageContaining("Wrong password")
        .hasMessageNotContaining("white space");
    byte[] withLineBreak = save(store, "another\n".toCharArray());
    assertThatThrownBy(() -> load(psa, withLineBreak, "another".toCharArray()))
        .hasMessageContaining("white space");
  }

  @Test
  void otherTypesFileIsRefusedWithTheRightType() throws Exception {
    String otherType = type().equals("PSA") ? "PSA-ITS" : "PSA";
    KeyStore other = KeyStore.getInstance(otherType, psa);
    byte[] bytes = save(store, password());
    assertThatThrownBy(() -> other.load(new ByteArrayInputStream(bytes), password()))
        .hasMessageContaining("store type " + type() + ".");
  }
}
