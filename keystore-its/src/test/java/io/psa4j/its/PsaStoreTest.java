package io.psa4j.its;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.StoreFault;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PsaStoreTest {
  private static final char[] PASSWORD = "correct horse".toCharArray();

  @TempDir Path temp;

  private Settings settings() {
    return Settings.of(
        Map.of(
            "psa.store",
            temp.resolve("store").toString(),
            "psa.anchor",
            temp.resolve("anchor").toString()));
  }

  @Test
  void objectSurvivesReopening() throws Exception {
    try (PsaStore store = PsaStore.open(settings(), PASSWORD)) {
      InternalTrustedStorage.of(store).set(7, new byte[] {1, 2, 3});
    }
    try (PsaStore store = PsaStore.open(settings(), PASSWORD)) {
      assertThat(InternalTrustedStorage.of(store).get(7)).containsExactly(1, 2, 3);
    }
  }

  @Test
  void secondInstanceFollowsTheFirstAcrossCompaction() throws Exception {
    try (PsaStore first = PsaStore.open(settings(), PASSWORD);
        PsaStore second = PsaStore.open(settings(), PASSWORD)) {
      for (int i = 0; i < 40; i++) {
        byte[] data = new byte[10_000];
        Arrays.fill(data, (byte) i);
        InternalTrustedStorage.of(first).set(1, data);
        assertThat(InternalTrustedStorage.of(second).get(1)).isEqualTo(data);
      }
      assertThat(Files.size(temp.resolve("store/store.log"))).isLessThan(100_000);
    }
  }

  @Test
  void onlyTheNewPasswordOpensAfterAChange() throws Exception {
    try (PsaStore store = PsaStore.open(settings(), PASSWORD)) {
      store.changePassword("battery staple".toCharArray());
    }
    PsaException refusal =
        catchThrowableOfType(PsaException.class, () -> PsaStore.open(settings(), PASSWORD));
    assertThat(refusal.fault()).contains(StoreFault.WRONG_PASSWORD);
    try (PsaStore store = PsaStore.open(settings(), "battery staple".toCharArray())) {
      assertThat(store.auditLog())
          .extracting(AuditEvent::type)
          .containsExactly(AuditEvent.Type.STORE_CREATED, AuditEvent.Type.PASSWORD_CHANGED);
    }
  }
}
