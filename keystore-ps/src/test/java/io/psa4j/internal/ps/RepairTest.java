package io.psa4j.internal.ps;

import static io.psa4j.AuditEvent.Type.OLDER_COPY_ACCEPTED;
import static io.psa4j.AuditEvent.Type.STORE_ADOPTED;
import static io.psa4j.AuditEvent.Type.STORE_CREATED;
import static io.psa4j.AuditEvent.Type.STORE_RESTORED;
import static io.psa4j.StoreFault.DAMAGED;
import static io.psa4j.StoreFault.ROLLED_BACK;
import static io.psa4j.StoreFault.SUPERSEDED;
import static io.psa4j.StoreFault.WRONG_PASSWORD;
import static io.psa4j.testing.Bytes.HEADER;
import static io.psa4j.testing.Bytes.PREAMBLE;
import static io.psa4j.testing.Bytes.flip;
import static io.psa4j.testing.Machine.BACKUP;
import static io.psa4j.testing.Machine.LOG;
import static io.psa4j.testing.Machine.OTHER_ROOT;
import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.put;
import static io.psa4j.testing.ProtectedMachine.ps;
import static io.psa4j.testing.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.repair.StoreRepair.Adoption;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.testing.Machine;
import io.psa4j.testing.ProtectedMachine;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The deliberate ways back for a live store that is refused. */
class RepairTest {
  private static final Map<Long, String> STOCK = Map.of(1L, "one", 2L, "two", 7L, "seven");

  private ProtectedMachine machine;

  @BeforeEach
  void stock() throws Exception {
    machine = ProtectedMachine.stocked();
  }

  private Adoption adopt(boolean acceptOlder) throws PsaException {
    return LiveStores.adopt(machine.wiring(), ROOT, acceptOlder);
  }

  private static List<AuditEvent.Type> events(ProtectedMachine machine) throws PsaException {
    return machine.open().read(AuditLog::read).stream().map(AuditEvent::type).toList();
  }

  private ProtectedMachine restoredElsewhere() throws PsaException {
    ProtectedMachine other = new ProtectedMachine();
    other.disk().put(BACKUP, machine.disk().bytes(BACKUP));
    other.backups().restore(BACKUP, OTHER_ROOT, ROOT, /* overwrite= */ false);
    return other;
  }

  private Map<Long, String> salvaged() throws PsaException {
    machine.backups().salvage(ROOT, BACKUP, OTHER_ROOT);
    return restoredElsewhere().contents();
  }

  @Test
  void adoptingASoundStoreDoesNothing() throws Exception {
    int changes = machine.disk().changes();
    assertThat(adopt(true)).isEqualTo(Adoption.NOTHING);
    assertThat(machine.protectedMedium(machine.open()).acceptOlder()).isFalse();
    assertThat(machine.disk().changes()).isEqualTo(changes);
  }

  @Test
  void storeWithoutItsAnchorOpensOnceAdoptedWithItsPassword() throws Exception {
    machine.disk().put(machine.anchorFile(), null);
    assertRefused(
        machine, WRONG_PASSWORD, () -> LiveStores.adopt(machine.wiring(), OTHER_ROOT, false));
    assertThat(adopt(false)).isEqualTo(Adoption.ANCHORED);
    assertThat(machine.contents()).isEqualTo(STOCK);
    assertThat(events(machine)).containsExactly(STORE_CREATED, STORE_ADOPTED);
  }

  @Test
  void adoptingWithAReadOnlyAnchorChangesNothing() {
    machine.disk().put(machine.anchorFile(), null);
    machine.disk().makeReadOnly(path -> path.startsWith(Machine.ANCHOR));
    byte[] log = machine.disk().bytes(LOG);
    assertRefused(Status.STORAGE_FAILURE, () -> adopt(false)).contains("read-only");
    assertThat(machine.disk().bytes(LOG)).isEqualTo(log);
  }

  @Test
  void olderCopyIsAcceptedOnlyOnPurposeAndTheNewerThenIsNot() throws Exception {
    byte[] older = machine.disk().bytes(LOG);
    put(machine.open(), its(3), "three");
    put(machine.open(), its(4), "four");
    byte[] newer = machine.disk().bytes(LOG);
    machine.disk().put(LOG, older);
    assertRefused(machine, ROLLED_BACK, () -> adopt(false)).contains("--accept-older");
    assertThat(adopt(true)).isEqualTo(Adoption.ACCEPTED_OLDER);
    assertThat(machine.contents()).isEqualTo(STOCK);
    assertThat(events(machine)).containsExactly(STORE_CREATED, OLDER_COPY_ACCEPTED);
    machine.disk().put(LOG, newer);
    assertRefused(machine, ROLLED_BACK, machine::open);
  }

  @Test
  void acceptingGoesOnFromBeforeADamagedLastCommit() throws Exception {
    put(machine.open(), its(3), "three");
    byte[] log = machine.disk().bytes(LOG);
    machine.disk().put(LOG, flip(log, log.length - 1));
    assertRefused(machine, DAMAGED, () -> adopt(false));
    assertThat(adopt(true)).isEqualTo(Adoption.ACCEPTED_OLDER);
    assertThat(machine.contents()).isEqualTo(STOCK);
  }

