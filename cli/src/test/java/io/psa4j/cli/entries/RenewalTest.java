package io.psa4j.cli.entries;

import static io.psa4j.testing.Pki.EC;
import static io.psa4j.testing.Pki.MIDDLE;
import static io.psa4j.testing.Pki.ROOT;
import static io.psa4j.testing.Pki.RSA;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import io.psa4j.cli.Machine;
import io.psa4j.cli.OnAMachine;
import io.psa4j.cli.Outcome;
import io.psa4j.testing.Pki;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Map;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.ECNamedCurveTable;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code psa import} as the hook of an ACME client runs it. */
class RenewalTest extends OnAMachine {
  private static final Pki.Holder RENEWED = Pki.issue("ec", EC.pair(), MIDDLE, 90);
  private static final Pki.Holder REKEYED = Pki.issue("ec", Pki.pair("EC"), MIDDLE, 90);

  @BeforeEach
  void importTheKey() throws Exception {
    machine
        .psa(
            "import",
            "--alias",
            "server",
            "--usage",
            "sign",
            "--algorithm",
            "ecdsa",
            file(EC.keyPem(), EC.certificatePem(), MIDDLE.certificatePem()))
        .done();
  }

  private Path file(String... blocks) throws IOException {
    return Files.writeString(
        Files.createTempFile(folder, "source", ".pem"), String.join("", blocks));
  }

  private Outcome hook(String alias, Object... more) {
    return machine.psa(new String[] {"import", "--alias", alias, "--replace", "--yes"}, more);
  }

  @Test
  void chainAlone_renewsTheKeyAndRunningItAgainChangesNothing() throws Exception {
    Path chain = file(MIDDLE.certificatePem(), RENEWED.certificatePem());
    JsonElement id = machine.json("list").get(0).get("id");
    String policy = Signing.policy(machine.live(), "server");

    assertThat(hook("server", chain).done()).contains("Renewed 'server'", "2 certificates");
    Map<Path, String> after = machine.snapshot();
    assertThat(hook("server", chain).done()).contains("already");

    assertThat(machine.snapshot()).isEqualTo(after);
    assertThat(machine.live().getCertificateChain("server"))
        .containsExactly(RENEWED.certificate(), MIDDLE.certificate());
    assertThat(machine.json("list")).singleElement().matches(row -> row.get("id").equals(id));
    assertThat(Signing.policy(machine.live(), "server")).isEqualTo(policy);
  }

  @Test
  void leafAlone_keepsItsIssuerAndAStrayIsLeftOut() throws Exception {
    Outcome outcome = hook("server", file(RENEWED.certificatePem(), RSA.certificatePem()));

    outcome.done();
    assertThat(outcome.err()).contains("CN=rsa", "left out");
    assertThat(machine.live().getCertificateChain("server"))
        .containsExactly(RENEWED.certificate(), MIDDLE.certificate());
    assertThat(machine.aliases()).containsExactly("server");
  }

  @Test
  void keyAlone_keepsItsChain() throws Exception {
    hook("server", file(EC.keyPem())).done();

    assertThat(machine.live().getCertificateChain("server"))
        .containsExactly(EC.certificate(), MIDDLE.certificate());
  }

  @Test
  void expiredChain_isTakenWithAWarning() throws Exception {
    assertThat(hook("server", file(Pki.issue("ec", EC.pair(), MIDDLE, -1).certificatePem())).err())
        .contains("has expired");
  }

  @Test
  void chainThatMissesItsKey_isRefusedAndNeverTrusted() throws Exception {
    Path fitting = file(RENEWED.certificatePem(), MIDDLE.certificatePem());
    Path other = file(REKEYED.certificatePem(), MIDDLE.certificatePem());
    Path issuers = file(MIDDLE.certificatePem(), ROOT.certificatePem());
    Path newFile = machine.path("wrong.psa");
    Map<Path, String> before = machine.snapshot();

    hook("server", other).refused("None of the certificates", "'server'");
    hook("server", issuers).refused("None of the certificates");
    machine.psa("import", "--alias", "server", issuers).refused("None of the certificates");
    machine.psa("import", "--alias", "server", fitting).refused("add --replace");
    machine.psa("import", "--alias", "server", "--replace", fitting).refused("Not confirmed");
    machine
        .psa("import", "--alias", "servre", fitting)
        .refused("is for the key 'server'", "--trust");
    hook("servre", fitting).refused("is for the key 'server'");
    hook("servre", issuers).refused("no key under that alias");
    hook("servre", other).refused("no key under that alias");
    hook("server", "--keystore", newFile, fitting).refused("no key under that alias");

    assertThat(machine.snapshot()).isEqualTo(before);
  }

