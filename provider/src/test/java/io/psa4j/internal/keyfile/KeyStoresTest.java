package io.psa4j.internal.keyfile;

import static io.psa4j.testing.Pki.EC;
import static io.psa4j.testing.Pki.MIDDLE;
import static io.psa4j.testing.Pki.ROOT;
import static io.psa4j.testing.Pki.RSA;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.keys.KeyType;
import io.psa4j.testing.Pki;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.pkcs.PBKDF2Params;
import org.bouncycastle.asn1.pkcs.PBMAC1Params;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.pkcs.PKCS12PfxPduBuilder;
import org.bouncycastle.pkcs.PKCS12SafeBagBuilder;
import org.bouncycastle.pkcs.bc.BcPKCS12PBMac1CalculatorBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** PKCS12, JKS and JCEKS. */
class KeyStoresTest extends InAFolder {
  private static final char[] CHANGEIT = "changeit".toCharArray();

  private Map<String, SourceKey> keysOf(KeyStore store) throws Exception {
    environment.put("PSA_SOURCE_PASSWORD", "changeit");
    return read(Pki.bytes(store, "changeit")).keys().stream()
        .collect(Collectors.toMap(SourceKey::name, key -> key));
  }

  private static KeyStore withKey(String type, String keyPassword) throws Exception {
    KeyStore store = Pki.emptyStore(type);
    store.setKeyEntry("ec", EC.pair().getPrivate(), keyPassword.toCharArray(), EC.chain());
    return store;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "new.p12",
        "legacy.p12",
        "empty.p12",
        "emptylegacy.p12",
        "nomac.p12",
        "plain.p12",
        "cp1252.p12",
        "cp1252legacy.p12",
        "nfd.p12"
      })
  void pkcs12FromOpenssl_givesKeyAndChain(String name) throws Exception {
    assertThat(subjects(onlyKey(openssl(name)))).containsExactly("CN=leaf", "CN=mid", "CN=root");
  }

  @ParameterizedTest
  @ValueSource(strings = {"PKCS12", "JKS", "JCEKS"})
  void storeFromTheJdk_keepsNamesChainsAndTrust(String type) throws Exception {
    KeyStore store = withKey(type, "changeit");
    Certificate other = Pki.issue("other", EC.pair(), ROOT, 99).certificate();
    store.setKeyEntry(
        "same key",
        EC.pair().getPrivate(),
        CHANGEIT,
        new Certificate[] {other, ROOT.certificate()});
    store.setKeyEntry("ключ", RSA.pair().getPrivate(), CHANGEIT, RSA.chain());
    store.setCertificateEntry("ca", ROOT.certificate());
    environment.put("PSA_SOURCE_PASSWORD", "changeit");

    Contents contents = read(Pki.bytes(store, "changeit"));

    Map<String, SourceKey> keys =
        contents.keys().stream().collect(Collectors.toMap(SourceKey::name, key -> key));
    assertThat(keys).containsOnlyKeys("ec", "same key", "ключ");
    assertIs(keys.get("ключ"), RSA.pair());
    assertThat(keys.get("ec").chain()).containsExactly(EC.chain());
    assertThat(subjects(keys.get("same key"))).containsExactly("CN=other", "CN=root");
    assertThat(contents.trusted()).extracting(SourceCertificate::name).containsExactly("ca");
    assertThat(contents.notes()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"PKCS12", "JCEKS"})
  void secretKeysAndPasswords_keepTheirTypes(String type) throws Exception {
    byte[] secret = "sixteen byte key".getBytes(US_ASCII);
    KeyStore store = Pki.emptyStore(type);
    store.setKeyEntry("aes", new SecretKeySpec(secret, "AES"), CHANGEIT, null);
    store.setKeyEntry("mac", new SecretKeySpec(secret, "HmacSHA384"), CHANGEIT, null);
    store.setKeyEntry(
        "word",
        SecretKeyFactory.getInstance("PBE")
            .generateSecret(new PBEKeySpec("sixteen byte key".toCharArray())),
        CHANGEIT,
        null);

    Map<String, SourceKey> keys = keysOf(store);

    assertThat(keys.values()).allSatisfy(key -> assertThat(key.data().bytes()).isEqualTo(secret));
    assertThat(keys.get("aes").data().type()).isEqualTo(KeyType.AES);
    assertThat(keys.get("mac").algorithm()).isEqualTo("HmacSHA384");
    assertThat(keys.get("word").data().type()).isEqualTo(KeyType.PASSWORD);
  }

  @ParameterizedTest
  @ValueSource(strings = {"PKCS12", "JKS", "JCEKS"})
  void keyWithAPasswordOfItsOwn_isAskedForOrTakenFromItsVariable(String type) throws Exception {
    byte[] file = Pki.bytes(withKey(type, "its own"), "changeit");
    assertRefused("PSA_SOURCE_PASSWORD. It is the wrong password", file);

    environment.put("PSA_SOURCE_PASSWORD", "changeit");
    assertRefused("(entry 'ec') has a password of its own", file);

    answers.add("its own");
    assertIs(onlyKey(file), EC.pair());

    environment.put("PSA_SOURCE_KEY_PASSWORD", "its own");
    assertIs(onlyKey(file), EC.pair());
    assertThat(questions).hasSize(2);
  }

  @Test
  void jksPasswordOutsideAscii_opensAsAnOptionAndAsKeytoolsPromptTookIt() throws Exception {
    for (String sealed :
        new String[] {PASSWORD, new String(PASSWORD.getBytes(UTF_8), ISO_8859_1)}) {
      assertIs(onlyKey(Pki.bytes(withKey("JKS", sealed), sealed)), EC.pair());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"PKCS12", "JKS"})
  void entryWithAnotherKeysCertificate_isRefused(String type) throws Exception {
    KeyStore store = Pki.emptyStore(type);
    store.setKeyEntry("odd", MIDDLE.pair().getPrivate(), CHANGEIT, EC.chain());
    environment.put("PSA_SOURCE_PASSWORD", "changeit");

    assertRefused("(entry 'odd') does not match", Pki.bytes(store, "changeit"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"PKCS12", "JKS"})
  void emptyOrCutShortStore_isNotTakenForAWrongPassword(String type) throws Exception {
    environment.put("PSA_SOURCE_PASSWORD", "changeit");

    assertRefused("has no private key", Pki.bytes(Pki.emptyStore(type), "changeit"));
    assertRefused(
        "cut short", Arrays.copyOf(Pki.bytes(withKey(type, "changeit"), "changeit"), 500));
  }

  @Test
  void changedCertificateInPkcs12_failsTheMac() throws Exception {
    byte[] file = openssl("new.p12");
    file[file.length / 2] ^= 1;

    assertRefused("file0' does not open", file);
  }

  @Test
  void pbmac1_isChecked() throws Exception {
    AlgorithmIdentifier hmac =
        new AlgorithmIdentifier(PKCSObjectIdentifiers.id_hmacWithSHA256, DERNull.INSTANCE);
    PBMAC1Params parameters =
        new PBMAC1Params(
            new AlgorithmIdentifier(
                PKCSObjectIdentifiers.id_PBKDF2, new PBKDF2Params(new byte[16], 10, 32, hmac)),
            hmac);
    byte[] file =
        new PKCS12PfxPduBuilder()
            .addData(
                new PKCS12SafeBagBuilder(
                        PrivateKeyInfo.getInstance(EC.pair().getPrivate().getEncoded()))
                    .build())
            .build(new BcPKCS12PBMac1CalculatorBuilder(parameters), CHANGEIT)
            .getEncoded();

    assertRefused("wrong password", file);
    environment.put("PSA_SOURCE_PASSWORD", "changeit");
    assertIs(onlyKey(file), EC.pair());
  }
}
