package io.psa4j.conformance.platform;

import static io.psa4j.conformance.platform.Node.assertExcused;
import static io.psa4j.conformance.platform.Node.set;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.AuditEvent;
import io.psa4j.internal.operator.LiveStoreTool;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.PsaStore;
import io.psa4j.provider.PsaProvider;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Collections;
import java.util.List;
import javax.crypto.spec.SecretKeySpec;
import org.assertj.core.api.ThrowableAssert;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A store whose TPM is shared with others, or partly switched off. */
@Tag("outside")
class TpmTroubleTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void commitsGoOnWhileAnotherProgramSpoilsEveryExclusiveWrite(boolean inDatabase)
      throws Exception {
    String place =
        inDatabase
            ? Postgres.shared().url(Postgres.shared().newDatabase())
            : folder.resolve("store").toString();
    try (Swtpm tpm = new Swtpm(folder);
        Bus bus = new Bus(tpm)) {
      Node node = Node.of(folder, place, "tpm:" + bus.tcti());
      try (PsaStore store = node.open()) {
        bus.disturbEach(Bus.NV_WRITE);
        bus.commands().clear();

        set(store, 1, "value");

        assertThat(Collections.frequency(bus.commands(), Bus.NV_WRITE)).isGreaterThan(1);

        assertThat(StoreWiring.of(node.settings()).anchor().read())
            .contains(LiveStoreTool.stateOf(store).head());
      }
      tpm.assertUntroubled();
    }
  }

  @Test
  void ownerHierarchyThatIsSwitchedOffIsNamedAndLosesNothing() throws Exception {
    try (Swtpm tpm = new Swtpm(folder)) {
      Node anchored = Node.of(folder, folder.resolve("one").toString(), "tpm:" + tpm.tcti());
      Node rooted =
          Node.of(folder, folder.resolve("two").toString(), folder.resolve("anchor").toString())
              .with("psa.rootKey", "tpm:" + tpm.tcti());
      Node unborn = anchored.with("psa.store", folder.resolve("three").toString());
      anchored.open().close();
      rooted.open().close();
      tpm.tool("hierarchycontrol -C p shEnable clear");

      for (ThrowableAssert.ThrowingCallable call :
          List.<ThrowableAssert.ThrowingCallable>of(
              anchored::open,
              rooted::open,
              unborn::open,
              () -> anchored.adopt(true),
              anchored::initAfresh,
              anchored.doctor()::anchorServer,
              rooted.doctor()::rootKey)) {
        assertExcused(call, "hierarchy is switched off");
      }

      tpm.tool("hierarchycontrol -C p shEnable set");
      anchored.open().close();
      rooted.open().close();
    }
  }

  @Test
  void readingAKeyWritesNothingToTheTpm() throws Exception {
    try (Swtpm tpm = new Swtpm(folder)) {
      Node node =
          Node.of(folder, folder.resolve("store").toString(), "tpm:" + tpm.tcti())
              .with("psa.export", "allow");
      keyStore(node).setKeyEntry("k", new SecretKeySpec(new byte[32], "AES"), null, null);
      byte[] before = tpm.contents(tpm.onlyIndex());

      for (int program = 0; program < 2; program++) {
        KeyStore keys = keyStore(node);
        for (int i = 0; i < 3; i++) {
          assertThat(keys.getKey("k", null).getEncoded()).isEqualTo(new byte[32]);
        }
      }

      assertThat(tpm.contents(tpm.onlyIndex())).isEqualTo(before);
      try (PsaStore store = node.open()) {
        assertThat(store.auditLog())
            .filteredOn(event -> event.type() == AuditEvent.Type.KEY_EXPORTED)
            .hasSize(2);
      }
    }
  }

  private static KeyStore keyStore(Node node) throws Exception {
    KeyStore keys = KeyStore.getInstance("PSA-ITS", new PsaProvider(node.settings()));
    keys.load(null, null);
    return keys;
  }
}
