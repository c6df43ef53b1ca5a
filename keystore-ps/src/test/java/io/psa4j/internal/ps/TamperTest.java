package io.psa4j.internal.ps;

import static io.psa4j.StoreFault.DAMAGED;
import static io.psa4j.StoreFault.NEWER_FORMAT;
import static io.psa4j.StoreFault.NOT_ANCHORED;
import static io.psa4j.StoreFault.OTHER_KIND;
import static io.psa4j.StoreFault.ROLLED_BACK;
import static io.psa4j.StoreFault.SUPERSEDED;
import static io.psa4j.StoreFault.TRUNCATED;
import static io.psa4j.StoreFault.VANISHED;
import static io.psa4j.StoreFault.WRONG_PASSWORD;
import static io.psa4j.testing.Bytes.HEADER;
import static io.psa4j.testing.Bytes.PREAMBLE;
import static io.psa4j.testing.Bytes.edit;
import static io.psa4j.testing.Bytes.flip;
import static io.psa4j.testing.Machine.BACKUP;
import static io.psa4j.testing.Machine.LOG;
import static io.psa4j.testing.Machine.OTHER_ROOT;
import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.ps;
import static io.psa4j.testing.Machine.put;
import static io.psa4j.testing.Refusals.assertRefused;
import static io.psa4j.testing.Refusals.wordsFor;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.internal.store.LiveStores;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.Space;
import io.psa4j.testing.Machine;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Changes to the files of a live store, made while nobody writes. */
class TamperTest {
  private static final String UNHARMED = "unharmed";

  private Machine machine;
  private Map<Long, String> contents;

  @BeforeEach
  void stock() throws Exception {
    machine = Machine.stocked();
    contents = machine.contents();
  }

  /** Returns the fault that a changed file causes, having checked the message and the files. */
  private String outcome(Path file, byte[] bytes) {
    Machine changed = machine.copy();
    changed.disk().put(file, bytes);
    try {
      assertThat(changed.contents()).isEqualTo(contents);
      return UNHARMED;
    } catch (PsaException e) {
      assertThat(e).hasMessageContaining(wordsFor(e.fault().orElseThrow()));
      assertThat(changed.disk().changes()).isZero();
      return e.fault().orElseThrow().name();
    }
  }

  private Map<String, Integer> changeEveryByte(Path file) {
    byte[] bytes = machine.disk().bytes(file);
    Map<String, Integer> outcomes = new TreeMap<>();
    for (int at = 0; at < bytes.length; at++) {
      outcomes.merge(outcome(file, flip(bytes, at)), 1, Integer::sum);
    }
    return outcomes;
  }

  @Test
  void changedByteOfTheLogIsDamageUnlessItWasErased() throws Exception {
    LiveStores.changeRoot(machine.open(), -1, ROOT);
    // Erased: the first root record, and the seeds of two earlier heads of Protected Storage.
    assertThat(changeEveryByte(LOG))
        .containsOnlyKeys("DAMAGED", UNHARMED)
        .containsEntry(UNHARMED, 81 + 2 * 32);
  }

  @Test
  void changedByteOfProtectedStorageIsDamage() {
    assertThat(changeEveryByte(machine.protectedLog())).containsOnlyKeys("DAMAGED");
  }

