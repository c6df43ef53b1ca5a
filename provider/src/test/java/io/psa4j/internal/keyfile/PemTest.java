package io.psa4j.internal.keyfile;

import static io.psa4j.testing.Pki.EC;
import static io.psa4j.testing.Pki.RSA;
import static io.psa4j.testing.Pki.pem;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import com.google.gson.Gson;
import io.psa4j.PsaException;
import io.psa4j.testing.Pki;
import java.security.KeyPair;
import java.util.Base64;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.pkcs.EncryptedPrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.PKCS12PBEParams;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.util.Arrays;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys in PEM and DER. */
class PemTest extends InAFolder {
  private static Named<Function<String, Object>> form(String name, Function<String, Object> form) {
    return named(name, form);
  }

  static Stream<Named<Function<String, Object>>> forms() {
    return Stream.of(
        form("as written", text -> text),
        form("CRLF", text -> text.replace("\n", "\r\n")),
        form("CR", text -> text.replace('\n', '\r')),
        form("byte-order mark", text -> "\ufeff" + text),
        form("UTF-16LE", text -> ("\ufeff" + text).getBytes(UTF_16LE)),
        form("UTF-16BE without a mark", text -> text.getBytes(UTF_16BE)),
        form("indented", text -> "key: |\n" + text.indent(4)),
        form("no-break spaces", text -> text.replace("\n", "\n\u00a0\u00a0")),
        form("text around", text -> "0 [é] {x}\n" + text.replace("-\n-", "-\n# note\n-") + "end"),
        form("code page around", text -> ("Zoë\n" + text).getBytes(ISO_8859_1)),
        form("no final newlines", text -> text.replace("-\n-", "--").strip()),
        form("spaces", text -> text.replace('\n', ' ')),
        form("no breaks", text -> text.replace("\n", "")),
        form("backslash n", text -> "KEY=\"" + text.replace("\n", "\\n") + "\""),
        form("escaped twice", text -> text.replace("\n", "\\\\r\\\\n")),
        form("in JSON", text -> new Gson().toJson(Map.of("key", text)).replace("/", "\\/")),
        form("in base64", text -> Base64.getMimeEncoder().encode(text.getBytes(UTF_8))),
        form(
            "UTF-16 appended to UTF-8",
            text -> {
              int cut = text.indexOf("-----BEGIN CERT");
              return Arrays.concatenate(
                  text.substring(0, cut).getBytes(UTF_8), text.substring(cut).getBytes(UTF_16LE));
            }));
  }

  @ParameterizedTest
  @MethodSource("forms")
  void keyAndChain_areTheSameInEveryForm(Function<String, Object> form) throws Exception {
    byte[] expected = onlyKey(openssl("ec.key")).data().bytes();
    // The first starts with EC PARAMETERS, and the second has headers.
    for (String keyFile : new String[] {"ec.key", "ec-trad.pem"}) {
      StringBuilder text = new StringBuilder();
      for (String name : new String[] {keyFile, "root.crt", "ec.crt", "mid.crt"}) {
        text.append(new String(openssl(name), UTF_8).replace("\r", ""));
      }

      SourceKey key = onlyKey(form.apply(text.toString()));

      assertThat(key.data().bytes()).isEqualTo(expected);
      assertThat(subjects(key)).containsExactly("CN=leaf", "CN=mid", "CN=root");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sec1.der",
        "explicit.pem",
        "bag.pem",
        "ec-trad.pem",
        "ec-trad-des3.pem",
        "v1-PBE-MD5-DES.pem",
        "v1-PBE-SHA1-RC4-128.pem",
        "v2-des3.der",
        "v2-camellia256.der",
        "v2-aria128.der",
        "prf-SHA512.pem",
        "scrypt.pem",
        "cp1252.pem"
      })
  void keyFromOpenssl_matchesItsCertificate(String name) throws Exception {
    assertThat(subjects(onlyKey(openssl(name), openssl("ec.crt")))).startsWith("CN=leaf");
  }

  @Test
  void pkcs1_isReadAsPemAsDerAndUnderAnotherLabel() throws Exception {
    byte[] pkcs1 =
        PrivateKeyInfo.getInstance(RSA.pair().getPrivate().getEncoded())
            .getPrivateKey()
            .getOctets();

    assertIs(onlyKey(pem("RSA PRIVATE KEY", pkcs1)), RSA.pair());
    assertIs(onlyKey(pem("PRIVATE KEY", pkcs1)), RSA.pair());
    assertIs(onlyKey(pkcs1), RSA.pair());
  }

