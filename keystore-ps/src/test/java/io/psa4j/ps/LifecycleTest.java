package io.psa4j.ps;

import static io.psa4j.Lifecycle.ASSEMBLY_AND_TEST;
import static io.psa4j.Lifecycle.DECOMMISSIONED;
import static io.psa4j.Lifecycle.NON_PSA_ROT_DEBUG;
import static io.psa4j.Lifecycle.PSA_ROT_PROVISIONING;
import static io.psa4j.Lifecycle.RECOVERABLE_PSA_ROT_DEBUG;
import static io.psa4j.Lifecycle.SECURED;
import static io.psa4j.Status.ALREADY_EXISTS;
import static io.psa4j.Status.DOES_NOT_EXIST;
import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.Status.NOT_PERMITTED;
import static io.psa4j.its.StorageFlag.WRITE_ONCE;
import static io.psa4j.ps.Api.counting;
import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.AuditEvent;
import io.psa4j.Lifecycle;
import io.psa4j.internal.ps.Backups;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.PsaStore;
import io.psa4j.its.SecureStorage;
import io.psa4j.testing.Folder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LifecycleTest {
  private static final Map<Lifecycle, Set<Lifecycle>> ALLOWED =
      Map.of(
          ASSEMBLY_AND_TEST, Set.of(PSA_ROT_PROVISIONING),
          PSA_ROT_PROVISIONING, Set.of(SECURED),
          SECURED, Set.of(NON_PSA_ROT_DEBUG, RECOVERABLE_PSA_ROT_DEBUG, DECOMMISSIONED),
          NON_PSA_ROT_DEBUG, Set.of(SECURED, DECOMMISSIONED),
          RECOVERABLE_PSA_ROT_DEBUG, Set.of(SECURED, DECOMMISSIONED),
          DECOMMISSIONED, Set.of());

  @TempDir Path temp;

  private static PsaStore storeIn(Lifecycle state, Path folder) throws Exception {
    Lifecycle first = state.code() < SECURED.code() ? state : SECURED;
    LiveStores.create(StoreWiring.of(Folder.settings(folder)), ROOT, first).close();
    PsaStore store = Folder.open(folder);
    if (first != state) {
      store.moveTo(state);
    }
    return store;
  }

  @ParameterizedTest
  @EnumSource
  void onlyTheTransitionsOfPsaAreMadeAndRecorded(Lifecycle from) throws Exception {
    for (Lifecycle to : Lifecycle.values()) {
      Path folder = temp.resolve(to.name());
      PsaStore store = storeIn(from, folder);
      List<AuditEvent> before = store.auditLog();
      if (ALLOWED.get(from).contains(to)) {
        store.moveTo(to);
        assertThat(Folder.open(folder).lifecycle()).isEqualTo(to);
        assertThat(store.auditLog().get(before.size()).detail()).isEqualTo(from + " to " + to);
      } else {
        assertRefused(NOT_PERMITTED, () -> store.moveTo(to));
        assertThat(Folder.open(folder).lifecycle()).isEqualTo(from);
        assertThat(store.auditLog()).isEqualTo(before);
      }
    }
  }

  @Test
  void newStoreIsSecuredAndCannotStartInALaterState() throws Exception {
    char[] password = "secret".toCharArray();
    assertRefused(
        INVALID_ARGUMENT, () -> PsaStore.create(Folder.settings(temp), password, DECOMMISSIONED));
    assertThat(temp).isEmptyDirectory();
    assertThat(Folder.open(temp).lifecycle()).isEqualTo(SECURED);
    assertRefused(
        ALREADY_EXISTS,
        () -> PsaStore.create(Folder.settings(temp), password, PSA_ROT_PROVISIONING));
  }

  @ParameterizedTest
  @EnumSource
  void writeOnceBindsWhenProvisioningEnds(Api api) throws Exception {
    PsaStore store = storeIn(PSA_ROT_PROVISIONING, temp);
    SecureStorage storage = api.on(store);
    storage.set(1, counting(1, 4), Set.of(WRITE_ONCE));
    storage.remove(1);
    storage.set(1, counting(2, 4), Set.of(WRITE_ONCE));
    storage.set(1, counting(3, 4), Set.of(WRITE_ONCE));
    for (Lifecycle state : List.of(SECURED, NON_PSA_ROT_DEBUG)) {
      store.moveTo(state);
      assertRefused(NOT_PERMITTED, () -> storage.set(1, counting(4, 4)));
      assertRefused(NOT_PERMITTED, () -> storage.remove(1));
      assertThat(storage.get(1)).isEqualTo(counting(3, 4));
    }
  }

  @ParameterizedTest
  @EnumSource
  void rootDebugHidesObjectsUntilItEnds(Api api) throws Exception {
    PsaStore store = Folder.open(temp);
    SecureStorage storage = api.on(store);
    storage.set(1, counting(1, 4));
    store.moveTo(RECOVERABLE_PSA_ROT_DEBUG);
    assertRefused(NOT_PERMITTED, () -> storage.get(1));
    assertRefused(NOT_PERMITTED, () -> storage.info(1));
    assertRefused(NOT_PERMITTED, () -> storage.set(2, new byte[1]));
    assertRefused(NOT_PERMITTED, () -> storage.remove(1));
    store.moveTo(SECURED);
    assertThat(storage.get(1)).isEqualTo(counting(1, 4));
  }

  @ParameterizedTest
  @EnumSource
  void decommissioningErasesEveryOwnersObjects(Api api) throws Exception {
    PsaStore store = Folder.open(temp);
    SecureStorage storage = api.on(store);
    storage.set(1, counting(1, 4), Set.of(WRITE_ONCE));
    api.on(store.forClient(9)).set(2, counting(1, 4));
    assertThat(salvageable()).hasSize(2);
    store.moveTo(DECOMMISSIONED);
    assertThat(salvageable()).isEmpty();
    assertRefused(DOES_NOT_EXIST, () -> storage.get(1));
    assertRefused(DOES_NOT_EXIST, () -> storage.info(1));
    assertRefused(DOES_NOT_EXIST, () -> storage.remove(1));
    assertRefused(NOT_PERMITTED, () -> storage.set(1, new byte[1])).contains("DECOMMISSIONED");
  }

  private List<ObjectName> salvageable() throws Exception {
    return new Backups(StoreWiring.of(Folder.settings(temp)))
        .salvage(ROOT, temp.resolve("salvaged"), ROOT).stream()
            .filter(name -> name.space().holdsUserData())
            .toList();
  }
}