  @Test
  void acceptingNeverDiscardsTheCommitsBehindADamagedOne() throws Exception {
    int start = machine.disk().bytes(LOG).length;
    put(machine.open(), its(3), "three");
    int end = machine.disk().bytes(LOG).length;
    put(machine.open(), its(4), "the only copy");
    byte[] log = machine.disk().bytes(LOG);
    for (int at = start; at < end; at++) {
      machine.disk().put(LOG, flip(log, at));
      assertRefused(machine, DAMAGED, () -> adopt(true)).contains("--salvage");
    }
  }

  @Test
  void olderProtectedStorageIsAcceptedOnPurpose() throws Exception {
    byte[] older = machine.disk().bytes(machine.protectedLog());
    put(machine.openProtected(), ps(8), "eight");
    machine.disk().put(machine.protectedLog(), older);
    assertThat(machine.protectedMedium(machine.open()).acceptOlder()).isTrue();
    assertThat(machine.contents()).isEqualTo(STOCK);
    assertThat(events(machine)).containsExactly(STORE_CREATED, OLDER_COPY_ACCEPTED);
  }

  @Test
  void abandonedProtectedStorageStartsEmptyAndLeavesTheLiveStore() throws Exception {
    SealedStore former = machine.openProtected();
    machine.protectedMedium(machine.open()).abandon();
    assertRefused(machine, SUPERSEDED, () -> put(former, ps(9), "nine"));
    put(machine.openProtected(), ps(8), "eight");
    assertThat(machine.contents()).isEqualTo(Map.of(1L, "one", 2L, "two", 8L, "eight"));
  }

  @Test
  void replacingNeedsConsentUnlessTheStoreIsGone() throws Exception {
    byte[] former = machine.disk().bytes(LOG);
    assertRefused(Status.ALREADY_EXISTS, () -> machine.opener().replace(ROOT, List.of(), false));
    machine.disk().put(LOG, null);
    machine.opener().replace(ROOT, List.of(), /* overwrite= */ false);
    assertThat(machine.contents()).isEmpty();
    machine.disk().put(LOG, former);
    assertRefused(machine, ROLLED_BACK, machine::open).contains("another store");
  }

  @Test
  void salvageAfterAnyChangedByteLosesAtMostOneObject() throws Exception {
    byte[] log = machine.disk().bytes(LOG);
    for (int at = 0; at < log.length; at++) {
      machine.disk().put(LOG, flip(log, at));
      Map<Long, String> saved = salvaged();
      assertThat(saved).as("byte %s", at).hasSizeGreaterThanOrEqualTo(2);
      assertThat(STOCK).containsAllEntriesOf(saved);
      assertThat(machine.disk().bytes(LOG)).isEqualTo(flip(log, at));
    }
  }

  @Test
  void salvageWithoutASpareTellsAWrongPasswordFromALostIdOrMasterKey() {
    byte[] log = machine.disk().bytes(LOG);
    machine.disk().put(Machine.SPARE, null);
    assertRefused(WRONG_PASSWORD, () -> machine.backups().salvage(OTHER_ROOT, BACKUP, ROOT));
    machine.disk().put(LOG, flip(flip(log, 13), 20));
    assertRefused(DAMAGED, this::salvaged).contains("its id is lost");
    machine.disk().put(LOG, flip(log, PREAMBLE + HEADER));
    assertRefused(DAMAGED, this::salvaged).contains("its wrapped master key is lost");
  }

  @Test
  void salvageKeepsTheLiveStoreWhenProtectedStorageIsLost() throws Exception {
    for (byte[] remains : new byte[][] {new byte[500], new byte[3], null}) {
      machine.disk().put(machine.protectedLog(), remains);
      assertThat(salvaged()).isEqualTo(Map.of(1L, "one", 2L, "two"));
    }
  }

  @Test
  void backupRestoresOnAnotherMachineUnderAnotherRoot() throws Exception {
    machine.backups().write(machine.open(), BACKUP, OTHER_ROOT);
    assertRefused(WRONG_PASSWORD, () -> machine.backups().verify(BACKUP, ROOT));
    ProtectedMachine other = restoredElsewhere();
    assertThat(other.contents()).isEqualTo(STOCK);
    assertThat(events(other)).containsExactly(STORE_CREATED, STORE_RESTORED);
  }

  @Test
  void backupAndRestoreOverwriteNothingUnasked() throws Exception {
    machine.backups().write(machine.open(), BACKUP, ROOT);
    Map<Path, String> files = machine.disk().dump();
    assertRefused(Status.ALREADY_EXISTS, () -> machine.backups().write(machine.open(), LOG, ROOT));
    assertRefused(
        Status.ALREADY_EXISTS, () -> machine.backups().restore(BACKUP, ROOT, ROOT, false));
    assertThat(machine.disk().dump()).isEqualTo(files);
  }

  @Test
  void salvageRefusesALaterFormat() {
    byte[] log = machine.disk().bytes(LOG);
    byte[] preamble = Arrays.copyOf(log, PREAMBLE);
    preamble[11] = 2;
    System.arraycopy(Encoding.withChecksum(preamble), 0, log, 0, PREAMBLE);
    machine.disk().put(LOG, log);
    assertRefused(machine, StoreFault.NEWER_FORMAT, this::salvaged);
  }
}
