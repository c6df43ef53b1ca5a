package io.psa4j.internal.file;

import static io.psa4j.internal.file.KeyFile.PATH;
import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.put;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.internal.store.object.Space;
import io.psa4j.testing.Machine;
import io.psa4j.testing.Trial;
import java.io.IOException;
import java.util.Arrays;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class FileCrashTest {
  /** Returns what the file holds or, if it is refused, what recovery brings back. */
  private static String openOrRecover(Machine machine) throws IOException, PsaException {
    KeyFile file = new KeyFile(machine.copy());
    try {
      return KeyFile.contents(file.load()).toString();
    } catch (PsaException e) {
      UUID id = file.files().list().get(0).id();
      file.repair().recover(PATH, file.repair().candidates(PATH, id, ROOT).get(0));
      return KeyFile.contents(file.load()).toString();
    }
  }

  private static String open(Machine machine) throws IOException, PsaException {
    return KeyFile.contents(new KeyFile(machine).load()).toString();
  }

  private static void interruptEverywhere(Trial<Machine> trial, String before, String after)
      throws Exception {
    assertThat(trial.before()).isEqualTo(before);
    assertThat(trial.after()).isEqualTo(after);
    assertThat(trial.cutPower(30)).isPositive();
    assertThat(trial.failEachStep(/* fullDisk= */ false)).isPositive();
    assertThat(trial.failEachStep(/* fullDisk= */ true)).isPositive();
  }

  private static Trial<Machine> saving() throws Exception {
    return new Trial<>(
        Machine::new,
        KeyFile::tracked,
        machine -> {
          // Without this setting a failing anchor is passed over, and only the caller's sync
          // counts.
          KeyFile file = new KeyFile(machine, Machine.SETTINGS.with("psa.strictAnchor", "true"));
          SealedFile loaded = file.load();
          put(loaded.contents(), its(2), "two");
          return () -> file.store(loaded);
        },
        FileCrashTest::openOrRecover);
  }

  private static void rollBack(Machine machine) throws IOException, PsaException {
    KeyFile file = KeyFile.tracked(machine);
    byte[] older = file.bytes();
    file.add(2, "two");
    machine.disk().put(PATH, older);
  }

  @Test
  void interruptedSaveLeavesTheOldContentsOrTheNewWithinReach() throws Exception {
    interruptEverywhere(saving(), "{1=one}", "{1=one, 2=two}");
  }

  @Test
  void saveAfterASaverDiedSurvivesAPowerCut() throws Exception {
    Trial.Step<Machine> recoverAndSave =
        machine -> {
          KeyFile file = new KeyFile(machine);
          file.repair().recover(PATH, file.candidates().get(0));
          SealedFile loaded = file.load();
          put(loaded.contents(), its(3), "three");
          file.store(loaded);
        };
    assertThat(saving().killThenCutPower(recoverAndSave, 3)).isPositive();
  }

  @Test
  void interruptedRecoveryOfACutFileCanBeRepeated() throws Exception {
    Trial<Machine> trial =
        recovering(
            machine -> {
              KeyFile file = KeyFile.tracked(machine);
              file.add(2, "two");
              machine.disk().put(PATH, Arrays.copyOf(file.bytes(), 50));
            });
    interruptEverywhere(trial, "refused: TRUNCATED", "{1=one, 2=two}");
  }

  @Test
  void interruptedRecoveryOfAnOlderFileCanBeRepeated() throws Exception {
    interruptEverywhere(
        recovering(FileCrashTest::rollBack), "refused: ROLLED_BACK", "{1=one, 2=two}");
  }

  private static Trial<Machine> recovering(Trial.Step<Machine> setUp) throws Exception {
    return new Trial<>(
        Machine::new,
        setUp,
        machine -> {
          KeyFile file = new KeyFile(machine);
          return () -> file.repair().recover(PATH, file.candidates().get(0));
        },
        machine -> {
          assertThat(new KeyFile(machine).candidates().get(0).objects())
              .filteredOn(object -> object.info().name().space() == Space.ITS)
              .hasSize(2);
          return open(machine);
        });
  }

  @Test
  void interruptedAcceptanceOfAnOlderFileLeavesItRefusedOrAccepted() throws Exception {
    Trial<Machine> trial =
        new Trial<>(
            Machine::new,
            FileCrashTest::rollBack,
            machine -> () -> new KeyFile(machine).adopt(true),
            FileCrashTest::open);
    interruptEverywhere(trial, "refused: ROLLED_BACK", "{1=one}");
  }
}
