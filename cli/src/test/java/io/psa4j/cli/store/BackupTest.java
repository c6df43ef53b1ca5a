package io.psa4j.cli.store;

import static io.psa4j.cli.Machine.OTHER_PASSWORD;
import static io.psa4j.cli.Machine.PASSWORD;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.cli.Machine;
import io.psa4j.cli.OnAMachine;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import io.psa4j.its.StorageFlag;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.ps.ProtectedStorage;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BackupTest extends OnAMachine {
  private static final byte[] SECRET = "thirty-two bytes of an HMAC key.".getBytes(UTF_8);

  private Path backup;

  @BeforeEach
  void makeAStore() throws Exception {
    backup = folder.resolve("keys.backup");
    machine.addKeys("one");
  }

  @Test
  void restoreOnAnotherMachine_keepsKeysPoliciesAndObjects() throws Exception {
    Algorithm hmac = Algorithm.hmac(Algorithm.SHA_256);
    try (PsaStore store = machine.open();
        ProtectedStorage storage = ProtectedStorage.open(store)) {
      PsaCrypto.of(store)
          .importKey(
              KeyAttributes.of(KeyType.HMAC)
                  .withId(7)
                  .withUsage(KeyUsage.SIGN_MESSAGE)
                  .withAlgorithm(hmac),
              SECRET);
      InternalTrustedStorage.of(store).set(1, new byte[] {1}, Set.of(StorageFlag.WRITE_ONCE));
      storage.set(2, new byte[] {2});
    }
    String contents = "2 keys, 1 KeyStore entry, 2 stored objects";
    Machine other = anotherMachine();

    assertThat(machine.psa("backup", backup).done()).contains(contents);
    assertThat(other.psa("verify", "--backup", backup).done()).contains(contents);
    assertThat(other.psa("restore", backup).done()).contains(contents);

    assertThat(other.json("list")).isEqualTo(machine.json("list"));
    assertThat(other.events()).contains("key-created").endsWith("store-restored");
    Mac expected = Mac.getInstance("HmacSHA256");
    expected.init(new SecretKeySpec(SECRET, "HmacSHA256"));
    try (PsaStore store = other.open();
        ProtectedStorage storage = ProtectedStorage.open(store)) {
      PsaCrypto crypto = PsaCrypto.of(store);
      assertThat(crypto.mac().compute(crypto.key(7), hmac, new byte[0]))
          .isEqualTo(expected.doFinal());
      assertThatThrownBy(() -> crypto.exportKey(crypto.key(7))).isInstanceOf(PsaException.class);
      assertThat(InternalTrustedStorage.of(store).info(1).flags()).contains(StorageFlag.WRITE_ONCE);
      assertThat(storage.get(2)).containsExactly(2);
    }
  }

  @Test
  void backupPassword_opensTheBackupAndNotTheRestoredStore() throws Exception {
    Map<String, String> both =
        Map.of("PSA_PASSWORD", PASSWORD, "PSA_BACKUP_PASSWORD", OTHER_PASSWORD);
    Machine other = anotherMachine();
    machine.run(both, "", "backup", backup).done();

    other.psa("restore", backup).refused("Wrong password for the backup");
    assertThat(other.store).doesNotExist();

    other.run(both, "", "restore", backup).done();
    assertThat(other.aliases()).containsExactly("one");
  }

  @Test
  void promptedPassword_servesBackupAndRestoredStore() throws Exception {
    Machine other = anotherMachine();

    machine.run(Map.of(), PASSWORD, "backup", backup).done();
    other.run(Map.of(), PASSWORD, "restore", backup).done();

    assertThat(other.aliases()).containsExactly("one");
  }

  @Test
  void restoreOverAStore_replacesItAndTheReplacedOneCannotComeBack() throws Exception {
    machine.psa("backup", backup).done();
    machine.addKeys("two");
    byte[] replaced = Files.readAllBytes(machine.log());

    machine.psa("restore", backup, "--yes").done();

    assertThat(machine.aliases()).containsExactly("one");
    Files.write(machine.log(), replaced);
    machine.psa("list").refused("rolled back");
  }

  @Test
  void damagedBackup_isRefusedBeforeTheStoreIsTouched() throws Exception {
    machine.psa("backup", backup).done();
    byte[] whole = Files.readAllBytes(backup);
    Map<Path, String> before = machine.snapshot();

    Machine.changeByte(backup, whole.length / 2);
    machine.psa("restore", backup, "--yes").refused("damaged");
    Files.write(backup, Arrays.copyOf(whole, whole.length - 1));
    machine.psa("restore", backup, "--yes").refused("truncated");
    machine.psa("verify", "--backup", backup).refused("truncated");
    machine.psa("restore", folder.resolve("missing"), "--yes").refused("no such file");

    assertThat(machine.snapshot()).isEqualTo(before);
  }

  @Test
  void backupOverAnotherKindOfFile_isRefusedEvenWithYes() throws Exception {
    Path file = machine.saveKeys("keys.psa", PASSWORD, "one");
    Map<Path, String> before = machine.snapshot();

    machine.psa("backup", file, "--yes").refused("is not a backup");
    machine.psa("backup", machine.log(), "--yes").refused("is not a backup");
    machine.psa("restore", file, "--yes").refused("it is a key store file");

    assertThat(machine.snapshot()).isEqualTo(before);
  }

  @Test
  void backupGivenAsAKeystore_namesRestore() {
    machine.psa("backup", backup).done();

    machine.psa("list", "--keystore", backup).refused("it is a backup", "psa restore");
  }
}
