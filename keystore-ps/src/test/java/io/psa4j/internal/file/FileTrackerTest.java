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
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.Status;
import io.psa4j.internal.store.object.Space;
import io.psa4j.testing.Machine;
import io.psa4j.testing.SimulatedDisk;
import io.psa4j.testing.Warnings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
  void laterOfTwoWritersIsRefusedAndWritesTheEarliersStore() throws Exception {
    SealedFile unchanged = file.load();
    SealedFile changed = file.load();
    put(changed.contents(), its(3), "three");
    file.add(2, "two");
    for (SealedFile stale : List.of(changed, unchanged)) {
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      assertRefused(machine, SUPERSEDED, () -> stale.save(out, null));
      assertThat(out.toByteArray()).isEqualTo(file.bytes());
    }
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
    Path copy = file.tracker().copies.latest(id);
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
  void forkIsRolledBackHoweverFarAheadItIs() throws Exception {
    KeyFile fork = new KeyFile(machine.copy());
    file.add(2, "ours");
    for (int i = 0; i < 5; i++) {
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
  void fullDiskUnderTheAnchorIsAWarningAsAReadOnlyOneIs() throws Exception {
    machine.disk().fillAfter(0);
    try (Warnings warnings = new Warnings()) {
      SealedFile loaded = file.load(KeyFile.image(ROOT, "unknown"));
      assertThat(contents(loaded)).containsValue("unknown");
      assertThat(warnings.messages()).singleElement().asString().contains(SimulatedDisk.NO_SPACE);
      put(loaded.contents(), its(2), "two");
      assertThat(contents(file.load(saved(loaded)))).hasSize(2);
    }
  }

  @Test
  void saveThatAStrictAnchorRefusesWritesTheStoreAsItWas() throws Exception {
    SealedFile loaded = strict.load();
    put(loaded.contents(), its(2), "two");
    machine.disk().fillAfter(0);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    assertRefused(Status.INSUFFICIENT_STORAGE, () -> loaded.save(out, null));
    assertThat(out.toByteArray()).isEqualTo(file.bytes());
  }

  @Test
  void saveWhoseStreamFailsLeavesTheFileTheLatestAndCanBeRepeated() throws Exception {
    SealedFile loaded = file.load();
    put(loaded.contents(), its(2), "two");
    OutputStream closed = OutputStream.nullOutputStream();
    closed.close();
    assertThatThrownBy(() -> loaded.save(closed, "another".toCharArray()))
        .isInstanceOf(IOException.class);
    assertThat(contents(file.load())).hasSize(1);
    assertThat(contents(file.load(saved(loaded)))).hasSize(2);
  }

  @Test
  void olderFileThatIsReadOnlyPassesOnceAcceptedUntilTheAnchorMoves() throws Exception {
    byte[] older = file.bytes();
    file.add(2, "two");
    byte[] later = file.bytes();
    machine.disk().put(PATH, older);
    machine.disk().makeReadOnly(PATH::equals);
    file.adopt(/* acceptOlder= */ true);
    assertThat(file.bytes()).isEqualTo(older);
    assertThat(contents(file.load(later))).hasSize(2);
    assertThat(contents(file.load(older))).hasSize(1);
    file.add(3, "three");
    assertThat(contents(file.load())).containsOnlyKeys(1L, 3L);
    assertRefused(ROLLED_BACK, () -> file.load(older));
    assertRefused(ROLLED_BACK, () -> file.load(later));
  }

  @Test
  void copiesThatAddNothingDoNotPileUpAndOneThatHoldsMoreStays() throws Exception {
    file.add(1, "replaces the first");
    for (int uid = 2; uid < 40; uid++) {
      file.add(uid, "more");
    }
    List<String> firsts = new ArrayList<>();
    file.load()
        .keptCopies()
        .read(
            List.of(),
            (copy, displaced, expires) -> firsts.add(Machine.objects(copy, Space.ITS).get(1L)));
    assertThat(firsts).hasSize(17).endsWith("one");
  }

  @Test
  void anchorThatFailsAtAnyStepIsAWarning() throws Exception {
    for (int step = 0; step < 60; step++) {
      KeyFile twin = new KeyFile(machine.copy());
      twin.machine().disk().failAfter(step);
      try (Warnings warnings = new Warnings()) {
        twin.add(2, "two");
        assertThat(warnings.messages()).hasSizeLessThan(2);
      }
      twin.machine().disk().heal();
      assertThat(contents(twin.load())).hasSize(2);
    }
  }

  @Test
  void passwordThatTheCallerDidNotGiveIsNotChanged() throws Exception {
    SealedFile loaded = file.load();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    assertRefused(
        Status.NOT_PERMITTED,
        () -> loaded.save(out, "typed".toCharArray(), /* mayChangePassword= */ false));
    assertThat(out.toByteArray()).isEqualTo(file.bytes());
  }

  @Test
  void supervisedSaveThatNeverReachesTheFileIsTakenBack() throws Exception {
    file.files()
        .supervise(
            PATH,
            /* changes= */ true,
            () -> {
              SealedFile loaded = file.load();
              put(loaded.contents(), its(2), "two");
              return saved(loaded);
            });
    assertThat(contents(file.load())).hasSize(1);
  }

  @Test
  void strictAnchorRefusesAnUnknownFileUntilItIsAdopted() throws Exception {
    machine.disk().put(PATH, KeyFile.image(ROOT, "unknown"));
    assertRefused(machine, NOT_ANCHORED, strict::load).contains("--keystore FILE");
    strict.adopt(/* acceptOlder= */ false);
    assertThat(contents(strict.load())).containsValue("unknown");
  }

  @Test
  void turningTheRecoveryCopyOffDropsItAndKeepsTheRollbackCheck() throws Exception {
    byte[] older = file.bytes();
    new KeyFile(machine, SETTINGS.with("psa.recoveryCopy", "false")).add(2, "two");
    assertThat(file.files().list())
        .singleElement()
        .matches(each -> !each.hasCopy() && each.kept() == 0);
    assertRefused(Status.DOES_NOT_EXIST, file::candidates).contains("no recovery copy");
    assertRefused(ROLLED_BACK, () -> file.load(older));
  }

  @Test
  void forgottenFileLeavesNoCopyAndOpensAtAnyAge() throws Exception {
    byte[] older = file.bytes();
    file.add(2, "two");
    file.files().forget(id);
    assertThat(machine.disk().list(ANCHOR))
        .allMatch(SimulatedDisk.endsWith(".lock").or(SimulatedDisk.endsWith(".clock")));
    assertThat(contents(file.load(older))).hasSize(1);
  }
}
