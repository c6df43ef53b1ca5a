package io.psa4j.conformance.platform;

import static io.psa4j.conformance.platform.Refusals.refused;
import static io.psa4j.conformance.platform.SoftHsm.PIN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.cli.Main;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.internal.wiring.RootKeys;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.PsaProvider;
import io.psa4j.ps.Backup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Key;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whole stores on a TPM and a token, which nothing but the settings choose. */
@Tag("outside")
class HardwareStoreTest {
  private static final String PASSWORD = "battery-staple";

  @TempDir Path folder;
  private Path disk;
  private Swtpm tpm;

  /** The settings, and the variables of {@code psa}. At first one TPM is anchor and root key. */
  private final HashMap<String, String> settings = new HashMap<>();

  private final Map<String, String> variables = new HashMap<>();

  @BeforeEach
  void start() throws Exception {
    tpm = new Swtpm(folder);
    disk = Files.createDirectory(folder.resolve("disk"));
    settings.put("psa.store", disk.resolve("store").toString());
    settings.put("psa.fileAnchor", disk.resolve("state").toString());
    use(tpm.tcti());
  }

  @AfterEach
  void stop() {
    if (tpm != null) {
      tpm.close();
    }
  }

  private void use(String tcti) {
    settings.put("psa.anchor", "tpm:" + tcti);
    settings.put("psa.rootKey", "tpm:" + tcti);
  }

  /** Only a password root key and a token take any notice of the password. */
  private static PsaStore open(Map<String, String> settings) throws PsaException {
    return PsaStore.open(Settings.of(settings), PASSWORD.toCharArray());
  }

  private static void put(Map<String, String> settings, String value) throws PsaException {
    try (PsaStore store = open(settings)) {
      InternalTrustedStorage.of(store).set(1, value.getBytes(UTF_8));
    }
  }

  private String get() throws PsaException {
    try (PsaStore store = open(settings)) {
      return new String(InternalTrustedStorage.of(store).get(1), UTF_8);
    }
  }

  /** Does what {@code psa adopt} does, without the cost of another JVM. */
  private void adopt(boolean acceptOlder) throws PsaException {
    Settings chosen = Settings.of(settings);
    LiveStores.adopt(StoreWiring.of(chosen), RootKeys.of(chosen, null), acceptOlder);
  }

