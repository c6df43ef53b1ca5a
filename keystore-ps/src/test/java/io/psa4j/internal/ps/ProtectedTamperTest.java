package io.psa4j.internal.ps;

import static io.psa4j.StoreFault.DAMAGED;
import static io.psa4j.StoreFault.OTHER_KIND;
import static io.psa4j.StoreFault.SUPERSEDED;
import static io.psa4j.StoreFault.TRUNCATED;
import static io.psa4j.StoreFault.VANISHED;
import static io.psa4j.testing.Bytes.HEADER;
import static io.psa4j.testing.Bytes.PREAMBLE;
import static io.psa4j.testing.Bytes.edit;
import static io.psa4j.testing.Bytes.flip;
import static io.psa4j.testing.Machine.BACKUP;
import static io.psa4j.testing.Machine.LOG;
import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.put;
import static io.psa4j.testing.ProtectedMachine.ps;
import static io.psa4j.testing.Refusals.assertRefused;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.internal.store.RootChanges;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.testing.Machine;
import io.psa4j.testing.ProtectedMachine;
import io.psa4j.testing.Tampering;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** Changes to the files of Protected Storage and to backups. */
class ProtectedTamperTest extends Tampering<ProtectedMachine> {
  @Override
  protected ProtectedMachine stocked() throws PsaException {
    return ProtectedMachine.stocked();
  }

  @Test
  void changedByteOfProtectedStorageIsDamage() {
    assertThat(changeEveryByte(machine.protectedLog())).containsOnlyKeys("DAMAGED");
  }

  @Test
  void logCutInsideACommitIsTruncatedAndBetweenTwoIsRolledBack() {
    byte[] log = machine.disk().bytes(machine.protectedLog());
    int firstCommitEnd = PREAMBLE + HEADER + 81 + 32 + 32;
    for (int length = 0; length < log.length; length++) {
      assertThat(outcome(machine.protectedLog(), Arrays.copyOf(log, length)))
          .as("length %s", length)
          .isEqualTo(length == firstCommitEnd ? "ROLLED_BACK" : "TRUNCATED");
    }
  }

  @Test
  void backupIsNotTakenForALiveStoreEvenUnderItsMagicNumber() throws Exception {
    machine.backups().write(machine.open(), BACKUP, ROOT);
    byte[] backup = machine.disk().bytes(BACKUP);
    machine.disk().put(LOG, backup);
    assertRefused(machine, OTHER_KIND, machine::open).contains("it is a backup", "psa restore");
    machine.disk().put(LOG, edit(backup, 0, PREAMBLE, b -> b.put("PSA4JITS".getBytes(US_ASCII))));
    assertRefused(machine, DAMAGED, machine::open);
  }

  @Test
  void backupWithAnyByteChangedOrCutToAnyLengthRestoresNothing() throws Exception {
    machine.backups().write(machine.open(), BACKUP, ROOT);
    byte[] backup = machine.disk().bytes(BACKUP);
    Backups backups = machine.backups();
    for (int at = 0; at < backup.length; at++) {
      machine.disk().put(BACKUP, flip(backup, at));
      assertRefused(machine, DAMAGED, () -> backups.restore(BACKUP, ROOT, ROOT, true));
      machine.disk().put(BACKUP, Arrays.copyOf(backup, at));
      assertRefused(machine, TRUNCATED, () -> backups.restore(BACKUP, ROOT, ROOT, true));
    }
  }

  @Test
  void changedByteOfTheLogIsDamageUnlessItWasErased() throws Exception {
    RootChanges.changeRoot(machine.open(), -1, ROOT);
    // Erased: the first root record, and the seeds of two earlier heads of Protected Storage.
    assertThat(changeEveryByte(LOG))
        .containsOnlyKeys("DAMAGED", UNHARMED)
        .containsEntry(UNHARMED, 81 + 2 * 32);
  }

  @Test
  void everyEarlierGenerationIsRolledBackAcrossCompactions() throws Exception {
    Map<Integer, Machine> past = new TreeMap<>();
    for (int i = 0; i < 12; i++) {
      past.put(i, machine.copy());
      put(machine.open(), its(1), "x".repeat(20_000));
      put(machine.openProtected(), ps(7), "x".repeat(20_000));
    }
    for (Machine older : past.values()) {
      for (Path file : List.of(LOG, machine.protectedLog())) {
        assertThat(outcome(file, older.disk().bytes(file))).isEqualTo("ROLLED_BACK");
      }
    }
  }

  @Test
  void logOfAnotherStoreWithTheSamePasswordIsDamage() throws Exception {
    ProtectedMachine other = stocked();
    assertThat(outcome(machine.protectedLog(), other.disk().bytes(other.protectedLog())))
        .isEqualTo("DAMAGED");
  }

  @Test
  void openStorageNoticesThatTheLiveStoreWasReplaced() throws Exception {
    SealedStore second = machine.openProtected();
    machine.opener().replace(ROOT, List.of(), /* overwrite= */ true);
    assertRefused(machine, SUPERSEDED, () -> put(second, ps(3), "three"));
  }

  @Test
  void deletedLogHasVanishedAndIsNotCreatedAgain() {
    machine.disk().put(machine.protectedLog(), null);
    assertRefused(machine, VANISHED, machine::openProtected).contains("--afresh --protected");
  }
}