  @Test
  void changedByteOfTheAnchorChangesNothingThatIsRead() {
    assertThat(changeEveryByte(machine.anchorFile())).containsOnlyKeys(UNHARMED);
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
  void liveLogCutToAnyLengthIsRefused() throws Exception {
    byte[] log = machine.disk().bytes(LOG);
    Map<String, Integer> outcomes = new TreeMap<>();
    for (int length = 0; length < log.length; length++) {
      outcomes.merge(outcome(LOG, Arrays.copyOf(log, length)), 1, Integer::sum);
    }
    int commits = (int) (long) machine.open().read(view -> view.head().generation());
    assertThat(outcomes)
        .containsOnlyKeys("TRUNCATED", "ROLLED_BACK")
        .containsEntry("ROLLED_BACK", commits - 1);
  }

  @Test
  void bytesAfterTheLastCommitChangeNothingThatIsRead() {
    byte[] log = machine.disk().bytes(LOG);
    assertThat(outcome(LOG, Arrays.copyOf(log, log.length + 300))).isEqualTo(UNHARMED);
  }

  @Test
  void repeatedCommitIsDamage() throws Exception {
    int start = machine.disk().bytes(LOG).length;
    put(machine.open(), its(3), "three");
    byte[] log = machine.disk().bytes(LOG);
    ByteBuffer twice = ByteBuffer.allocate(2 * log.length - start);
    assertThat(outcome(LOG, twice.put(log).put(log, start, log.length - start).array()))
        .isEqualTo("DAMAGED");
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
  void forkIsRolledBackAtTheSameGenerationAndBeyond() throws Exception {
    Machine fork = machine.copy();
    put(machine.open(), its(3), "ours");
    for (int i = 0; i < 3; i++) {
      put(fork.open(), its(3), "theirs");
      assertThat(outcome(LOG, fork.disk().bytes(LOG))).isEqualTo("ROLLED_BACK");
    }
  }

  @Test
  void filesOfAnotherStoreWithTheSamePasswordAreRefused() throws Exception {
    Machine other = Machine.stocked();
    for (int i = 0; i < 3; i++) {
      put(other.open(), its(1), "x".repeat(70_000 * (i % 2)));
      assertThat(outcome(LOG, other.disk().bytes(LOG))).isEqualTo("ROLLED_BACK");
    }
    assertThat(outcome(machine.anchorFile(), other.disk().bytes(other.anchorFile())))
        .isEqualTo("ROLLED_BACK");
    assertThat(outcome(machine.protectedLog(), other.disk().bytes(other.protectedLog())))
        .isEqualTo("DAMAGED");
  }

  @Test
  void openStoreNoticesARollbackEvenOfItsAnchor() throws Exception {
    Machine older = machine.copy();
    SealedStore store = machine.open();
    put(store, its(3), "three");
    for (Path file : List.of(LOG, machine.anchorFile())) {
      machine.disk().put(file, older.disk().bytes(file));
      assertRefused(machine, ROLLED_BACK, () -> put(store, its(4), "four"));
    }
  }

  @Test
  void openStoreNeverReturnsChangedBytes() throws Exception {
    byte[] log = machine.disk().bytes(LOG);
    SealedStore store = machine.open();
    machine.disk().put(LOG, flip(log, log.length - 40));
    assertRefused(machine, DAMAGED, () -> Machine.objects(store, Space.ITS));
    machine.disk().put(LOG, flip(log, PREAMBLE + 3));
    assertRefused(
        machine,
        DAMAGED,
        () ->
            store.read(
                view -> {
                  view.verify();
                  return true;
                }));
  }

  @Test
  void openStoreNoticesThatItWasReplaced() throws Exception {
    SealedStore store = machine.open();
    SealedStore second = machine.openProtected();
    machine.site().replace(ROOT, List.of(), /* overwrite= */ true);
    assertRefused(machine, SUPERSEDED, () -> put(store, its(3), "three"));
    assertRefused(machine, SUPERSEDED, () -> put(second, ps(3), "three"));
  }

  @Test
  void oldPasswordDoesNotOpenWhenItsRecordIsPutBack() throws Exception {
    byte[] older = machine.disk().bytes(LOG);
    LiveStores.changeRoot(machine.open(), -1, OTHER_ROOT);
    machine.disk().put(LOG, ByteBuffer.wrap(machine.disk().bytes(LOG)).put(older).array());
    assertRefused(machine, WRONG_PASSWORD, machine::open);
  }

  @Test
  void deletedStoreHasVanishedAndIsNotCreatedAgain() throws Exception {
    SealedStore store = machine.open();
    machine.disk().put(machine.protectedLog(), null);
    assertRefused(machine, VANISHED, machine::openProtected).contains("--afresh --protected");
    machine.disk().put(LOG, null);
    assertRefused(machine, VANISHED, () -> LiveStores.openOrCreate(machine.platform(), ROOT))
        .contains("psa restore");
    assertRefused(machine, VANISHED, () -> put(store, its(3), "three"));
  }

  @Test
  void deletedOrDamagedAnchorAsksForAdoption() {
    for (byte[] anchor : Arrays.asList(null, new byte[0], new byte[592])) {
      assertThat(outcome(machine.anchorFile(), anchor)).isEqualTo(NOT_ANCHORED.name());
    }
  }

  @Test
  void newerFormatOfTheLogOrTheAnchorAsksForAnUpgrade() {
    byte[] log = edit(machine.disk().bytes(LOG), 0, PREAMBLE, b -> b.putInt(8, 2));
    byte[] anchor = edit(machine.disk().bytes(machine.anchorFile()), 0, 80, b -> b.putInt(8, 2));
    assertThat(outcome(LOG, log)).isEqualTo(NEWER_FORMAT.name());
    assertThat(outcome(machine.anchorFile(), anchor)).isEqualTo(NEWER_FORMAT.name());
  }

  @ParameterizedTest
  @CsvSource({
    "feedfeed00000002, JKS",
    "cececece00000002, JCEKS",
    "30820a0b020103, PKCS12",
    "2d2d2d2d2d424547494e, PEM",
    "504b0304, another kind"
  })
  void fileOfAnotherKindIsNamed(String start, String name) {
    machine.disk().put(LOG, Arrays.copyOf(HexFormat.of().parseHex(start), 200));
    assertRefused(machine, OTHER_KIND, machine::open).contains(name);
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

  @ParameterizedTest
  @CsvSource({
    "40, 2147483647, DAMAGED",
    "40, -1, DAMAGED",
    "44, 2147483647, DAMAGED",
    "44, 8000000, TRUNCATED",
    "48, 2147483647, DAMAGED",
    "48, 1, TRUNCATED",
    "52, -1, TRUNCATED"
  })
  void oversizedLengthWithAValidChecksumIsRefused(int field, int value, String fault) {
    byte[] log = edit(machine.disk().bytes(LOG), PREAMBLE, HEADER, b -> b.putInt(field, value));
    assertThat(outcome(LOG, log)).isEqualTo(fault);
  }

  @Test
  void wrongPasswordSaysSo() {
    assertRefused(machine, WRONG_PASSWORD, () -> machine.site().open(OTHER_ROOT));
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
}
