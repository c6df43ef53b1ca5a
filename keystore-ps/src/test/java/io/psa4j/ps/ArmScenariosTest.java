package io.psa4j.ps;

import static io.psa4j.Status.ALREADY_EXISTS;
import static io.psa4j.Status.DOES_NOT_EXIST;
import static io.psa4j.Status.INSUFFICIENT_STORAGE;
import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.Status.NOT_PERMITTED;
import static io.psa4j.Status.NOT_SUPPORTED;
import static io.psa4j.its.StorageFlag.WRITE_ONCE;
import static io.psa4j.ps.Api.counting;
import static io.psa4j.testing.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.its.PsaStore;
import io.psa4j.its.SecureStorage;
import io.psa4j.its.StorageFlag;
import io.psa4j.its.StorageInfo;
import io.psa4j.testing.Folder;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The storage scenarios that Arm's psa-arch-tests lists, by their numbers there. */
class ArmScenariosTest {
  private static final Set<StorageFlag> NONE = Set.of();
  private static final byte[] EMPTY = {};

  @TempDir Path temp;
  private PsaStore store;

  @BeforeEach
  void open() throws Exception {
    store = Folder.open(Folder.settings(temp).with("psa.quota", "8K"));
  }

  @AfterEach
  void close() {
    store.close();
  }

  private static void assertAbsent(SecureStorage storage, long uid) {
    assertRefused(DOES_NOT_EXIST, () -> storage.get(uid));
    assertRefused(DOES_NOT_EXIST, () -> storage.info(uid));
    assertRefused(DOES_NOT_EXIST, () -> storage.remove(uid));
  }

  private static void assertHolds(
      SecureStorage storage, long uid, byte[] data, int capacity, Set<StorageFlag> flags)
      throws PsaException {
    assertThat(storage.get(uid)).isEqualTo(data);
    assertThat(storage.info(uid)).isEqualTo(new StorageInfo(capacity, data.length, flags));
  }

  @ParameterizedTest
  @EnumSource
  void s001UidThatWasNeverSetOrWasRemovedDoesNotExist(Api api) throws Exception {
    SecureStorage storage = api.on(store);
    assertAbsent(storage, 5);
    storage.set(5, counting(0, 16));
    storage.set(6, counting(1, 16));
    storage.remove(5);
    assertAbsent(storage, 5);
    assertAbsent(storage, 7);
    assertHolds(storage, 6, counting(1, 16), 16, NONE);
  }

  @ParameterizedTest
  @EnumSource
  void s002WriteOnceObjectIsNeitherChangedNorRemoved(Api api) throws Exception {
    SecureStorage storage = api.on(store);
    storage.set(1, counting(0, 8));
    storage.set(1, counting(1, 4), Set.of(WRITE_ONCE));
    storage.set(2, counting(1, 4), Set.of(WRITE_ONCE));
    for (long uid : new long[] {1, 2}) {
      assertRefused(NOT_PERMITTED, () -> storage.remove(uid));
      assertRefused(NOT_PERMITTED, () -> storage.set(uid, counting(2, 5), Set.of(WRITE_ONCE)));
      assertRefused(NOT_PERMITTED, () -> storage.set(uid, counting(2, 4)));
      assertHolds(storage, uid, counting(1, 4), 4, Set.of(WRITE_ONCE));
    }
  }

