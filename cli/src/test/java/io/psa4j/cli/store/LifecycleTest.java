package io.psa4j.cli.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import io.psa4j.PsaException;
import io.psa4j.cli.OnAMachine;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import io.psa4j.its.StorageFlag;
import io.psa4j.ps.ProtectedStorage;
import java.security.KeyStore;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

class LifecycleTest extends OnAMachine {
  @Test
  void writeOnce_bindsOnlyAfterProvisioning() throws Exception {
    machine.psa("init", "--provisioning").done();
    assertThat(machine.psa("lifecycle").done().strip()).isEqualTo("PSA_ROT_PROVISIONING");
    try (PsaStore store = machine.open()) {
      InternalTrustedStorage its = InternalTrustedStorage.of(store);
      its.set(1, new byte[] {1}, Set.of(StorageFlag.WRITE_ONCE));
      its.set(1, new byte[] {2}, Set.of(StorageFlag.WRITE_ONCE));

      assertThat(machine.psa("lifecycle", "secured").done().strip()).isEqualTo("SECURED");

      assertThatThrownBy(() -> its.remove(1)).isInstanceOf(PsaException.class);
      assertThat(its.get(1)).containsExactly(2);
    }
  }

  @Test
  void moveBackwards_isRefusedAndNamesTheWaysOn() {
    machine.psa("init").done();

    machine.psa("lifecycle", "provisioning").refused("cannot move", "NON_PSA_ROT_DEBUG");

    assertThat(machine.psa("lifecycle", "NON_PSA_ROT_DEBUG").done()).contains("NON_PSA_ROT_DEBUG");
  }

  @Test
  void debugState_hidesKeysUntilTheNamedStep() throws Exception {
    machine.addKeys("one");
    machine.psa("lifecycle", "recoverable-psa-rot-debug").done();

    machine.follow(machine.psa("list").refused("out of reach").step("lifecycle")).done();

    assertThat(machine.aliases()).containsExactly("one");
  }

  @Test
  void decommissioning_erasesEverythingButTheLogAndIsFinal() throws Exception {
    machine.addKeys("one");
    try (PsaStore store = machine.open();
        ProtectedStorage storage = ProtectedStorage.open(store)) {
      storage.set(1, new byte[] {1});
    }

    machine.psa("lifecycle", "decommissioned", "--yes").done();

    assertThat(machine.psa("verify").done()).contains("0 keys", "0 stored objects");
    assertThat(machine.events()).contains("key-created").endsWith("lifecycle-changed");
    machine.psa("lifecycle", "secured").refused("final");
    assertThatThrownBy(() -> machine.addKeys("two")).hasMessageContaining("psa init --afresh");
    machine.psa("init", "--afresh", "--yes").done();
    machine.addKeys("two");
    assertThat(machine.aliases()).containsExactly("two");
  }

  @Test
  void audit_showsEachEventOldestFirst() throws Exception {
    KeyStore keys = machine.live();
    keys.setKeyEntry("mac", new SecretKeySpec(new byte[32], "HmacSHA256"), null, null);
    keys.deleteEntry("mac");
    machine.psa("lifecycle", "non-psa-rot-debug").done();

    List<JsonObject> rows = machine.json("audit");

    assertThat(rows)
        .extracting(row -> row.get("event").getAsString())
        .containsExactly("store-created", "key-created", "key-retired", "lifecycle-changed");
    assertThat(rows).extracting(row -> Instant.parse(row.get("time").getAsString())).isSorted();
    assertThat(rows.get(1).get("detail").getAsString()).contains("'mac'");
    assertThat(machine.psa("audit").done().lines())
        .hasSize(5)
        .first()
        .asString()
        .startsWith("TIME");
  }
}
