package io.psa4j.testing;

import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.put;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.transaction.View;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Interrupts each of some scenarios at every step: by a power cut, a death and a failing disk. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Execution(ExecutionMode.CONCURRENT)
public abstract class CrashProof<M extends Machine> {
  protected abstract M on(SimulatedDisk disk);

  protected abstract List<Scenario<M>> scenarios();

  protected final Scenario<M> named(String name) {
    return scenarios().stream().filter(each -> each.name().equals(name)).findAny().orElseThrow();
  }

  protected final Trial<M> trial(Scenario<M> scenario) throws IOException, PsaException {
    return new Trial<>(this::on, scenario.setUp(), scenario.operation(), scenario.observer());
  }

  /** Cuts the power so many times at each step, and returns how many states it checked. */
  protected final int cutPowerInEach(int times) throws IOException, PsaException {
    int states = 0;
    for (Scenario<M> scenario : scenarios()) {
      Trial<M> trial = trial(scenario);
      assertThat(trial.after()).doesNotContain("refused").isNotEqualTo(trial.before());
      try {
        states += trial.cutPower(times);
      } catch (AssertionError e) {
        throw new AssertionError(scenario + ": " + e.getMessage(), e);
      }
    }
    return states;
  }

  /** A backup is not among them: the next process has no reason to finish one. */
  List<Scenario<M>> changesToTheStore() {
    return scenarios().stream().filter(s -> !s.name().startsWith("backup")).toList();
  }

  @ParameterizedTest
  @MethodSource("changesToTheStore")
  void powerCutWhileTheNextProcessRecoversAndWritesLosesNothing(Scenario<M> scenario)
      throws Exception {
    assertThat(trial(scenario).killThenCutPower(CrashProof::writeIfItOpens, 2)).isPositive();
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

  @ParameterizedTest
  @MethodSource("scenarios")
  void ioErrorAtAnyStepLeavesTheOldStateOrTheNew(Scenario<M> scenario) throws Exception {
    assertThat(trial(scenario).failEachStep(/* fullDisk= */ false)).isPositive();
  }

  @ParameterizedTest
  @MethodSource("scenarios")
  void fullDiskAtAnyStepLeavesTheOldStateOrTheNew(Scenario<M> scenario) throws Exception {
    assertThat(trial(scenario).failEachStep(/* fullDisk= */ true)).isPositive();
  }
}
