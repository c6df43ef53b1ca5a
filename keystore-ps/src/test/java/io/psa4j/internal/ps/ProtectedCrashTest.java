package io.psa4j.internal.ps;

import static io.psa4j.testing.Machine.BACKUP;
import static io.psa4j.testing.Machine.OTHER_ROOT;
import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.put;
import static io.psa4j.testing.Machine.remove;
import static io.psa4j.testing.ProtectedMachine.ps;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.testing.CrashProof;
import io.psa4j.testing.Machine;
import io.psa4j.testing.ProtectedMachine;
import io.psa4j.testing.Scenario;
import io.psa4j.testing.SimulatedDisk;
import io.psa4j.testing.Trial;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The crash proof of Protected Storage and of backups. */
class ProtectedCrashTest extends CrashProof<ProtectedMachine> {
  /**
   * The engine's own scenarios that touch Protected Storage's key or anchor, or come before a
   * restore.
   */
  private static final Set<String> ALSO_HERE =
      Set.of("add", "compaction", "root change", "decommission", "accept an older copy");

  @Override
  protected ProtectedMachine on(SimulatedDisk disk) {
    return new ProtectedMachine(disk);
  }

  @Override
  protected List<Scenario<ProtectedMachine>> scenarios() {
    return Stream.concat(
            Scenario.ofTheEngine(this::on).stream().filter(each -> ALSO_HERE.contains(each.name())),
            ownScenarios().stream())
        .toList();
  }

  private static List<Scenario<ProtectedMachine>> ownScenarios() {
    return List.of(
        new Scenario<ProtectedMachine>(
            "first protected write",
            m -> LiveStores.openOrCreate(m.wiring(), ROOT).close(),
            m -> () -> put(m.openProtected(), ps(7), "seven")),
        new Scenario<ProtectedMachine>(
            "protected overwrite", Machine::stock, second(s -> put(s, ps(7), "sept"))),
        new Scenario<ProtectedMachine>(
            "protected remove", Machine::stock, second(s -> remove(s, ps(7)))),
        new Scenario<ProtectedMachine>(
            "protected compaction",
            m -> {
              m.stock();
              put(m.openProtected(), ps(7), Scenario.LARGE);
            },
            second(s -> put(s, ps(7), "small"))),
        new Scenario<ProtectedMachine>(
            "restore into a vacant place",
            ProtectedCrashTest::bringBackup,
            m -> () -> m.backups().restore(BACKUP, ROOT, ROOT, false)),
        new Scenario<ProtectedMachine>(
            "restore over a store",
            m -> {
              m.stock();
              bringBackup(m);
            },
            m -> () -> m.backups().restore(BACKUP, ROOT, OTHER_ROOT, true)),
        new Scenario<ProtectedMachine>(
            "restore over a store without its anchor",
            m -> {
              Scenario.loseAnchor(m);
              bringBackup(m);
            },
            m -> () -> m.backups().restore(BACKUP, ROOT, ROOT, true)),
        new Scenario<ProtectedMachine>(
            "backup over an earlier one",
            m -> {
              m.stock();
              bringBackup(m);
            },
            m -> () -> m.backups().write(m.open(), BACKUP, ROOT),
            m -> Scenario.describe(m) + ", backup of " + m.backups().verify(BACKUP, ROOT).size()));
  }

  private static Trial.Operation<ProtectedMachine> second(Scenario.OnStore action) {
    return machine -> {
      SealedStore store = machine.openProtected();
      return () -> action.run(store);
    };
  }

  private static void bringBackup(Machine machine) throws PsaException {
    ProtectedMachine other = ProtectedMachine.stocked();
    put(other.open(), its(4), "from the backup");
    other.backups().write(other.open(), BACKUP, ROOT);
    machine.disk().put(BACKUP, other.disk().bytes(BACKUP));
  }

  @Test
  void powerCutAtAnyStepLeavesTheOldStateOrTheNew() throws Exception {
    assertThat(cutPowerInEach(36)).isGreaterThanOrEqualTo(7_000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"add", "compaction"})
  void restoringAfterAWriterDiedSurvivesAPowerCut(String name) throws Exception {
    Scenario<ProtectedMachine> scenario = named(name);
    Trial<ProtectedMachine> trial =
        new Trial<>(
            this::on,
            machine -> {
              scenario.setUp().run(machine);
              bringBackup(machine);
            },
            scenario.operation(),
            scenario.observer());
    assertThat(trial.killThenCutPower(m -> m.backups().restore(BACKUP, ROOT, ROOT, true), 2))
        .isPositive();
  }
}