  @ParameterizedTest
  @ValueSource(strings = {"EC", "Ed25519", "Ed448", "X25519", "RSASSA-PSS"})
  void pkcs8InDer_isTheSameKeyUnderTheSameName(String algorithm) throws Exception {
    KeyPair pair = Pki.pair(algorithm);
    byte[] der = pair.getPrivate().getEncoded();

    SourceKey key = onlyKey(Arrays.append(der, (byte) '\n'));

    assertIs(key, pair);
    assertThat(key.algorithm()).isEqualTo(pair.getPublic().getAlgorithm());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"ec-trad.pem", "v2-des3.der", "v1-PBE-SHA1-RC4-128.pem", "new.p12", "nomac.p12"})
  void wrongPassword_isNamed(String name) throws Exception {
    environment.put("PSA_SOURCE_PASSWORD", "another");
    assertRefused("PSA_SOURCE_PASSWORD. It is the wrong password", openssl(name));
    assertThat(questions).isEmpty();
  }

  @Test
  void passwordThatTheLocaleLost_isNamed() throws Exception {
    environment.put("PSA_SOURCE_PASSWORD", "p\ufffdss");
    assertRefused("UTF-8 locale", openssl("ec-trad.pem"));
  }

  @Test
  void password_isAskedForOnceAndOnlyIfNeeded() throws Exception {
    environment.clear();
    read(openssl("ec.key"), openssl("empty.p12"));
    assertThat(questions).isEmpty();

    assertRefused("needs a password", openssl("ec-trad.pem"));

    questions.clear();
    answers.add(PASSWORD);
    onlyKey(openssl("new.p12"), openssl("ec-trad.pem"), openssl("cp1252.pem"));
    assertThat(questions).singleElement().asString().contains("file0");
  }

  @Test
  void fileWithNothingInIt_isNamedEvenBesideAGoodOne() throws Exception {
    assertRefused("file1' is empty", EC.keyPem(), "");
    assertRefused("file1' is empty", EC.keyPem(), "\ufeff \r\n");
    assertRefused("file1' has no private key", EC.keyPem(), "<html>Not found</html>");
    assertRefused(
        "only a block of the kind PUBLIC KEY",
        pem("PUBLIC KEY", EC.pair().getPublic().getEncoded()));
    assertRefused("only a public key", EC.pair().getPublic().getEncoded());
  }

  @Test
  void blockThatIsNotWhole_isNeverPassedOver() throws Exception {
    String good = EC.certificatePem();
    String key = EC.keyPem();

    assertRefused("END line is missing", good + key.substring(0, 60));
    assertRefused(
        "(line 1) has a block of the kind PRIVATE KEY", key.substring(0, 60) + "\n" + good);
    assertRefused("BEGIN line is missing", good + key.substring(20));
    assertRefused("dashes", good + key.replace("-----", "\u2014\u2013"));
    assertRefused("not base64", good + key.replaceFirst("\nM", "\n*"));
    assertRefused("damaged", good + key.replaceFirst("\nM...", "\n"));
  }

  @Test
  void keyOfAnUnsupportedKind_isNamed() throws Exception {
    assertRefused("does not support this kind of key", Pki.pair("DSA").getPrivate().getEncoded());
    assertRefused("ssh-keygen", EC.certificatePem() + pem("OPENSSH PRIVATE KEY", new byte[9]));
  }

  @Test
  void absurdCostOrUnknownCipher_isRefusedBeforeAskingForAPassword() throws Exception {
    environment.clear();
    AlgorithmIdentifier slow =
        new AlgorithmIdentifier(
            PKCSObjectIdentifiers.pbeWithSHAAnd3_KeyTripleDES_CBC,
            new PKCS12PBEParams(new byte[8], Integer.MAX_VALUE));
    AlgorithmIdentifier unknown =
        new AlgorithmIdentifier(PKCSObjectIdentifiers.pbeWithMD2AndDES_CBC, new DERSequence());

    assertRefused("cost", new EncryptedPrivateKeyInfo(slow, new byte[16]).getEncoded());
    assertRefused("does not read", new EncryptedPrivateKeyInfo(unknown, new byte[16]).getEncoded());
    assertThat(questions).isEmpty();
  }

  @Test
  void endlessNesting_isDamage() {
    byte[] nested = new byte[200_000];
    for (int i = 0; i < nested.length; i += 2) {
      nested[i] = 0x30;
      nested[i + 1] = (byte) 0x80;
    }
    assertRefused("damaged", nested);
  }

  @ParameterizedTest
  @ValueSource(strings = {"sec1.der", "plain.p12", "chain.p7b", "bag.pem"})
  void fileWithAByteChangedOrCutShort_isReadOrRefusedByName(String name) throws Exception {
    Random random = new Random(7);
    byte[] whole = openssl(name);
    int refused = 0;
    for (int i = 0; i < 40; i++) {
      byte[] bytes =
          Arrays.copyOf(whole, i % 4 == 0 ? 1 + random.nextInt(whole.length) : whole.length);
      bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
      try {
        read(bytes).close();
      } catch (PsaException e) {
        assertThat(e.getMessage()).contains("file0");
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }
}
