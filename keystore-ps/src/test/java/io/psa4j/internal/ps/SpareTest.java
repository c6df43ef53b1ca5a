package io.psa4j.internal.ps;

import static io.psa4j.testing.Machine.BACKUP;
import static io.psa4j.testing.Machine.LOG;
import static io.psa4j.testing.Machine.OTHER_ROOT;
import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.SPARE;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.put;
import static io.psa4j.testing.ProtectedMachine.ps;
import static io.psa4j.testing.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.StoreFault;
import io.psa4j.internal.store.RootChanges;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.testing.Bytes;
import io.psa4j.testing.Machine;
import io.psa4j.testing.ProtectedMachine;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No one sector is needed for all the others. */
class SpareTest {
  private static final int OBJECT = 700;

  private ProtectedMachine machine;

  @BeforeEach
  void stock() throws Exception {
    machine = ProtectedMachine.stocked();
  }

  @ParameterizedTest
  @ValueSource(ints = {512, 4096})
  void damagedSectorOfAnyFileCostsOnlyTheObjectsInIt(int sector) throws Exception {
    SealedStore live = machine.open();
    SealedStore second = machine.openProtected();
    for (int i = 10; i < 22; i++) {
      put(live, its(i), "i".repeat(OBJECT));
      put(second, ps(100 + i), "p".repeat(OBJECT));
    }
    Map<Long, String> all = machine.contents();
    int mayBeHit = sector / OBJECT + 3;
    for (Path file :
        List.of(
            LOG, SPARE, machine.protectedLog(), machine.disk().find(Machine.PROTECTED, ".spare"))) {
      byte[] sound = machine.disk().bytes(file);
      for (int at = 0; at < sound.length; at += sector) {
        byte[] damaged = sound.clone();
        Arrays.fill(damaged, at, Math.min(at + sector, sound.length), (byte) 0);
        ProtectedMachine hit = machine.copy();
        hit.disk().put(file, damaged);
        hit.backups().salvage(ROOT, BACKUP, ROOT);
        hit.backups().restore(BACKUP, ROOT, ROOT, /* overwrite= */ true);
        assertThat(hit.contents())
            .as("%s at %s", file, at)
            .hasSizeGreaterThanOrEqualTo(all.size() - mayBeHit);
        assertThat(all).containsAllEntriesOf(hit.contents());
      }
    }
  }

  @Test
  void spareThatIsMissingOrDamagedIsWrittenAtTheNextOpening() throws Exception {
    byte[] sound = machine.disk().bytes(SPARE);
    for (byte[] remains : new byte[][] {null, new byte[0], Bytes.flip(sound, 200)}) {
      machine.disk().put(SPARE, remains);
      machine.open();
      assertThat(machine.disk().bytes(SPARE)).isEqualTo(sound);
    }
  }

  @Test
  void spareFollowsAChangeOfRootKey() throws Exception {
    RootChanges.changeRoot(machine.open(), -1, OTHER_ROOT);
    byte[] log = machine.disk().bytes(LOG);
    Arrays.fill(log, 0, Bytes.PREAMBLE, (byte) 0);
    machine.disk().put(LOG, log);
    assertRefused(StoreFault.WRONG_PASSWORD, () -> machine.backups().salvage(ROOT, BACKUP, ROOT));
    assertThat(machine.backups().salvage(OTHER_ROOT, BACKUP, ROOT)).contains(its(1), ps(7));
  }

  @Test
  void spareDoesNotKeepTheKeyOfProtectedStorageThatWasGivenUp() throws Exception {
    machine.protectedMedium(machine.open()).abandon();
    assertThat(machine.backups().salvage(ROOT, BACKUP, ROOT))
        .contains(its(1))
        .doesNotContain(ps(7));
  }
}