  private Map<Path, byte[]> snapshot() throws IOException {
    Map<Path, byte[]> contents = new HashMap<>();
    try (Stream<Path> all = Files.walk(disk)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        contents.put(file, Files.readAllBytes(file));
      }
    }
    return contents;
  }

  private void putBack(Map<Path, byte[]> snapshot) throws IOException {
    for (Path file : snapshot().keySet()) {
      Files.delete(file);
    }
    for (Map.Entry<Path, byte[]> file : snapshot.entrySet()) {
      Files.write(file.getKey(), file.getValue());
    }
  }

  private Programs.Result psa(String... arguments) throws IOException {
    Path file = folder.resolve("psa.properties");
    Files.write(file, settings.entrySet().stream().map(Object::toString).toList());
    List<String> command =
        Stream.of(
                OtherJvm.command(folder, Main.class),
                List.of(arguments),
                List.of("--settings", file.toString()))
            .flatMap(List::stream)
            .toList();
    return Programs.run(Programs.prepare(folder, variables, command), new byte[0]);
  }

  @Test
  void everyFilePutBackIsRolledBackUntilAcceptedAndNoFileIsVanished() throws Exception {
    put(settings, "older");
    Map<Path, byte[]> older = snapshot();
    put(settings, "newer");
    Map<Path, byte[]> newer = snapshot();

    putBack(Map.of());
    refused(StoreFault.VANISHED, this::get);
    putBack(older);
    refused(StoreFault.ROLLED_BACK, this::get);

    adopt(/* acceptOlder= */ true);
    assertThat(get()).isEqualTo("older");
    putBack(newer);
    refused(StoreFault.ROLLED_BACK, this::get);
    tpm.assertUntroubled();
  }

  @Test
  void forkAtOneGenerationIsRolledBack() throws Exception {
    put(settings, "common");
    Map<Path, byte[]> common = snapshot();
    Map<Path, byte[]> fork;
    try (Swtpm clone = tpm.copy()) {
      use(clone.tcti());
      put(settings, "left");
      fork = snapshot();
    }
    use(tpm.tcti());
    putBack(common);
    put(settings, "rite");

    putBack(fork);

    refused(StoreFault.ROLLED_BACK, this::get);
  }

  @Test
  void olderStoreWithAnIndexMadeToMatchIsNotAnchoredUntilAdopted() throws Exception {
    put(settings, "older");
    Map<Path, byte[]> older = snapshot();
    String index = tpm.onlyIndex();
    byte[] contents = tpm.contents(index);
    put(settings, "newer");

    putBack(older);
    tpm.undefine(index);
    refused(StoreFault.NOT_ANCHORED, this::get);
    tpm.tool("nvdefine -s 72 -L policy -a " + TpmAnchorTest.ATTRIBUTES + " " + index);
    tpm.tool("nvwrite -i- " + index, contents).done();
    refused(StoreFault.NOT_ANCHORED, this::get);

    adopt(/* acceptOlder= */ false);
    put(settings, "adopted");
    assertThat(get()).isEqualTo("adopted");
    assertThat(tpm.onlyIndex()).isEqualTo(index);
  }

  @Test
  void copiedDiskIsUselessWithAnotherTpmButABackupRestoresThere() throws Exception {
    put(settings, "precious");
    Path backup = folder.resolve("backup");
    try (PsaStore store = open(settings)) {
      Backup.write(store, backup, PASSWORD.toCharArray());
    }
    tpm.close();
    tpm = new Swtpm(folder);
    use(tpm.tcti());

    refused(StoreFault.WRONG_PASSWORD, this::get).withMessageContaining("TPM");
    refused(StoreFault.WRONG_PASSWORD, () -> adopt(/* acceptOlder= */ true));

    Backup.restoreOver(backup, PASSWORD.toCharArray(), Settings.of(settings));
    assertThat(get()).isEqualTo("precious");
  }

  @Test
  void restoreTakesOverTheAnchorAndTheStoreItReplacedCannotComeBack() throws Exception {
    put(settings, "saved");
    Path backup = folder.resolve("backup");
    try (PsaStore store = open(settings)) {
      Backup.write(store, backup, PASSWORD.toCharArray());
      InternalTrustedStorage.of(store).set(1, "later".getBytes(UTF_8));
    }
    Map<Path, byte[]> replaced = snapshot();

    Backup.restoreOver(backup, PASSWORD.toCharArray(), Settings.of(settings));

    assertThat(get()).isEqualTo("saved");
    assertThat(tpm.handles("nv-index")).hasSize(1);
    putBack(replaced);
    refused(StoreFault.NOT_ANCHORED, this::get);
  }

  @Test
  void openingAndReadingWriteNothingToTheTpmAndACommitWritesOnce() throws Exception {
    put(settings, "first");
    byte[] memory = tpm.memory();
    try (Bus bus = new Bus(tpm)) {
      use(bus.tcti());

      assertThat(get()).isEqualTo("first");
      assertThat(bus.commands()).contains(Bus.NV_READ).doesNotContain(Bus.NV_WRITE);
      assertThat(tpm.memory()).isEqualTo(memory);

      put(settings, "second");
      assertThat(Collections.frequency(bus.commands(), Bus.NV_WRITE)).isOne();
      assertThat(tpm.memory()).isNotEqualTo(memory);
    }
  }

  @Test
  void ownersPasswordIsNeededToCreateButNotToOpenOrCommit() throws Exception {
    // The tools would take this for a file's name, and drop the line break.
    String password = "file:owner of this TPM\n";
    String hex = HexFormat.of().formatHex(password.getBytes(UTF_8));
    tpm.tool("changeauth -c o hex:" + hex);

    refused(Status.NOT_PERMITTED, () -> put(settings, "early"))
        .withMessageContaining("PSA_TPM_OWNER_PASSWORD");
    variables.put("PSA_TPM_OWNER_PASSWORD", password);
    try (Bus bus = new Bus(tpm)) {
      use(bus.tcti());
      psa("init").done();
      assertThat(bus.commands()).contains(Bus.NV_DEFINE_SPACE, Bus.EVICT_CONTROL);
      assertThat(bus.traffic()).doesNotContain(hex);
    }

    tpm.powerCycle();
    use(tpm.tcti());
    put(settings, "unattended");
    assertThat(get()).isEqualTo("unattended");
    tpm.assertUntroubled();
  }

  @Test
  void rekeyGoesThroughEveryKindOfRootAndLeavesEachBehind() throws Exception {
    SoftHsm softHsm = new SoftHsm(folder);
    variables.putAll(softHsm.variables());
    Path keyFile = Files.write(folder.resolve("key"), Secrets.random(32));
    put(settings, "constant");

    String secret = "";
    for (String next :
        List.of(
            "file:" + keyFile, "pkcs11:" + softHsm.newToken(), "password", "tpm:" + tpm.tcti())) {
      variables.put("PSA_PASSWORD", secret);
      secret = next.startsWith("pkcs11:") ? PIN : PASSWORD;
      variables.put("PSA_NEW_PASSWORD", secret);
      psa("rekey", next).done();
      // Only a child may load the token's library.
      if (!settings.get("psa.rootKey").startsWith("pkcs11:")) {
        refused(Status.NOT_SUPPORTED, this::get).withMessageContaining("Set psa.rootKey=");
      }
      settings.put("psa.rootKey", next);
    }

    assertThat(get()).isEqualTo("constant");
  }

  @Test
  void keyStaysInAStoreUnderATpm() throws Exception {
    assertKeysStay(settings);
  }

  @Test
  void keyStaysInAStoreUnderATokenButItsBackupRestoresWithoutTheToken() throws Exception {
    SoftHsm softHsm = new SoftHsm(folder);
    HashMap<String, String> withToken = new HashMap<>(settings);
    withToken.put("psa.rootKey", "pkcs11:" + softHsm.newToken(PASSWORD));
    String backup = folder.resolve("backup").toString();
    try (OtherJvm jvm = new OtherJvm(folder, softHsm.variables())) {
      jvm.run(
          () -> {
            assertKeysStay(withToken);
            put(withToken, "precious");
            refused(
                StoreFault.WRONG_PASSWORD,
                () -> PsaStore.open(Settings.of(withToken), "wrong".toCharArray()));
            try (PsaStore store = open(withToken)) {
              Backup.write(store, Path.of(backup), PASSWORD.toCharArray());
            }
          });
    }

    settings.put("psa.rootKey", "password");
    Backup.restoreOver(Path.of(backup), PASSWORD.toCharArray(), Settings.of(settings));

    assertThat(get()).isEqualTo("precious");
  }

  private static void assertKeysStay(Map<String, String> settings) throws Exception {
    PsaProvider provider = new PsaProvider(Settings.of(settings));
    KeyStore live = KeyStore.getInstance("PSA-ITS", provider);
    live.load(null, PASSWORD.toCharArray());
    live.setKeyEntry("key", new SecretKeySpec(new byte[16], "AES"), null, null);
    Key key = live.getKey("key", null);
    KeyStore file = KeyStore.getInstance("PSA", provider);
    file.load(null, PASSWORD.toCharArray());

    assertThatThrownBy(() -> file.setKeyEntry("key", key, null, null))
        .isInstanceOf(KeyStoreException.class)
        .hasMessageContaining("rooted in hardware");
    try (PsaStore store = open(settings)) {
      KeyAttributes copyable =
          KeyAttributes.of(KeyType.AES, 128).withUsage(KeyUsage.COPY).withAlgorithm(Algorithm.GCM);
      PsaKey stored = PsaCrypto.of(store).generateKey(copyable.withId(1));
      refused(Status.NOT_PERMITTED, () -> PsaCrypto.create().copyKey(stored, copyable))
          .withMessageContaining("rooted in hardware");
    }
  }
}
