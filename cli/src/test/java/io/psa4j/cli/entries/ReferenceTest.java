package io.psa4j.cli.entries;

import static io.psa4j.testing.Pki.EC;
import static io.psa4j.testing.Pki.MIDDLE;
import static io.psa4j.testing.Pki.ROOT;
import static io.psa4j.testing.Pki.RSA;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.cli.Machine;
import io.psa4j.cli.OnAMachine;
import io.psa4j.cli.Outcome;
import io.psa4j.testing.Pki;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReferenceTest extends OnAMachine {
  private Path out;

  @BeforeEach
  void importTwoKeysAndAnAuthority() throws Exception {
    out = machine.path("server.p12");
    machine
        .psa(
            "import",
            "--alias",
            "ec",
            pem("ec.pem", EC.keyPem() + EC.certificatePem() + MIDDLE.certificatePem()))
        .done();
    machine
        .psa("import", "--alias", "rsa", pem("rsa.pem", RSA.keyPem() + RSA.certificatePem()))
        .done();
    machine.psa("import", "--alias", "ca", pem("ca.pem", ROOT.certificatePem())).done();
  }

  private Path pem(String name, String text) throws IOException {
    return Files.writeString(machine.path(name), text);
  }

  @Test
  void file_isOrdinaryPkcs12AndListsWhatItPointsToWithoutAPassword() throws Exception {
    Outcome outcome =
        machine.psa("reference", "--alias", "EC", "--alias", "rsa", "--alias", "ca", "--out", out);

    assertThat(outcome.done()).contains("Wrote", "the live store");
    assertThat(outcome.err()).contains("not a backup", "psa backup");
    KeyStore plain = KeyStore.getInstance(out.toFile(), "changeit".toCharArray());
    assertThat(plain.getType()).isEqualTo("PKCS12");
    assertThat(plain.getCertificateChain("ec")).containsExactly(EC.chain());
    assertThat(plain.isCertificateEntry("ca")).isTrue();
    assertThat(machine.run(Map.of(), "", "list", "--keystore", out).done())
        .contains("'ec' in the live store", "RSA reference", "not a backup");
    assertThat(machine.json("list", "--keystore", out).get(1).get("id"))
        .isEqualTo(machine.json("list").get(1).get("id"));
    machine.psa("list", "--keystore", out, "--expiring", "10d").refused("3 entries");
  }

  @Test
  void sameReferencesAgain_leaveTheFileAlone() throws Exception {
    machine.psa("reference", "--alias", "ec", "--out", out).done();
    byte[] first = Files.readAllBytes(out);

    assertThat(machine.psa("reference", "--alias", "ec", "--out", out).done())
        .contains("up to date");
    assertThat(out).hasBinaryContent(first);
    machine.psa("reference", "--alias", "rsa", "--out", out).done();
    assertThat(machine.aliases(out)).containsExactly("rsa");
  }

  @Test
  void referenceToAFile_namesItsAbsolutePath() throws Exception {
    Path keys = machine.path("keys.psa");
    machine.psa("import", "--keystore", keys, "--alias", "k", machine.path("ec.pem")).done();

    machine
        .psa(
            "reference",
            "--keystore",
            machine.path("store/../keys.psa"),
            "--alias",
            "k",
            "--out",
            out)
        .done();

    assertThat(machine.json("list", "--keystore", out).get(0).get("keystore").getAsString())
        .isEqualTo(keys.toString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"server.p12", "server.pem"})
  void import_refusesAReference(String name) throws Exception {
    machine.psa("reference", "--alias", "ec", "--out", machine.path(name)).done();
    Map<Path, String> before = machine.snapshot();

    machine
        .psa("import", "--alias", "ec", "--replace", "--yes", machine.path(name))
        .refused("a reference to 'ec'", "holds no key", "no backup");

    assertThat(machine.snapshot()).isEqualTo(before);
    assertThat(machine.aliases(machine.path(name))).containsExactly("ec");
  }

  @Test
  void fileWithAnythingToLose_isNeverReplaced() throws Exception {
    KeyStore real = Pki.emptyStore("PKCS12");
    real.setKeyEntry("ec", EC.pair().getPrivate(), "changeit".toCharArray(), EC.chain());
    machine.psa("reference", "--alias", "ec", "--alias", "ca", "--out", out).done();
    KeyStore mixed = KeyStore.getInstance(out.toFile(), "changeit".toCharArray());
    mixed.setKeyEntry("real", RSA.pair().getPrivate(), "changeit".toCharArray(), RSA.chain());
    List<Path> files =
        List.of(
            Files.write(machine.path("real.p12"), Pki.bytes(real, "changeit")),
            Files.write(machine.path("other.p12"), Pki.bytes(real, "other-password")),
            Files.write(machine.path("mixed.p12"), Pki.bytes(mixed, "changeit")),
            machine.saveKeys("keys.psa", Machine.PASSWORD, "aes"),
            machine.path("ec.pem"),
            machine.path("ca.pem"),
            machine.log(),
            out);
    Map<Path, String> before = machine.snapshot();

    for (Path file : files) {
      machine.psa("reference", "--alias", "ec", "--out", file).refused("left as it is");
    }
    assertThat(machine.snapshot()).isEqualTo(before);
  }

  @Test
  void ownPassword_isUsedAndAskedForByName() throws Exception {
    Map<String, String> own =
        Map.of("PSA_PASSWORD", Machine.PASSWORD, "PSA_REFERENCE_PASSWORD", "as-configured");
    machine.run(own, "", "reference", "--alias", "ec", "--out", out).done();

    assertThat(KeyStore.getInstance(out.toFile(), "as-configured".toCharArray()).size())
        .isEqualTo(1);
    assertThat(machine.run(own, "", "list", "--keystore", out).done()).contains("EC reference");
    machine.psa("list", "--keystore", out).refused("PSA_REFERENCE_PASSWORD");
    machine.psa("reference", "--alias", "ec", "--out", out).refused("PSA_REFERENCE_PASSWORD");
  }

  @Test
  void whatHasNoReference_isRefusedAndNothingIsWritten() throws Exception {
    machine.addKeys("aes");

    machine
        .psa("reference", "--alias", "ec", "--alias", "aes", "--out", out)
        .refused("'aes' is a secret key");
    machine.psa("reference", "--alias", "gone", "--out", out).refused("no entry 'gone'");
    machine.psa("reference", "--alias", "ca", "--out", out).refused("needs a private key");
    machine
        .psa("reference", "--alias", "ec", "--alias", "rsa", "--pem", "--out", out)
        .refused("one key");
    machine
        .psa("reference", "--alias", "ec", "--out", machine.path("no/x.p12"))
        .refused("directory");
    assertThat(out).doesNotExist();
  }

  @Test
  void fileWithMoreThanReferences_isNotCalledEmptyAndNotReplaced() throws Exception {
    Path pem = machine.path("server.pem");
    machine.psa("reference", "--alias", "ec", "--out", pem).done();
    String reference = Files.readString(pem);

    for (String more :
        List.of(RSA.keyPem(), Pki.pem("DH PARAMETERS", new byte[3]), RSA.certificatePem())) {
      Files.writeString(pem, reference + more);
      machine.psa("reference", "--alias", "ec", "--out", pem).refused("left as it is");
    }
    Files.writeString(pem, reference + RSA.keyPem());
    Outcome listed = machine.psa("list", "--keystore", pem);
    assertThat(listed.done()).doesNotContain("It holds no key");
    assertThat(listed.err()).contains("also holds a real key");
  }

  @Test
  void commandsThatWantAStoreOrABackup_sayWhatAReferenceIs() {
    machine.psa("reference", "--alias", "ec", "--out", out).done();

    machine.psa("restore", "--yes", out).refused("is a reference file", "no backup");
    machine.psa("destroy", "--alias", "ec", "--keystore", out).refused("is a reference file");
  }

  @Test
  void emptySettingsFile_getsAWarning() throws Exception {
    assertThat(
            Machine.bare(
                    "verify",
                    "--backup",
                    machine.path("none"),
                    "--settings",
                    pem("empty.properties", ""))
                .err())
        .contains("sets nothing");
  }
}