  @Test
  void trustThatIsMeant_isGiven() throws Exception {
    hook("ca", file(ROOT.certificatePem())).done();
    machine.psa("import", "--alias", "peer", file(RSA.certificatePem())).done();
    hook("peer", file(REKEYED.certificatePem())).done();
    hook("own", "--trust", file(EC.certificatePem())).done();

    hook("ca", file(REKEYED.certificatePem())).refused("take the place of one");
    assertThat(machine.aliases()).containsExactly("ca", "own", "peer", "server");
  }

  @Test
  void referenceFile_followsInTheSameCommandAndKeepsItsOtherEntries() throws Exception {
    Path out = machine.path("server.p12");
    machine
        .psa(
            "import",
            "--alias",
            "rsa",
            "--reference",
            out,
            file(RSA.keyPem(), RSA.certificatePem()))
        .done();

    hook("server", "--reference", out, file(RENEWED.certificatePem())).done();
    assertThat(
            KeyStore.getInstance(out.toFile(), "changeit".toCharArray()).getCertificate("server"))
        .isEqualTo(RENEWED.certificate());
    hook("server", "--reference", out, file(REKEYED.keyPem(), REKEYED.certificatePem())).done();

    assertThat(
            KeyStore.getInstance(out.toFile(), "changeit".toCharArray()).getCertificate("server"))
        .isEqualTo(REKEYED.certificate());
    assertThat(machine.json("list", "--keystore", out).stream().map(row -> row.get("id")))
        .containsExactlyElementsOf(
            machine.json("list").stream().map(row -> row.get("id")).toList());
  }

  @Test
  void referenceFileThatIsNone_stopsTheImportBeforehand() throws Exception {
    Path key = file(REKEYED.keyPem(), REKEYED.certificatePem());
    Map<Path, String> before = machine.snapshot();

    hook("server", "--reference", key, key).refused("not a reference file");

    assertThat(machine.snapshot()).isEqualTo(before);
  }

  @Test
  void expiring_countsEveryCertificateOfAChain() throws Exception {
    machine.addKeys("aes");
    hook("server", file(RENEWED.certificatePem(), MIDDLE.certificatePem())).done();
    String day = MIDDLE.certificate().getNotAfter().toInstant().toString().substring(0, 10);

    assertThat(machine.psa("list").done()).contains(day);
    assertThat(machine.psa("list", "--expiring", "8d").done()).contains("No certificate");
    assertThat(machine.psa("list", "--expiring", "30d").refused("1 entry").out())
        .contains("server")
        .doesNotContain("aes");
    machine.psa("list", "--expiring", "30").wrongUsage("30s");
  }

  @ParameterizedTest
  @CsvSource({
    "secp192r1, 192-bit curve prime192v1",
    "sect283k1, sect283k1",
    "brainpoolP256t1, brainpoolP256t1"
  })
  void unsupportedCurve_isNamed(String curve, String words) throws Exception {
    var algorithm =
        new AlgorithmIdentifier(
            X9ObjectIdentifiers.id_ecPublicKey, ECNamedCurveTable.getOID(curve));
    var key =
        new PrivateKeyInfo(
            algorithm, new org.bouncycastle.asn1.sec.ECPrivateKey(192, BigInteger.TEN, null));

    hook("server", file(Pki.pem("PRIVATE KEY", key.getEncoded()))).refused(words, "P-256");
  }

  @Test
  void hookThatWouldTakeTheServerDown_isRefusedBeforehand() throws Exception {
    Path out = machine.path("server.p12");
    machine.psa("reference", "--alias", "server", "--out", out).done();
    Path both = file(REKEYED.keyPem(), REKEYED.certificatePem());
    Path keyAlone = file(REKEYED.keyPem());
    Machine other = anotherMachine();
    String[] hook = {
      "import", "--alias", "server", "--replace", "--yes", "--reference", out.toString()
    };
    Map<Path, String> before = machine.snapshot();

    other.psa(hook, both).refused("another live store");
    assertThat(other.store).doesNotExist();
    other.addKeys("aes");
    other.psa(hook, both).refused("another live store");
    machine
        .psa(hook, "--keystore", machine.path("new.psa"), both)
        .refused("written for the live store");
    machine.psa(hook, keyAlone).refused("no certificate");
    hook("server", "--keystore", machine.path("x"), "--reference", machine.path("x"), both)
        .wrongUsage("one file");

    assertThat(machine.snapshot()).isEqualTo(before);
  }
}