  @ParameterizedTest
  @EnumSource
  void s003FullStorageEmptiesAndTakesAsMuchAgain(Api api) throws Exception {
    SecureStorage storage = api.on(store);
    // Each object counts its 512 bytes and 91 more, so 13 fit in 8 KiB.
    for (int round = 0; round < 2; round++) {
      for (long uid = 1; uid <= 13; uid++) {
        storage.set(uid, new byte[512]);
      }
      assertRefused(INSUFFICIENT_STORAGE, () -> storage.set(14, new byte[512]))
          .contains("psa.quota");
      assertAbsent(storage, 14);
      for (long uid = 1; uid <= 13; uid++) {
        storage.remove(uid);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void s004ShorterValueLeavesNothingOfTheLonger(Api api) throws Exception {
    SecureStorage storage = api.on(store);
    storage.set(5, counting(0, 16));
    storage.set(5, counting(50, 8));
    assertThat(storage.get(5, 0, 16)).isEqualTo(counting(50, 8));
  }

  @ParameterizedTest
  @EnumSource
  void s005ObjectsOfAnyUidAndLengthComeBack(Api api) throws Exception {
    SecureStorage storage = api.on(store);
    int length = 1;
    for (long uid : new long[] {1, 4, 1L << 32, Long.MAX_VALUE, Long.MIN_VALUE, -1}) {
      storage.set(uid, counting(length, length));
      assertHolds(storage, uid, counting(length, length), length, NONE);
      storage.remove(uid);
      assertAbsent(storage, uid);
      length *= 5;
    }
  }

  /** Arm's test expects the flags asked for; the specification, the protection applied. */
  @ParameterizedTest
  @EnumSource
  void s006EveryFlagIsAcceptedAndInfoReportsTheProtectionApplied(Api api) throws Exception {
    SecureStorage storage = api.on(store);
    for (int mask = 0; mask < 8; mask++) {
      storage.set(mask + 1, counting(0, 4), StorageFlag.decode(mask));
      assertHolds(storage, mask + 1, counting(0, 4), 4, StorageFlag.decode(mask & 1));
    }
    for (int bit = 3; bit < 32; bit++) {
      int mask = 1 << bit;
      assertRefused(NOT_SUPPORTED, () -> StorageFlag.decode(mask));
    }
  }

  @ParameterizedTest
  @EnumSource
  void s007GetReturnsNoMoreThanIsAskedForOrStored(Api api) throws Exception {
    SecureStorage storage = api.on(store);
    storage.set(5, counting(0, 8));
    storage.set(5, counting(20, 16));
    assertThat(storage.get(5, 0, 8)).isEqualTo(counting(20, 8));
    storage.set(5, counting(40, 4));
    assertThat(storage.get(5, 0, 8)).isEqualTo(counting(40, 4));
  }

  @ParameterizedTest
  @EnumSource
  void s008OffsetUpToTheSizeReadsAndOnePastItIsInvalid(Api api) throws Exception {
    SecureStorage storage = api.on(store);
    storage.set(5, counting(0, 20));
    for (int offset = 0; offset <= 20; offset++) {
      int rest = 20 - offset;
      assertThat(storage.get(5, offset, rest)).isEqualTo(counting(offset, rest));
      assertThat(storage.get(5, offset, rest / 2)).isEqualTo(counting(offset, rest / 2));
      assertThat(storage.get(5, offset, Integer.MAX_VALUE)).isEqualTo(counting(offset, rest));
    }
    for (int offset : new int[] {21, Integer.MAX_VALUE, -1}) {
      assertRefused(INVALID_ARGUMENT, () -> storage.get(5, offset, 0));
    }
    assertRefused(INVALID_ARGUMENT, () -> storage.get(5, 0, -1));
  }

  @ParameterizedTest
  @EnumSource
  void s009EmptyObjectExists(Api api) throws Exception {
    SecureStorage storage = api.on(store);
    storage.set(5, EMPTY);
    assertHolds(storage, 5, EMPTY, 0, NONE);
    storage.remove(5);
    assertAbsent(storage, 5);
    storage.set(5, EMPTY);
    storage.set(5, counting(0, 16));
    assertHolds(storage, 5, counting(0, 16), 16, NONE);
  }

  @ParameterizedTest
  @EnumSource
  void s010UidZeroIsInvalid(Api api) throws Exception {
    SecureStorage storage = api.on(store);
    assertRefused(INVALID_ARGUMENT, () -> storage.set(0, EMPTY));
    assertRefused(INVALID_ARGUMENT, () -> storage.get(0));
    assertRefused(INVALID_ARGUMENT, () -> storage.info(0));
    assertRefused(INVALID_ARGUMENT, () -> storage.remove(0));
  }

  @Test
  void s011SetExtendedNeedsAnObjectAndCreateNeedsNone() throws Exception {
    ProtectedStorage storage = ProtectedStorage.open(store);
    assertRefused(DOES_NOT_EXIST, () -> storage.setExtended(5, 0, counting(0, 16)));
    storage.set(5, counting(0, 16));
    assertRefused(ALREADY_EXISTS, () -> storage.create(5, 8, NONE));
    assertRefused(NOT_SUPPORTED, () -> storage.create(5, 16, Set.of(WRITE_ONCE)));
    assertHolds(storage, 5, counting(0, 16), 16, NONE);
    storage.remove(5);
    storage.create(5, 8, NONE);
    assertRefused(ALREADY_EXISTS, () -> storage.create(5, 16, NONE));
    assertHolds(storage, 5, EMPTY, 8, NONE);
    storage.remove(5);
    assertRefused(DOES_NOT_EXIST, () -> storage.setExtended(5, 0, counting(0, 8)));
  }

  @Test
  void s012SetExtendedOutsideTheObjectIsInvalid() throws Exception {
    ProtectedStorage storage = ProtectedStorage.open(store);
    storage.create(6, 16, NONE);
    storage.setExtended(6, 0, counting(0, 8));
    assertRefused(INVALID_ARGUMENT, () -> storage.setExtended(6, 16, new byte[2]));
    assertRefused(INVALID_ARGUMENT, () -> storage.setExtended(6, 18, EMPTY));
    assertRefused(INVALID_ARGUMENT, () -> storage.setExtended(6, 1, new byte[16]));
    assertRefused(INVALID_ARGUMENT, () -> storage.setExtended(6, -1, new byte[1]));
    assertRefused(INVALID_ARGUMENT, () -> storage.setExtended(0, 0, EMPTY));
    assertRefused(INVALID_ARGUMENT, () -> storage.create(0, 16, NONE));
    assertRefused(INVALID_ARGUMENT, () -> storage.create(7, -1, NONE));
    storage.setExtended(6, 8, EMPTY);
    assertHolds(storage, 6, counting(0, 8), 16, NONE);
  }

  @Test
  void s013CreatedObjectFillsInPiecesAndSetReplacesIt() throws Exception {
    ProtectedStorage storage = ProtectedStorage.open(store);
    storage.create(4, 0, NONE);
    storage.setExtended(4, 0, EMPTY);
    assertHolds(storage, 4, EMPTY, 0, NONE);
    storage.remove(4);
    storage.create(4, 16, NONE);
    storage.setExtended(4, 0, counting(0, 8));
    storage.setExtended(4, 8, counting(8, 8));
    assertHolds(storage, 4, counting(0, 16), 16, NONE);
    storage.set(4, counting(70, 16));
    assertRefused(ALREADY_EXISTS, () -> storage.create(4, 16, NONE));
    assertHolds(storage, 4, counting(70, 16), 16, NONE);
  }

  /** The scenario is for implementations without the optional calls. */
  @Test
  void s014OptionalCallsAreReportedAsSupported() throws Exception {
    assertThat(ProtectedStorage.open(store).support())
        .containsExactly(ProtectedStorage.Feature.SET_EXTENDED);
  }

  @Test
  void s015CreateWithWriteOnceIsNotSupported() throws Exception {
    ProtectedStorage storage = ProtectedStorage.open(store);
    assertRefused(NOT_SUPPORTED, () -> storage.create(5, 16, Set.of(WRITE_ONCE)));
    assertAbsent(storage, 5);
  }

  @Test
  void s016SetGivesAnObjectANewCapacity() throws Exception {
    ProtectedStorage storage = ProtectedStorage.open(store);
    storage.create(5, 32, NONE);
    assertRefused(ALREADY_EXISTS, () -> storage.create(5, 16, NONE));
    assertHolds(storage, 5, EMPTY, 32, NONE);
    storage.set(5, counting(0, 8));
    assertRefused(INVALID_ARGUMENT, () -> storage.setExtended(5, 0, new byte[32]));
    assertRefused(INSUFFICIENT_STORAGE, () -> storage.create(5, Integer.MAX_VALUE, NONE));
    assertHolds(storage, 5, counting(0, 8), 8, NONE);
  }

  @Test
  void s017SetExtendedLeavesNoGap() throws Exception {
    ProtectedStorage storage = ProtectedStorage.open(store);
    storage.create(5, 32, NONE);
    storage.setExtended(5, 0, counting(0, 16));
    assertRefused(INVALID_ARGUMENT, () -> storage.setExtended(5, 18, new byte[2]));
    storage.setExtended(5, 0, counting(9, 24));
    assertHolds(storage, 5, counting(9, 24), 32, NONE);
  }
}
