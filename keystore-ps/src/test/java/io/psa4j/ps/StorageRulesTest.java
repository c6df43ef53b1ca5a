package io.psa4j.ps;

import static io.psa4j.Status.BAD_STATE;
import static io.psa4j.Status.DOES_NOT_EXIST;
import static io.psa4j.Status.INSUFFICIENT_STORAGE;
import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.Status.NOT_PERMITTED;
import static io.psa4j.ps.Api.counting;
import static io.psa4j.testing.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.its.PsaStore;
import io.psa4j.its.SecureStorage;
import io.psa4j.its.StorageFlag;
import io.psa4j.testing.Folder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Isolated("changes the default locale")
class StorageRulesTest {
  @TempDir Path temp;

  private PsaStore withQuota(String quota) throws Exception {
    return Folder.open(Folder.settings(temp).with("psa.quota", quota));
  }

  @ParameterizedTest
  @EnumSource
  void ownersHaveSeparateUids(Api api) throws Exception {
    PsaStore store = Folder.open(temp);
    SecureStorage first = api.on(store);
    SecureStorage second = api.on(store.forClient(1));
    first.set(5, counting(1, 4));
    assertRefused(DOES_NOT_EXIST, () -> second.get(5));
    second.set(5, counting(2, 4));
    first.remove(5);
    PsaStore reopened = Folder.open(Folder.settings(temp).with("psa.clientId", "1"));
    assertThat(api.on(reopened).get(5)).isEqualTo(counting(2, 4));
    assertRefused(INVALID_ARGUMENT, () -> store.forClient(0));
  }

  @Test
  void uidReachesNeitherTheOtherApiNorAKeyRecord() throws Exception {
    PsaStore store = Folder.open(temp);
    StoreAccess.engine(store).change(t -> t.put(ObjectName.of(Space.KEY, -1, 5), counting(0, 4)));
    assertRefused(DOES_NOT_EXIST, () -> Api.ITS.on(store).remove(5));
    Api.ITS.on(store).set(5, counting(1, 4));
    assertRefused(DOES_NOT_EXIST, () -> Api.PS.on(store).get(5));
  }

  @ParameterizedTest
  @EnumSource
  void storeOverItsQuotaShrinksButDoesNotGrow(Api api) throws Exception {
    api.on(withQuota("none")).set(1, new byte[2000]);
    SecureStorage storage = api.on(withQuota("1000"));
    assertRefused(INSUFFICIENT_STORAGE, () -> storage.set(1, new byte[2001]));
    assertRefused(INSUFFICIENT_STORAGE, () -> storage.set(2, new byte[0]));
    storage.set(1, new byte[1999]);
    storage.remove(1);
    storage.set(2, new byte[909]);
    assertRefused(INSUFFICIENT_STORAGE, () -> storage.set(2, new byte[910]));
  }

  @Test
  void reservedCapacityCountsAgainstTheQuotaAndCanAlwaysBeFilled() throws Exception {
    ProtectedStorage storage = ProtectedStorage.open(withQuota("1000"));
    storage.create(1, 909, Set.of());
    assertRefused(INSUFFICIENT_STORAGE, () -> storage.create(2, 0, Set.of()));
    storage.setExtended(1, 0, new byte[909]);
    assertThat(storage.info(1).size()).isEqualTo(909);
  }

  @Test
  void setExtendedOnAWriteOnceObjectIsNotPermitted() throws Exception {
    ProtectedStorage storage = ProtectedStorage.open(Folder.open(temp));
    storage.set(1, counting(0, 4), Set.of(StorageFlag.WRITE_ONCE));
    assertRefused(NOT_PERMITTED, () -> storage.setExtended(1, 0, new byte[1]));
  }

  @ParameterizedTest
  @EnumSource
  void objectOf16MibIsKeptAndOneByteMoreIsRefused(Api api) throws Exception {
    byte[] largest = new byte[16 << 20];
    new Random(1).nextBytes(largest);
    SecureStorage storage = api.on(Folder.open(temp));
    storage.set(1, largest);
    assertRefused(INSUFFICIENT_STORAGE, () -> storage.set(1, new byte[largest.length + 1]))
        .contains("16 MiB");
    assertThat(Arrays.mismatch(api.on(Folder.open(temp)).get(1), largest)).isEqualTo(-1);
  }

  @ParameterizedTest
  @EnumSource
  void closedStoreRefusesEveryCall(Api api) throws Exception {
    PsaStore store = Folder.open(temp);
    SecureStorage storage = api.on(store);
    storage.set(1, new byte[1]);
    store.close();
    assertRefused(BAD_STATE, () -> storage.get(1));
    assertRefused(BAD_STATE, () -> storage.set(1, new byte[1]));
  }

  @Test
  void messagesHaveAsciiDigitsUnderAnArabicLocale() throws Exception {
    Locale former = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("ar-EG-u-nu-arab"));
    try {
      ProtectedStorage storage = ProtectedStorage.open(withQuota("200"));
      storage.set(1, new byte[12]);
      assertRefused(DOES_NOT_EXIST, () -> storage.get(2)).contains("Client -1 ", "uid 2");
      assertRefused(INVALID_ARGUMENT, () -> storage.get(1, 13, 1)).contains("offset 13");
      assertRefused(INVALID_ARGUMENT, () -> storage.setExtended(1, 13, new byte[1]))
          .contains("offset 13");
      assertRefused(INSUFFICIENT_STORAGE, () -> storage.set(2, new byte[12])).contains("its 200");
      assertRefused(INSUFFICIENT_STORAGE, () -> storage.create(2, 20_000_000, Set.of()))
          .contains("20000000");
    } finally {
      Locale.setDefault(former);
    }
  }
}
