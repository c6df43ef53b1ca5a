package io.psa4j.cli.entries;

import static io.psa4j.cli.Machine.OTHER_PASSWORD;
import static io.psa4j.cli.Machine.PASSWORD;
import static io.psa4j.testing.Pki.EC;
import static io.psa4j.testing.Pki.MIDDLE;
import static io.psa4j.testing.Pki.ROOT;
import static io.psa4j.testing.Pki.RSA;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.psa4j.cli.Machine;
import io.psa4j.cli.OnAMachine;
import io.psa4j.cli.Outcome;
import io.psa4j.cli.common.Input;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.its.PsaStore;
import io.psa4j.testing.Pki;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ImportTest extends OnAMachine {
  private Path file(String name, String... blocks) throws IOException {
    return Files.writeString(machine.path(name), String.join("", blocks));
  }

  private Path jks(KeyStore store) throws Exception {
    return Files.write(machine.path("keys.jks"), Pki.bytes(store, OTHER_PASSWORD));
  }

  private Outcome withSourcePassword(Object... arguments) {
    return machine.run(
        Map.of("PSA_PASSWORD", PASSWORD, "PSA_SOURCE_PASSWORD", OTHER_PASSWORD), "", arguments);
  }

  private static KeyStore twoKeysAndAnAuthority() throws Exception {
    KeyStore store = Pki.emptyStore("JKS");
    store.setKeyEntry("ec", EC.pair().getPrivate(), OTHER_PASSWORD.toCharArray(), EC.chain());
    store.setKeyEntry("rsa", RSA.pair().getPrivate(), OTHER_PASSWORD.toCharArray(), RSA.chain());
    store.setCertificateEntry("ca", ROOT.certificate());
    return store;
  }

  @Test
  void keyAndChain_makeAnEntryThatSignsAndDoesNotComeOut() throws Exception {
    Path key = file("key.pem", EC.keyPem());
    Path chain =
        file("chain.pem", ROOT.certificatePem(), EC.certificatePem(), MIDDLE.certificatePem());
    Map<Path, String> sources = machine.snapshot();

    Outcome outcome = machine.psa("import", "--alias", "Server", chain, key);

    assertThat(outcome.done()).contains("1 key into the live store", "server", "3 certificates");
    assertThat(outcome.err()).containsOnlyOnce("will not come out again").hasLineCount(1);
    assertThat(machine.snapshot()).containsAllEntriesOf(sources);
    KeyStore keys = machine.live();
    assertThat(keys.getCertificateChain("server")).containsExactly(EC.chain());
    assertThat(keys.getKey("server", null).getEncoded()).isNull();
    Signing.assertSigns(keys, "server", "SHA256withECDSA");
  }

  @Test
  void keyAlone_getsASelfSignedCertificateAndTheStatedPolicy() throws Exception {
    Outcome outcome =
        machine.psa(
            "import",
            "--alias",
            "jwt",
            "--usage",
            "sign",
            "--algorithm",
            "rsa-pkcs1v15-sign",
            file("key.pem", RSA.keyPem()));

    outcome.done();
    assertThat(outcome.err()).contains("self-signed");
    KeyStore keys = machine.live();
    keys.getCertificate("jwt").verify(RSA.pair().getPublic());
    Signing.assertSigns(keys, "jwt", "SHA256withRSA");
    assertThat(Signing.policy(keys, "jwt"))
        .isEqualTo("usage cache,sign-message,sign-hash and algorithm rsa-pkcs1v15-sign");
  }

  @Test
  void exportAllowed_keepsTheKeyReadableAndGivesNoWarning() throws Exception {
    Machine lax = anotherMachine("psa.export=allow");

    Outcome outcome =
        lax.psa("import", "--alias", "k", file("k.pem", RSA.keyPem(), RSA.certificatePem()));

    outcome.done();
    assertThat(outcome.err()).isEmpty();
    assertThat(lax.live().getKey("k", null).getEncoded())
        .isEqualTo(RSA.pair().getPrivate().getEncoded());
  }

  @Test
  void severalEntries_keepTheirNamesOrFollowTheAlias() throws Exception {
    Path jks = jks(twoKeysAndAnAuthority());
    Path authorities = file("ca.pem", ROOT.certificatePem(), MIDDLE.certificatePem());

    withSourcePassword("import", jks).done();
    withSourcePassword("import", "--alias", "old", jks, jks).done();
    assertThat(machine.psa("import", "--alias", "trust", authorities).err()).isEmpty();

    assertThat(machine.aliases())
        .containsExactlyInAnyOrder(
            "ca",
            "ec",
            "rsa",
            "old-ca",
            "old-ec",
            "old-rsa",
            "old-ca-1",
            "old-ec-1",
            "old-rsa-1",
            "trust-1",
            "trust-2");
  }

  @Test
  void sourcesThatAreRefused_createNoStore() throws Exception {
    Path key = file("key.pem", EC.keyPem());
    Path jks = jks(twoKeysAndAnAuthority());
    Map<Path, String> before = machine.snapshot();

    machine.psa("import", key).refused("key.pem", "--alias");
    withSourcePassword("import", jks, jks).refused("both get the alias");
    machine.psa("import", "--alias", "a", key, jks).refused("keys.jks", "needs a password");
    machine.psa("import", "--alias", "a", key, machine.path("gone")).refused("gone: no such file");
    machine.psa("import", "--alias", "a", folder).refused("is a directory");
    machine.psa("import", "--alias", "a", "--usage", "wrap", key).refused("key.pem", "cannot wrap");
    machine.psa("import", "--alias", "a", "--keystore", key, key).refused("PEM text");
    machine
        .psa("import", "--alias", "a", "--keystore", machine.path("no/keys.psa"), key)
        .refused("directory");
    assertThat(machine.snapshot()).isEqualTo(before);
  }

  @Test
  void oneTakenAlias_keepsEverythingOut() throws Exception {
    machine.addKeys("rsa");
    Path jks = jks(twoKeysAndAnAuthority());
    Path authority = file("ca.pem", ROOT.certificatePem());
    Map<Path, String> before = machine.snapshot();

    withSourcePassword("import", jks).refused("The alias 'rsa' is taken");
    withSourcePassword("import", "--replace", jks).refused("replaces", "'rsa'", "Not confirmed");
    machine.psa("import", "--alias", "rsa", "--replace", "-y", authority).refused("taken by a key");
    assertThat(machine.snapshot()).isEqualTo(before);

    withSourcePassword("import", "--replace", "--yes", jks).done();
    Signing.assertSigns(machine.live(), "rsa", "SHA256withRSA");
  }

  @Test
  void manyKeys_areOneCommitWithProgressOnATerminalAlone() throws Exception {
    KeyStore store = Pki.emptyStore("JKS");
    for (int i = 0; i < ImportDialog.MANY; i++) {
      store.setKeyEntry(
          "k" + i,
          RSA.pair().getPrivate(),
          OTHER_PASSWORD.toCharArray(),
          new Certificate[] {RSA.certificate()});
    }
    Path jks = jks(store);
    try (PsaStore live = machine.open()) {
      long before = StoreAccess.engine(live).read(view -> view.head().generation());

      Outcome piped = withSourcePassword("import", jks);

      assertThat(piped.done()).contains("Imported 50 keys", "and 40 more");
      assertThat(piped.err()).containsOnlyOnce("will not come out").doesNotContain("Reading");
      long after = StoreAccess.engine(live).read(view -> view.head().generation());
      assertThat(after).isEqualTo(before + 1);
    }

    Outcome typed =
        machine.run(
            Map.of("PSA_PASSWORD", PASSWORD),
            prompts -> new Typed(OTHER_PASSWORD),
            "import",
            "--alias",
            "again",
            jks);

    typed.done();
    assertThat(typed.err()).contains("\rReading 25 of 50", "\rPreparing 50 of 50", " \rWarning");
  }

  /** A person who has one answer to everything. */
  private record Typed(String answer) implements Input {
    @Override
    public boolean isTyped() {
      return true;
    }

    @Override
    public String line(String prompt) {
      return answer;
    }

    @Override
    public char[] secret(String prompt) {
      return answer.toCharArray();
    }
  }

  @Test
  void twoImportsIntoOneNewFile_bothArrive() throws Exception {
    Path keys = machine.path("keys.psa");
    Path key = file("key.pem", EC.keyPem(), EC.certificatePem());

    CompletableFuture<Outcome> other =
        CompletableFuture.supplyAsync(
            () -> machine.psa("import", "--keystore", keys, "--alias", "one", key),
            work -> new Thread(work).start());
    machine.psa("import", "--keystore", keys, "--alias", "two", key).done();
    other.join().done();

    assertThat(machine.aliases(keys)).containsExactly("one", "two");
    assertThat(machine.store).doesNotExist();
    machine.psa("import", "--alias", "three", keys).refused("psa4j's own", "--keystore");
  }

  @Test
  void existingFile_keepsItsEntriesItsLinkAndItsPermissionsAndCannotGoBack() throws Exception {
    assumeTrue(folder.getFileSystem().supportedFileAttributeViews().contains("posix"));
    Path keys = machine.saveKeys("keys.psa", PASSWORD, "old");
    Files.setPosixFilePermissions(keys, PosixFilePermissions.fromString("rw-r-----"));
    Path link = Files.createSymbolicLink(machine.path("link.psa"), keys);
    byte[] older = Files.readAllBytes(keys);

    // Both passwords come from one pipe, the source's first.
    machine
        .run(
            Map.of(),
            OTHER_PASSWORD + "\n" + PASSWORD + "\n",
            "import",
            "--keystore",
            link,
            jks(twoKeysAndAnAuthority()))
        .done();

    assertThat(link).isSymbolicLink();
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(keys)))
        .isEqualTo("rw-r-----");
    assertThat(machine.aliases(keys)).containsExactly("ca", "ec", "old", "rsa");
    Files.write(keys, older);
    machine.psa("list", "--keystore", keys).refused("psa recover");
  }
}
