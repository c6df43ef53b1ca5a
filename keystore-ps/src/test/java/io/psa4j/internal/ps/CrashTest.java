package io.psa4j.internal.ps;

import static io.psa4j.testing.Machine.BACKUP;
import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.put;
import static io.psa4j.testing.SimulatedDisk.endsWith;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.internal.store.LiveStores;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.View;
import io.psa4j.testing.Machine;
import io.psa4j.testing.Trial;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CrashTest {
  private static final String SCENARIOS = "io.psa4j.internal.ps.Scenario#all";

  @Test
  void powerCutAtAnyStepLeavesTheOldStateOrTheNew() throws Exception {
    int states = 0;
    for (Scenario scenario : Scenario.all()) {
      Trial trial = scenario.trial();
      assertThat(trial.after()).doesNotContain("refused").isNotEqualTo(trial.before());
      try {
        states += trial.cutPower(36);
      } catch (AssertionError e) {
        throw new AssertionError(scenario + ": " + e.getMessage(), e);
      }
    }
    assertThat(states).isGreaterThanOrEqualTo(10_000);
  }

  @ParameterizedTest
  @MethodSource("changesToTheStore")
  void powerCutWhileTheNextProcessRecoversAndWritesLosesNothing(Scenario scenario)
      throws Exception {
    assertThat(scenario.trial().killThenCutPower(CrashTest::writeIfItOpens, 2)).isPositive();
  }

  /** A backup is not among them: the next process has no reason to finish one. */
  static List<Scenario> changesToTheStore() {
    return Scenario.all().stream().filter(s -> !s.name().startsWith("backup")).toList();
  }

  private static void writeIfItOpens(Machine machine) throws PsaException {
    SealedStore live;
    try {
      live = Scenario.openWithEitherRoot(machine);
    } catch (PsaException refusedAsBefore) {
      return;
    }
    machine.contents(live);
    if (live.read(View::lifecycle) != Lifecycle.DECOMMISSIONED) {
      put(live, its(99), "the successor's");
    }
  }

  @Test
  void creatingAfterACreatorDiedSurvivesAPowerCut() throws Exception {
    Trial trial = Scenario.named("create").trial();
    assertThat(trial.killThenCutPower(m -> LiveStores.openOrCreate(m.platform(), ROOT), 6))
        .isPositive();
  }

  @ParameterizedTest
  @ValueSource(strings = {"add", "compaction"})
  void restoringAfterAWriterDiedSurvivesAPowerCut(String name) throws Exception {
    Scenario scenario = Scenario.named(name);
    Trial trial =
        new Trial(
            machine -> {
              scenario.setUp().run(machine);
              Scenario.bringBackup(machine);
            },
            scenario.operation(),
            scenario.observer());
    assertThat(trial.killThenCutPower(m -> m.backups().restore(BACKUP, ROOT, ROOT, true), 2))
        .isPositive();
  }

  @ParameterizedTest
  @MethodSource(SCENARIOS)
  void ioErrorAtAnyStepLeavesTheOldStateOrTheNew(Scenario scenario) throws Exception {
    assertThat(scenario.trial().failEachStep(/* fullDisk= */ false)).isPositive();
  }

  @ParameterizedTest
  @MethodSource(SCENARIOS)
  void fullDiskAtAnyStepLeavesTheOldStateOrTheNew(Scenario scenario) throws Exception {
    assertThat(scenario.trial().failEachStep(/* fullDisk= */ true)).isPositive();
  }

  @Test
  void recoveryThatIsItselfInterruptedStillRollsForward() throws Exception {
    Trial trial =
        new Trial(
            machine -> {
              machine.stock();
              byte[] anchor = machine.disk().bytes(machine.anchorFile());
              put(machine.open(), its(1), "uno");
              machine.disk().put(machine.anchorFile(), anchor);
            },
            machine -> machine::open,
            Scenario::describe);
    assertThat(trial.before()).contains("1=uno").isEqualTo(trial.after());
    assertThat(trial.cutPower(20)).isPositive();
    assertThat(trial.failEachStep(/* fullDisk= */ false)).isPositive();
  }

  static List<Arguments> syncs() {
    Predicate<Path> storeDirectory = Machine.STORE::equals;
    Predicate<Path> anchorDirectory = Machine.ANCHOR::equals;
    Predicate<Path> parentDirectory = Machine.STORE.getParent()::equals;
    return List.of(
        arguments("the log", "add", endsWith("store.log")),
        arguments("the anchor", "add", endsWith(".anchor")),
        arguments("a new log", "compaction", endsWith(".log.psa-draft")),
        arguments("the store's directory", "compaction", storeDirectory),
        arguments("the anchor's directory", "create", anchorDirectory),
        arguments("a parent directory", "create", parentDirectory));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("syncs")
  void checkFailsWithoutTheSyncOf(String what, String name, Predicate<Path> skipped)
      throws Exception {
    Scenario scenario = Scenario.named(name);
    Trial trial =
        new Trial(
            machine -> {
              scenario.setUp().run(machine);
              machine.disk().skipSyncs(skipped);
            },
            scenario.operation(),
            scenario.observer());
    assertThatThrownBy(() -> trial.cutPower(20))
        .isInstanceOf(AssertionError.class)
        .hasMessageFindingMatch("reopening gave|nothing to finish");
  }
}
