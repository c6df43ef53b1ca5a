package io.psa4j.internal.store;

import static io.psa4j.StoreFault.DAMAGED;
import static io.psa4j.StoreFault.NEWER_FORMAT;
import static io.psa4j.StoreFault.NOT_ANCHORED;
import static io.psa4j.StoreFault.OTHER_KIND;
import static io.psa4j.StoreFault.ROLLED_BACK;
import static io.psa4j.StoreFault.SUPERSEDED;
import static io.psa4j.StoreFault.VANISHED;
import static io.psa4j.StoreFault.WRONG_PASSWORD;
import static io.psa4j.testing.Bytes.HEADER;
import static io.psa4j.testing.Bytes.PREAMBLE;
import static io.psa4j.testing.Bytes.edit;
import static io.psa4j.testing.Bytes.flip;
import static io.psa4j.testing.Machine.LOG;
import static io.psa4j.testing.Machine.OTHER_ROOT;
import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.put;
import static io.psa4j.testing.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.testing.Machine;
import io.psa4j.testing.Tampering;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Changes to the files of a live store, made while nobody writes. */
class TamperTest extends Tampering<Machine> {
  @Override
  protected Machine stocked() throws PsaException {
    return Machine.stocked();
  }

  @Test
  void changedByteOfTheLogIsDamageUnlessItWasErased() throws Exception {
    RootChanges.changeRoot(machine.open(), -1, ROOT);
    // Erased: the first root record.
    assertThat(changeEveryByte(LOG))
        .containsOnlyKeys("DAMAGED", UNHARMED)
        .containsEntry(UNHARMED, 81);
  }

  @Test
  void changedByteOfTheAnchorChangesNothingThatIsRead() {
    assertThat(changeEveryByte(machine.anchorFile())).containsOnlyKeys(UNHARMED);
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
    }
    for (Machine older : past.values()) {
      assertThat(outcome(LOG, older.disk().bytes(LOG))).isEqualTo("ROLLED_BACK");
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

    machine.opener().replace(ROOT, List.of(), /* overwrite= */ true);
    assertRefused(machine, SUPERSEDED, () -> put(store, its(3), "three"));
  }

  @Test
  void oldPasswordDoesNotOpenWhenItsRecordIsPutBack() throws Exception {
    byte[] older = machine.disk().bytes(LOG);
    RootChanges.changeRoot(machine.open(), -1, OTHER_ROOT);
    machine.disk().put(LOG, ByteBuffer.wrap(machine.disk().bytes(LOG)).put(older).array());
    assertRefused(machine, WRONG_PASSWORD, machine::open);
  }

  @Test
  void deletedStoreHasVanishedAndIsNotCreatedAgain() throws Exception {
    SealedStore store = machine.open();

    machine.disk().put(LOG, null);
    assertRefused(machine, VANISHED, () -> LiveStores.openOrCreate(machine.wiring(), ROOT))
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
    assertRefused(machine, WRONG_PASSWORD, () -> machine.opener().open(OTHER_ROOT));
  }
}
