package io.psa4j.internal.ps;

import static io.psa4j.testing.Machine.BACKUP;
import static io.psa4j.testing.Machine.LOG;
import static io.psa4j.testing.Machine.OTHER_ROOT;
import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.put;
import static io.psa4j.testing.Machine.remove;
import static io.psa4j.testing.ProtectedMachine.ps;
import static io.psa4j.testing.Refusals.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.store.RootChanges;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.testing.Machine;
import io.psa4j.testing.ProtectedMachine;
import io.psa4j.testing.Warnings;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What the store writes, and what it leaves on the disk. */
class FootprintTest {
  private ProtectedMachine machine;

  @BeforeEach
  void stock() throws Exception {
    machine = ProtectedMachine.stocked();
  }

  private List<ObjectName> decryptable() throws PsaException {
    return machine.copy().backups().salvage(ROOT, BACKUP, ROOT);
  }

  @Test
  void removedObjectCannotBeDecryptedWithThePassword() throws Exception {
    put(machine.open(), its(1), "a second version");
    assertThat(decryptable()).contains(its(1), ps(7));
    remove(machine.open(), its(1));
    remove(machine.openProtected(), ps(7));
    assertThat(decryptable()).contains(its(2)).doesNotContain(its(1), ps(7));
  }

  @Test
  void removalThatOnlyAppendedLeavesTheObjectDecryptableUntilTheNextOpening() throws Exception {
    byte[] before = machine.disk().bytes(LOG);
    remove(machine.open(), its(1));
    byte[] unerased = machine.disk().bytes(LOG);
    System.arraycopy(before, 0, unerased, 0, before.length);
    machine.disk().put(LOG, unerased);
    assertThat(decryptable()).contains(its(1));
    assertThat(machine.contents()).doesNotContainKey(1L);
    assertThat(decryptable()).doesNotContain(its(1));
  }

  @Test
  void removalDeletesTheDraftOfAnInterruptedCompaction() throws Exception {
    Path draft = DurableFiles.draftOf(LOG);
    machine.disk().put(draft, machine.disk().bytes(LOG));
    remove(machine.open(), its(1));
    assertThat(machine.disk().exists(draft)).isFalse();
  }

  @Test
  void rootChangeErasesTheOldWrappingAndRewritesNoObject() throws Exception {
    put(machine.open(), its(3), "x".repeat(10_000));
    long written = machine.disk().bytesWritten();
    RootChanges.changeRoot(machine.open(), -1, OTHER_ROOT);
    long overwrittenAndReplaced = 2L * machine.disk().bytes(Machine.SPARE).length;
    assertThat(machine.disk().bytesWritten() - written - overwrittenAndReplaced).isLessThan(1000);
    assertRefused(StoreFault.WRONG_PASSWORD, this::decryptable);
  }

  @Test
  void noNameValueOrEventIsReadableInAnyFile() throws Exception {
    long uid = 0x1122334455667788L;
    put(machine.open(), ObjectName.of(Space.ALIAS, -1, "my alias"), "my secret");
    put(machine.openProtected(), ps(uid), "my secret");
    machine.backups().write(machine.open(), BACKUP, ROOT);
    String files = String.join(" ", machine.disk().dump().values());
    assertThat(files).contains(hex("PSA4JITS"));
    assertThat(files)
        .doesNotContain(hex("my alias"), hex("my secret"), hex("SECURED"), Long.toHexString(uid));
  }

  private static String hex(String text) {
    return HexFormat.of().formatHex(text.getBytes(UTF_8));
  }

  @Test
  void openingAndReadingWriteNothing() throws Exception {
    int changes = machine.disk().changes();
    assertThat(machine.contents()).hasSize(3);
    assertThat(LiveStores.openOrCreate(machine.wiring(), ROOT).read(AuditLog::read)).hasSize(1);
    assertThat(Machine.objects(machine.openProtected(), Space.PROTECTED)).hasSize(1);
    assertThat(machine.disk().changes()).isEqualTo(changes);
  }

  @Test
  void readOnlyStoreReadsEvenAheadOfItsAnchorAndRefusesChanges() throws Exception {
    byte[] anchor = machine.disk().bytes(machine.anchorFile());
    put(machine.open(), its(3), "three");
    machine.disk().put(machine.anchorFile(), anchor);
    machine.disk().makeReadOnly(path -> true);
    assertThat(machine.contents()).containsOnlyKeys(1L, 2L, 3L, 7L);
    assertRefused(Status.STORAGE_FAILURE, () -> put(machine.open(), its(4), "four"))
        .contains("read-only");
    assertRefused(Status.STORAGE_FAILURE, () -> put(machine.openProtected(), ps(4), "four"))
        .contains("read-only");
  }

  @Test
  void addingAppendsAndCostsTheSameInALargeStore() throws Exception {
    SealedStore store = machine.open();
    List<Long> small = costOfAdding(store, 3);
    store.change(
        transaction -> {
          for (int uid = 100; uid < 5000; uid++) {
            transaction.put(its(uid), new byte[20]);
          }
        });
    byte[] before = machine.disk().bytes(LOG);
    assertThat(costOfAdding(store, 5)).isEqualTo(small);
    assertThat(Arrays.mismatch(before, machine.disk().bytes(LOG))).isEqualTo(before.length);
  }

  /** Returns the operations and the bytes written for one more object, once the store is warm. */
  private List<Long> costOfAdding(SealedStore store, long uid) throws PsaException {
    put(store, its(uid), "value");
    long steps = machine.disk().steps();
    long bytes = machine.disk().bytesWritten();
    put(store, its(uid + 1), "value");
    return List.of(machine.disk().steps() - steps, machine.disk().bytesWritten() - bytes);
  }

  @Test
  void compactionThatFindsNoRoomWarnsAndIsTriedAgainLater() throws Exception {
    SealedStore store = machine.open();
    put(store, its(1), "x".repeat(70_000));
    // Nothing can be created in the directory, but the log itself can grow.
    machine.disk().makeReadOnly(Machine.STORE::equals);
    try (Warnings warnings = new Warnings()) {
      put(store, its(1), "small");
      put(store, its(1), "smaller");
      assertThat(warnings.messages()).singleElement().asString().contains("Could not compact");
    }
    machine.disk().makeReadOnly(path -> false);
    put(store, its(1), "x".repeat(70_000));
    put(store, its(1), "smallest");
    assertThat(machine.disk().bytes(LOG)).hasSizeLessThan(2000);
    assertThat(machine.contents()).containsEntry(1L, "smallest").hasSize(3);
  }
}
