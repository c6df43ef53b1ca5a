package io.psa4j.internal.file;

import static io.psa4j.StoreFault.DAMAGED;
import static io.psa4j.StoreFault.NOT_ANCHORED;
import static io.psa4j.StoreFault.OTHER_KIND;
import static io.psa4j.StoreFault.ROLLED_BACK;
import static io.psa4j.StoreFault.WRONG_PASSWORD;
import static io.psa4j.internal.file.KeyFile.PATH;
import static io.psa4j.internal.file.KeyFile.contents;
import static io.psa4j.testing.Bytes.flip;
import static io.psa4j.testing.Machine.OTHER_ROOT;
import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Refusals.assertRefused;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.internal.store.repair.StoreRepair.Adoption;
import io.psa4j.testing.Machine;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FileRepairTest {
  private final Machine machine = new Machine();
  private KeyFile file;
  private byte[] older;
  private byte[] latest;
  private UUID id;

  @BeforeEach
  void saveTwice() throws Exception {
    file = KeyFile.tracked(machine);
    older = file.bytes();
    file.add(2, "two");
    latest = file.bytes();
    id = file.repair().idOf(PATH);
  }

  private Optional<Path> recoverFrom(byte[] remains) throws Exception {
    machine.disk().put(PATH, remains);
    List<FileRepair.Candidate> candidates = file.candidates();
    assertThat(candidates).hasSize(1);
    Optional<Path> aside = file.repair().recover(PATH, candidates.get(0));
    assertThat(file.bytes()).isEqualTo(latest);
    return aside;
  }

  @Test
  void fileThatIsMissingOrCutToAnyLengthComesBack() throws Exception {
    assertThat(recoverFrom(null)).isEmpty();
    for (int length = 0; length <= latest.length; length++) {
      assertThat(recoverFrom(Arrays.copyOf(latest, length))).isEmpty();
    }
  }

  @Test
  void otherFormerBytesAreKeptAside() throws Exception {
    for (byte[] former : List.of(older, new byte[300], flip(latest, 2), flip(latest, 15))) {
      assertThat(machine.disk().bytes(recoverFrom(former).orElseThrow())).isEqualTo(former);
    }
  }

  @Test
  void copyIsFoundWithoutItsAnchorRecord() throws Exception {
    machine.disk().put(machine.anchorFile(), null);
    assertThat(recoverFrom(new byte[0])).isEmpty();
  }

  @Test
  void emptyFileHasEveryCopyThatThePasswordOpensAsACandidate() throws Exception {
    UUID second = file.load(KeyFile.image(ROOT, "second")).head().orElseThrow().store();
    Path third = PATH.resolveSibling("third");
    machine.disk().put(third, KeyFile.image(OTHER_ROOT, "third"));
    new FileAdoption(file.tracker(), third, OTHER_ROOT).adopt(/* acceptOlder= */ false);
    machine.disk().put(PATH, new byte[0]);
    assertThat(file.candidates())
        .extracting(candidate -> candidate.head().store())
        .containsExactlyInAnyOrder(id, second);
    assertThat(file.repair().candidates(PATH, second, ROOT)).hasSize(1);
    assertThat(recoverFrom(Arrays.copyOf(latest, 20))).isEmpty();
  }

  @Test
  void wrongPasswordAndDamagedCopyEachSaySo() {
    assertRefused(machine, WRONG_PASSWORD, () -> file.repair().candidates(PATH, null, OTHER_ROOT));
    machine.disk().put(file.tracker().copies.latest(id), flip(latest, 200));
    assertRefused(machine, DAMAGED, file::candidates);
  }

  @Test
  void fileOfAnotherKindIsRecoveredOnlyWhenTheCopyIsNamed() throws Exception {
    machine.disk().put(PATH, "somebody's notes".getBytes(US_ASCII));
    assertRefused(machine, OTHER_KIND, file::candidates);
    assertThat(file.repair().candidates(PATH, id, ROOT)).hasSize(1);
  }

  @Test
  void acceptedOlderCopyBecomesAFileOfItsOwnAndTheLatestStaysValid() throws Exception {
    assertThat(file.adopt(true)).isEqualTo(Adoption.NOTHING);
    machine.disk().put(PATH, older);
    assertRefused(machine, ROLLED_BACK, () -> file.adopt(false));
    assertThat(file.adopt(true)).isEqualTo(Adoption.ACCEPTED_OLDER);
    assertThat(file.repair().idOf(PATH)).isNotEqualTo(id);
    assertThat(contents(file.load())).hasSize(1);
    assertThat(contents(file.load(latest))).hasSize(2);
  }

  @Test
  void damagedAnchorRecordIsReplacedByAdopting() throws Exception {
    machine.disk().put(machine.anchorFile(), new byte[7]);
    assertRefused(machine, NOT_ANCHORED, file::load);
    assertThat(file.adopt(false)).isEqualTo(Adoption.ANCHORED);
    assertThat(contents(file.load())).hasSize(2);
  }
}
