package io.psa4j.internal.file;

import static io.psa4j.StoreFault.NOT_ANCHORED;
import static io.psa4j.StoreFault.ROLLED_BACK;
import static io.psa4j.StoreFault.SUPERSEDED;
import static io.psa4j.internal.file.KeyFile.PATH;
import static io.psa4j.internal.file.KeyFile.contents;
import static io.psa4j.internal.file.KeyFile.saved;
import static io.psa4j.testing.Machine.ANCHOR;
import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.SETTINGS;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.put;
import static io.psa4j.testing.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.Status;
import io.psa4j.testing.Machine;
import io.psa4j.testing.SimulatedDisk;
import io.psa4j.testing.Warnings;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FileTrackerTest {
  private final Machine machine = new Machine();
  private final KeyFile strict = new KeyFile(machine, SETTINGS.with("psa.strictAnchor", "true"));
  private KeyFile file;
  private UUID id;

  @BeforeEach
  void track() throws Exception {
    file = KeyFile.tracked(machine);
    id = file.repair().idOf(PATH);
  }

  @Test
  void olderCopyIsRolledBack() throws Exception {
    byte[] older = file.bytes();
    file.add(2, "two");
    assertRefused(machine, ROLLED_BACK, () -> file.load(older)).contains("psa recover");
  }

  @Test
  void laterOfTwoWritersIsRefusedBeforeItWritesAByte() throws Exception {
    SealedFile unchanged = file.load();
    SealedFile changed = file.load();
    put(changed.contents(), its(3), "three");
    file.add(2, "two");
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    assertRefused(machine, SUPERSEDED, () -> changed.save(out, null));
    assertRefused(machine, SUPERSEDED, () -> unchanged.save(out, null));
    assertThat(out.size()).isZero();
  }

  @Test
  void unchangedSaveStartsNoGeneration() throws Exception {
    SealedFile loaded = file.load();
    assertThat(saved(loaded)).isEqualTo(file.bytes());
    put(loaded.contents(), its(2), "two");
    assertThat(saved(loaded)).isEqualTo(saved(loaded));
    assertThat(file.tracker().anchor(id).read().orElseThrow().generation()).isEqualTo(2);
  }

  @Test
  void unchangedSaveReplacesACopyThatIsDamagedOrFromAnUnfinishedSave() throws Exception {
    KeyFile elsewhere = new KeyFile(machine.copy());
    elsewhere.add(2, "never acknowledged");
    Path copy = file.tracker().copy(id);
    for (byte[] wrong : new byte[][] {elsewhere.bytes(), new byte[9], null}) {
      machine.disk().put(copy, wrong);
      saved(file.load());
      assertThat(machine.disk().bytes(copy)).isEqualTo(file.bytes());
    }
  }

  @Test
  void fileThatWasSavedElsewhereIsTrackedFromThere() throws Exception {
    KeyFile elsewhere = new KeyFile(machine.copy());
    elsewhere.add(2, "two");
    elsewhere.add(3, "three");
    assertThat(contents(file.load(elsewhere.bytes()))).hasSize(3);
    assertRefused(ROLLED_BACK, file::load);
  }

  @Test
  void forkAtTheSameOrTheNextGenerationIsRolledBack() throws Exception {
    KeyFile fork = new KeyFile(machine.copy());
    file.add(2, "ours");
    for (int i = 0; i < 2; i++) {
      fork.add(2, "theirs");
      assertRefused(machine, ROLLED_BACK, () -> file.load(fork.bytes())).contains("its own way");
    }
  }

  @Test
  void readOnlyAnchorWarnsOnceAndStillRefusesWhatItKnowsToBeOlder() throws Exception {
    byte[] older = file.bytes();
    file.add(2, "two");
    machine.disk().makeReadOnly(path -> path.startsWith(ANCHOR));
    try (Warnings warnings = new Warnings()) {
      file.add(3, "three");
      file.add(4, "four");
      assertThat(contents(file.load())).hasSize(4);
      assertThat(contents(file.load(KeyFile.image(ROOT, "unknown")))).hasSize(1);
      assertThat(warnings.messages()).singleElement().asString().contains("read-only");
    }
    assertRefused(ROLLED_BACK, () -> file.load(older));
    assertRefused(Status.STORAGE_FAILURE, strict::load).contains("psa.strictAnchor");
  }

  @Test
  void fullDiskUnderTheAnchorLetsAnUnknownFileBeReadButNotSaved() throws Exception {
    machine.disk().fillAfter(0);
    try (Warnings warnings = new Warnings()) {
      SealedFile loaded = file.load(KeyFile.image(ROOT, "unknown"));
      assertThat(contents(loaded)).containsValue("unknown");
      assertThat(warnings.messages()).singleElement().asString().contains(SimulatedDisk.NO_SPACE);
      assertRefused(Status.INSUFFICIENT_STORAGE, () -> saved(loaded));
    }
  }

  @Test
  void strictAnchorRefusesAnUnknownFileUntilItIsAdopted() throws Exception {
    machine.disk().put(PATH, KeyFile.image(ROOT, "unknown"));
    assertRefused(machine, NOT_ANCHORED, strict::load).contains("--keystore FILE");
    strict.repair().adopt(PATH, ROOT, /* acceptOlder= */ false);
    assertThat(contents(strict.load())).containsValue("unknown");
  }

  @Test
  void turningTheRecoveryCopyOffDropsItAndKeepsTheRollbackCheck() throws Exception {
    byte[] older = file.bytes();
    new KeyFile(machine, SETTINGS.with("psa.recoveryCopy", "false")).add(2, "two");
    assertThat(file.tracker().hasCopy(id)).isFalse();
    assertRefused(Status.DOES_NOT_EXIST, file::candidates).contains("no recovery copy");
    assertRefused(ROLLED_BACK, () -> file.load(older));
  }

  @Test
  void forgottenFileLeavesNoCopyAndOpensAtAnyAge() throws Exception {
    byte[] older = file.bytes();
    file.add(2, "two");
    assertThat(file.tracker().forget(id)).isTrue();
    assertThat(file.tracker().forget(id)).isFalse();
    assertThat(file.tracker().hasCopy(id)).isFalse();
    assertThat(contents(file.load(older))).hasSize(1);
  }
}
