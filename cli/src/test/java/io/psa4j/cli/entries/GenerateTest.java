package io.psa4j.cli.entries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.cli.OnAMachine;
import io.psa4j.cli.Outcome;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.keyfile.SelfSigned;
import io.psa4j.internal.operator.Words;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.PsaProvider;
import java.security.InvalidKeyException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GenerateTest extends OnAMachine {
  private Outcome generate(String options) {
    return machine.psa(("generate --alias k " + options).split(" ", -1), new Object[0]);
  }

  @Test
  void keyPair_hasItsPolicyAndACertificateThatTheJdkVerifies() throws Exception {
    generate(
            "--usage sign --algorithm ecdsa-sha256 --dname CN=api,O=Us --host a.example,::1 --days"
                + " 2")
        .done();

    KeyStore keys = machine.live();
    Signing.assertSigns(keys, "k", "SHA256withECDSA");
    assertThatThrownBy(() -> Signing.assertSigns(keys, "k", "SHA384withECDSA"))
        .isInstanceOf(InvalidKeyException.class);
    assertThat(Signing.policy(keys, "k"))
        .isEqualTo("usage cache,sign-message,sign-hash and algorithm ecdsa-sha256");
    X509Certificate certificate = (X509Certificate) keys.getCertificate("k");
    certificate.verify(certificate.getPublicKey());
    certificate.checkValidity();
    assertThat(certificate.getSubjectX500Principal().getName()).isEqualTo("CN=api,O=Us");
    assertThat(certificate.getSubjectAlternativeNames())
        .containsExactly(List.of(2, "a.example"), List.of(7, "0:0:0:0:0:0:0:1"));
    assertThat(
            Duration.between(
                    certificate.getNotBefore().toInstant(), certificate.getNotAfter().toInstant())
                .toDays())
        .isEqualTo(2);
    generate("--type aes").refused("'k' is taken");
  }

  @Test
  void secretKey_isStoredUnderItsJcaName() throws Exception {
    generate("--algorithm hmac-sha384 --no-cache").done();

    KeyStore keys = machine.live();
    assertThat(keys.getKey("k", null).getAlgorithm()).isEqualTo("HmacSHA384");
    assertThat(Signing.policy(keys, "k"))
        .isEqualTo("usage copy,sign-message,verify-message and algorithm hmac-sha384");
  }

  @Test
  void keyThatCannotSign_isStillAKeyStoreEntry() throws Exception {
    generate("--type x25519").done();

    KeyStore.Entry entry = machine.live().getEntry("k", null);
    assertThat(((KeyStore.PrivateKeyEntry) entry).getPrivateKey().getEncoded()).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "rsa, RSA, true", "rsa, RSASSA-PSS, true", "p521, , true", "brainpoolp256r1, , true",
    "ed448, , true", "ml-dsa-44, , true", "ml-kem-512, , false", "x448, , false"
  })
  void certificate_holdsThePublicKeyAndVerifiesIfTheKeySigns(
      String word, String name, boolean signs) throws Exception {
    KeyAttributes type = new Words.Types().convert(word);
    PsaCrypto crypto = PsaCrypto.create();
    PsaKey key =
        crypto.generateKey((name == null ? type : type.withBits(1024)).withUsage(KeyUsage.EXPORT));

    X509Certificate certificate =
        SelfSigned.of("a, b=#", null, List.of(), 1)
            .issue(
                new KeyData(key.attributes(), crypto.exportKey(key)),
                name == null ? JcaKeys.defaultAlgorithm(type) : name);

    assertThat(StandardEncodings.decodePublic(certificate.getPublicKey().getEncoded()).bytes())
        .isEqualTo(crypto.exportPublicKey(key));
    assertThat(certificate.getIssuerX500Principal().equals(certificate.getSubjectX500Principal()))
        .isEqualTo(signs);
    if (signs) {
      certificate.verify(certificate.getPublicKey(), new PsaProvider());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2 | --usage sign | --type",
        "2 | --type p265 | not a key type",
        "2 | --type p256 --usage sing | not a usage",
        "2 | --algorithm ecdsa-sha265 | ecdsa-sha256",
        "2 | --algorithm gcm,ccm,ctr | two algorithms at most",
        "2 | --type p256 --bits 384 | one size",
        "2 | --type rsa --bits 1024 | 2048 or more",
        "2 | --type aes --dname CN=a | no certificate",
        "2 | --type p256 --dname localhost | not a distinguished name",
        "2 | --type p256 --host https://a | not a DNS name",
        "2 | --type p256 --days 0 | --days",
        "1 | --type aes --bits 200 | cannot have 200 bits",
        "1 | --type ed25519 --algorithm ecdsa | cannot use ecdsa",
        "1 | --type aes --usage sign --algorithm gcm | cannot sign with gcm",
        "1 | --type p256 --usage sign --algorithm ecdsa,ecdh | cannot use ecdh",
        "1 | --type x25519 --usage sign | cannot sign"
      })
  void mistake_isNamedAndCreatesNothing(int exit, String options, String words) {
    Outcome outcome = generate(options);

    assertThat(outcome.exit()).isEqualTo(exit);
    assertThat(outcome.err()).contains(words);
    assertThat(machine.store).doesNotExist();
  }
}
