package io.psa4j.internal.store;

import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.put;
import static io.psa4j.testing.SimulatedDisk.endsWith;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.testing.CrashProof;
import io.psa4j.testing.Machine;
import io.psa4j.testing.Scenario;
import io.psa4j.testing.SimulatedDisk;
import io.psa4j.testing.Trial;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class CrashTest extends CrashProof<Machine> {

  @Override
  protected Machine on(SimulatedDisk disk) {
    return new Machine(disk);
  }

  @Override
  protected List<Scenario<Machine>> scenarios() {
    return Scenario.ofTheEngine(Machine::new);
  }

  @Test
  void powerCutAtAnyStepLeavesTheOldStateOrTheNew() throws Exception {
    assertThat(cutPowerInEach(72)).isGreaterThanOrEqualTo(10_000);
  }

  @Test
  void creatingAfterACreatorDiedSurvivesAPowerCut() throws Exception {
    Trial<Machine> trial = trial(named("create"));
    assertThat(trial.killThenCutPower(m -> LiveStores.openOrCreate(m.wiring(), ROOT), 6))
        .isPositive();
  }

  @Test
  void recoveryThatIsItselfInterruptedStillRollsForward() throws Exception {
    Trial<Machine> trial =
        new Trial<>(
            Machine::new,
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
    Scenario<Machine> scenario = named(name);
    Trial<Machine> trial =
        new Trial<>(
            Machine::new,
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

  /** A writer may come to a log whose last commit is neither synced, erased after nor anchored. */
  @ParameterizedTest
  @MethodSource("scenarios")
  void powerCutWhileTheNextWriterBuildsOnAnUnfinishedCommitLosesNothing(Scenario<Machine> scenario)
      throws Exception {
    assertThat(trial(scenario).killThenCutPower(CrashTest::writeWithoutFinishingFirst, 4))
        .isPositive();
  }

  private static void writeWithoutFinishingFirst(Machine machine) throws PsaException {
    SealedStore live;
    machine.disk().makeReadOnly(path -> true);
    try {
      live = Scenario.openWithEitherRoot(machine);
    } catch (PsaException refusedAsBefore) {
      return;
    } finally {
      machine.disk().makeReadOnly(path -> false);
    }
    live.change(
        transaction -> {
          if (transaction.lifecycle() != Lifecycle.DECOMMISSIONED) {
            transaction.put(its(99), new byte[] {'s'});
            transaction.remove(its(2));
          }
        });
  }
}
