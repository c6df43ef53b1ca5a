package io.psa4j.cli.store;

import static io.psa4j.cli.Machine.OTHER_PASSWORD;
import static io.psa4j.cli.Machine.PASSWORD;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.cli.Machine;
import io.psa4j.cli.OnAMachine;
import io.psa4j.cli.Outcome;
import io.psa4j.internal.support.Secrets;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A store under a key file, and moving between kinds of root key. */
class RekeyTest extends OnAMachine {
  private static final String KEY = "q83vASNFZ4mrze8BI0VniavN7wEjRWeJq83vASNFZ4k=";

  private Path keyFile;
  private Machine unattended;

  @BeforeEach
  void writeKeyFile() throws IOException {
    keyFile = Files.writeString(folder.resolve("root.key"), KEY + "\n");
    unattended = anotherMachine("psa.rootKey=file:../root.key");
  }

  private Outcome alone(Object... arguments) {
    return unattended.run(Map.of(), "", arguments);
  }

  private Machine with(String setting) throws IOException {
    return new Machine(machine.path(""), setting);
  }

  @Test
  void storeMovesToAKeyFileAndBackAndTheOldRootNoLongerOpensIt() throws Exception {
    machine.addKeys("kept");

    assertThat(machine.psa("rekey", "file:" + keyFile).done())
        .contains("psa.rootKey=file:" + keyFile, "psa backup");

    machine.psa("list").refused("sealed by a key file", "psa.rootKey=file:");
    machine = with("psa.rootKey=file:../root.key");
    assertThat(machine.run(Map.of(), "", "list").done()).contains("kept");
    assertThat(machine.events()).endsWith("root-key-changed");

    machine.run(Map.of("PSA_NEW_PASSWORD", OTHER_PASSWORD), "", "rekey", "password").done();

    machine.psa("list").refused("sealed by a password");
    machine = with("psa.rootKey=password");
    machine.psa("list").refused("Wrong password");
    assertThat(machine.run(Map.of("PSA_PASSWORD", OTHER_PASSWORD), "", "list").done())
        .contains("kept");
  }

  @Test
  void targetThatCannotBeUsedChangesNothing() throws Exception {
    machine.addKeys("kept");
    Path tooShort = Files.writeString(folder.resolve("short.key"), "secret" + "\n".repeat(40));
    Map<Path, String> before = machine.snapshot();

    machine
        .psa("rekey", "file:" + folder.resolve("absent"))
        .refused("psa.rootKey", "no such file", "openssl rand");
    machine.psa("rekey", "file:" + tooShort).refused("too short");
    machine.psa("rekey", "file:" + machine.log()).refused("psa4j's own files");
    machine.psa("rekey", "password").refused("PSA_NEW_PASSWORD");
    machine.psa("rekey", OTHER_PASSWORD).wrongUsage("ROOT", "tpm:");
    machine.psa("rekey", " ").wrongUsage("ROOT");

    assertThat(machine.snapshot()).isEqualTo(before);
    assertThat(folder.resolve("absent")).doesNotExist();
  }

  @Test
  void keyFileOpensHoweverItsTextWasSavedAndAnotherDoesNot() throws Exception {
    alone("init").done();

    for (byte[] saved :
        List.of(
            KEY.getBytes(UTF_8),
            ("\ufeff" + KEY + "\r\n").getBytes(UTF_8),
            (KEY + "\r\n").getBytes(StandardCharsets.UTF_16),
            ("  " + KEY.substring(0, 20) + "\n" + KEY.substring(20)).getBytes(UTF_8))) {
      Files.write(keyFile, saved);
      alone("verify").done();
    }

    Files.writeString(keyFile, KEY.replace('q', 'r'));
    assertThat(alone("verify").refused("Wrong key file").err())
        .doesNotContain(KEY.substring(1, 20));
  }

  @Test
  void backupHasAPasswordAndRestoresWhereTheKeyFileIsGone() throws Exception {
    unattended.addKeys("kept");
    Path backup = folder.resolve("keys.backup");

    alone("backup", backup).refused("PSA_BACKUP_PASSWORD");
    unattended.run(Map.of("PSA_BACKUP_PASSWORD", PASSWORD), "", "backup", backup).done();
    Files.write(keyFile, Secrets.random(32));

    machine.psa("restore", backup).done();
    assertThat(machine.aliases()).containsExactly("kept");
    unattended.psa("restore", "--yes", backup).done();
    assertThat(alone("list").done()).contains("kept");
  }

  @Test
  void changingThePasswordDoesNotQuietlyLeaveTheKeyFile() throws Exception {
    KeyStore keys = unattended.live();

    assertThatThrownBy(() -> keys.store(null, OTHER_PASSWORD.toCharArray()))
        .hasMessageContainingAll("a key file", "psa rekey");
    keys.store(null, PASSWORD.toCharArray());

    alone("verify").done();
  }
}
