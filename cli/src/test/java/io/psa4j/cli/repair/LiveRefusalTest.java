package io.psa4j.cli.repair;

import static io.psa4j.cli.Machine.OTHER_PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.psa4j.cli.Machine;
import io.psa4j.cli.OnAMachine;
import io.psa4j.cli.Outcome;
import io.psa4j.its.PsaStore;
import io.psa4j.ps.ProtectedStorage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each refusal of the live store changes nothing, and the step that it names resolves it. */
class LiveRefusalTest extends OnAMachine {
  private Path backup;
  private byte[] older;

  @BeforeEach
  void makeAStore() throws Exception {
    backup = folder.resolve("keys.backup");
    machine.addKeys("one");
    older = Files.readAllBytes(machine.log());
    machine.addKeys("two", "three");
  }

  private Outcome refusal(String... words) throws IOException {
    Map<Path, String> before = machine.snapshot();
    Outcome refusal = machine.psa("verify").refused(words);
    assertThat(machine.snapshot()).isEqualTo(before);
    return refusal;
  }

  @ParameterizedTest
  @ValueSource(strings = {"status", "list", "verify", "audit", "lifecycle", "adopt"})
  void wrongPassword_isRefused(String command) throws IOException {
    Map<Path, String> before = machine.snapshot();

    machine.run(Map.of(), OTHER_PASSWORD, command).refused("Wrong password");

    assertThat(machine.snapshot()).isEqualTo(before);
  }

  @Test
  void olderCopy_isAcceptedOnlyOnPurpose() throws Exception {
    byte[] latest = Files.readAllBytes(machine.log());
    Files.write(machine.log(), older);
    Outcome refusal = refusal("rolled back");
    machine.psa("adopt", "--yes").refused("rolled back");
    machine.psa("adopt", "--accept-older").refused("Not confirmed");

    assertThat(machine.follow(refusal.step("--accept-older")).done()).contains("Accepted");

    assertThat(machine.aliases()).containsExactly("one");
    assertThat(machine.events()).endsWith("older-copy-accepted");
    Files.write(machine.log(), latest);
    refusal("rolled back");
  }

  @Test
  void olderCopy_isResolvedByPuttingTheLatestBack() throws Exception {
    byte[] latest = Files.readAllBytes(machine.log());
    Files.write(machine.log(), older);
    assertThat(machine.psa("status").refused("rolled back").out())
        .contains(machine.store.toString(), machine.anchor.toString());

    Files.write(machine.log(), latest);

    assertThat(machine.aliases()).hasSize(3);
  }

  @Test
  void lostAnchor_isResolvedByAdopt() throws Exception {
    Machine.deleteFilesUnder(machine.anchor);

    assertThat(machine.follow(refusal("unknown to the anchor").step("adopt")).done())
        .contains("Adopted");

    assertThat(machine.aliases()).hasSize(3);
    assertThat(machine.psa("adopt").done()).contains("already trusts");
    Files.write(machine.log(), older);
    refusal("rolled back");
  }

  @Test
  void damagedAnchor_isResolvedByAdopt() throws Exception {
    for (Path file : Machine.filesUnder(machine.anchor)) {
      Files.writeString(file, "overwritten");
    }

    machine.follow(refusal("anchor", "damaged").step("adopt")).done();

    assertThat(machine.aliases()).hasSize(3);
  }

  @Test
  void vanishedStore_isResolvedByRestore() throws Exception {
    machine.psa("backup", backup).done();
    Machine.deleteFilesUnder(machine.store);
    machine.psa("init").refused("vanished");

    machine.psa(refusal("vanished").step("restore"), backup).done();

    assertThat(machine.aliases()).hasSize(3);
  }

  @Test
  void vanishedStore_isResolvedByStartingAfresh() throws Exception {
    Machine.deleteFilesUnder(machine.store);

    machine.follow(refusal("vanished").step("--afresh")).done();

    assertThat(machine.aliases()).isEmpty();
  }

  @Test
  void emptiedLog_isResolvedByRestore() throws Exception {
    machine.psa("backup", backup).done();
    Files.write(machine.log(), new byte[0]);
    Outcome refusal = refusal("truncated");
    machine.psa(refusal.step("--salvage"), folder.resolve("salvaged")).refused("live store");

    machine.psa(refusal.step("restore"), backup, "--yes").done();

    assertThat(machine.aliases()).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 20, 30, 40, 50, 60, 70, 80, 90})
  void changedByte_isSalvagedWithTheLossOfOneEntryAtMost(int percent) throws Exception {
    long rootRecordEnd = 300;
    Machine.changeByte(
        machine.log(), rootRecordEnd + (Files.size(machine.log()) - rootRecordEnd) * percent / 100);
    Outcome refusal = refusal("damaged");

    assertThat(machine.psa(refusal.step("--salvage"), backup).done()).contains("Salvaged");
    machine.psa(refusal.step("restore"), backup, "--yes").done();

    KeyStore keys = machine.live();
    List<String> usable = new ArrayList<>();
    for (JsonObject row : machine.json("list")) {
      String kind = row.get("kind").getAsString();
      assertThat(kind).isIn("key", "lost-key");
      if (row.has("alias")) {
        String alias = row.get("alias").getAsString();
        assertThat(keys.getKey(alias, null) != null).as(alias).isEqualTo(kind.equals("key"));
        usable.addAll(kind.equals("key") ? List.of(alias) : List.of());
      }
    }
    assertThat(usable).hasSizeGreaterThanOrEqualTo(2).isSubsetOf("one", "two", "three");
  }

  @Test
  void olderProtectedStorage_isResolvedByAcceptingIt() throws Exception {
    Path log = useProtectedStorage(1);
    byte[] before = Files.readAllBytes(log);
    useProtectedStorage(2);
    Files.write(log, before);

    machine.follow(refusal("protected storage", "rolled back").step("--accept-older")).done();

    assertThat(machine.psa("verify").done()).contains("3 keys", "1 stored object");
  }

  @Test
  void vanishedProtectedStorage_isGivenUpWithoutTheKeys() throws Exception {
    Files.delete(useProtectedStorage(1));

    machine.follow(refusal("protected storage", "vanished").step("--afresh")).done();

    assertThat(machine.psa("verify").done()).contains("3 keys", "0 stored objects");
  }

  private Path useProtectedStorage(long uid) throws Exception {
    try (PsaStore store = machine.open();
        ProtectedStorage storage = ProtectedStorage.open(store)) {
      storage.set(uid, new byte[] {1});
    }
    return Machine.filesUnder(machine.store.resolve("protected")).stream()
        .filter(file -> file.toString().endsWith(".log"))
        .findAny()
        .orElseThrow();
  }
}
