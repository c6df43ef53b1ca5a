package io.psa4j.internal.keyfile;

import static io.psa4j.testing.Pki.EC;
import static io.psa4j.testing.Pki.MIDDLE;
import static io.psa4j.testing.Pki.ROOT;
import static io.psa4j.testing.Pki.RSA;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.testing.Pki;
import io.psa4j.testing.Pki.Holder;
import java.security.KeyPair;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.util.Arrays;
import org.junit.jupiter.api.Test;

class ChainsTest extends InAFolder {
  @Test
  void keysAndCertificatesInAnyOrder_findOneAnother() throws Exception {
    List<String> blocks = new ArrayList<>(List.of(EC.keyPem(), RSA.keyPem(), EC.keyPem()));
    for (Holder each : List.of(EC, RSA, MIDDLE, ROOT, MIDDLE)) {
      blocks.add(each.certificatePem());
    }
    Random random = new Random(1);
    for (int i = 0; i < 6; i++) {
      Collections.shuffle(blocks, random);

      Contents contents = i % 2 == 0 ? read(blocks.toArray()) : read(String.join("", blocks));

      assertThat(contents.keys().stream().map(SourceKey::chain))
          .containsExactlyInAnyOrder(List.of(EC.chain()), List.of(RSA.chain()));
      assertThat(contents.trusted()).isEmpty();
      assertThat(contents.notes()).isEmpty();
    }
  }

  @Test
  void pkcs7AndJoinedDer_giveTheChain() throws Exception {
    assertThat(subjects(onlyKey(openssl("chain.p7b"), openssl("ec.key"))))
        .containsExactly("CN=leaf", "CN=mid", "CN=root");
    byte[] joined =
        Arrays.concatenate(MIDDLE.certificate().getEncoded(), EC.certificate().getEncoded());
    assertThat(subjects(onlyKey(EC.keyPem(), joined))).containsExactly("CN=ec", "CN=middle");
  }

  @Test
  void keyOfAnotherCertificate_isRefusedWithBothNamed() throws Exception {
    assertRefused(
        "file0' (line 1) does not match the certificate for 'CN=rsa' in",
        EC.keyPem(),
        RSA.certificatePem());
  }

  @Test
  void issuerWithTheRightNameAndAnotherKey_isLeftOutAndNotTrusted() throws Exception {
    Holder namesake = Pki.issue("middle", Pki.pair("EC"), ROOT, 99);

    Contents contents =
        read(EC.keyPem(), namesake.certificatePem(), EC.certificatePem(), MIDDLE.certificatePem());

    assertThat(contents.keys().get(0).chain())
        .containsExactly(EC.certificate(), MIDDLE.certificate());
    assertThat(contents.trusted()).isEmpty();
    assertThat(contents.notes()).singleElement().asString().contains("file1", "left out");
  }

  @Test
  void severalCertificatesForAKey_theIssuedOneInForceIsTaken() throws Exception {
    String expired = Pki.issue("expired", EC.pair(), MIDDLE, -1).certificatePem();
    String selfSigned = Pki.issue("self", EC.pair(), null, 99).certificatePem();

    assertThat(subjects(onlyKey(expired, selfSigned, EC.certificatePem(), EC.keyPem())))
        .containsExactly("CN=ec");
    assertThat(subjects(onlyKey(expired, selfSigned, EC.keyPem()))).containsExactly("CN=self");
  }

  @Test
  void issuersThatCertifyEachOther_endTheChain() throws Exception {
    Holder crossed = Pki.issue("root", ROOT.pair(), MIDDLE, 9);

    SourceKey key =
        onlyKey(
            EC.keyPem(), EC.certificatePem(), MIDDLE.certificatePem(), crossed.certificatePem());

    assertThat(subjects(key)).containsExactly("CN=ec", "CN=middle", "CN=root");
  }

  @Test
  void rsaKeyWithACertificateForPss_takesThatName() throws Exception {
    KeyPair pss = Pki.pair("RSASSA-PSS");
    byte[] pkcs1 =
        PrivateKeyInfo.getInstance(pss.getPrivate().getEncoded()).getPrivateKey().getOctets();

    assertThat(onlyKey(pkcs1, Pki.issue("pss", pss, ROOT, 9).certificatePem()).algorithm())
        .isEqualTo("RSASSA-PSS");
  }

  @Test
  void certificatesAlone_areEachTrustedOnce() throws Exception {
    Contents contents = read(openssl("certs.p12"), openssl("trusted.pem"));

    assertThat(
            contents.trusted().stream()
                .map(c -> c.certificate().getSubjectX500Principal().getName()))
        .containsExactly("CN=root", "CN=mid");
  }
}
