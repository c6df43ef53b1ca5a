package io.psa4j.ps;

import static io.psa4j.AuditEvent.Type.LIFECYCLE_CHANGED;
import static io.psa4j.AuditEvent.Type.PASSWORD_CHANGED;
import static io.psa4j.AuditEvent.Type.STORE_CREATED;
import static io.psa4j.ps.Api.counting;
import static io.psa4j.testing.Refusals.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.AuditEvent;
import io.psa4j.Lifecycle;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.file.FileTracker;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.wiring.Host;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.PsaStore;
import io.psa4j.its.StorageFlag;
import io.psa4j.its.StorageInfo;
import io.psa4j.testing.Folder;
import io.psa4j.testing.Machine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files of format version 1. They must always open: never change them or make them again. */
class FixturesTest {
  private static final char[] PASSWORD = "fixture p\u00e4ssword".toCharArray();

  @TempDir Path temp;
  private Path folder;
  private Settings settings;

  @BeforeEach
  void copyFixtures() throws Exception {
    Path source = Path.of(FixturesTest.class.getResource("/fixtures/v1").toURI());
    folder = temp.resolve("v1");
    try (Stream<Path> paths = Files.walk(source)) {
      for (Path path : paths.toList()) {
        Files.copy(path, folder.resolve(source.relativize(path).toString()));
      }
    }
    settings = Folder.settings(folder);
  }

  private static void assertContents(PsaStore store) throws Exception {
    assertThat(store.lifecycle()).isEqualTo(Lifecycle.SECURED);
    assertThat(store.auditLog())
        .extracting(AuditEvent::type)
        .startsWith(STORE_CREATED, LIFECYCLE_CHANGED, PASSWORD_CHANGED);
    for (Api api : Api.values()) {
      assertThat(api.on(store).get(1)).isEqualTo(counting(1, 40));
      assertThat(api.on(store).info(-1))
          .isEqualTo(new StorageInfo(8, 8, Set.of(StorageFlag.WRITE_ONCE)));
      assertRefused(Status.DOES_NOT_EXIST, () -> api.on(store).get(2));
      assertThat(api.on(store.forClient(7)).get(1)).isEqualTo(counting(7, 5));
    }
    assertThat(Api.PS.on(store).info(3)).isEqualTo(new StorageInfo(100, 10, Set.of()));
    Api.PS.on(store).set(4, counting(4, 4));
    assertThat(Api.PS.on(store).get(4)).isEqualTo(counting(4, 4));
  }

  /** An anchor is named after the real path of its store. */
  private void installAnchor() throws IOException {
    byte[] place = folder.resolve("store").toRealPath().toString().getBytes(UTF_8);
    String name = "store-" + HexFormat.of().formatHex(JdkCrypto.sha256(place), 0, 16) + ".anchor";
    Files.copy(
        folder.resolve("store.anchor"),
        Files.createDirectory(folder.resolve("anchor")).resolve(name));
  }

  @Test
  void liveStoreOpensWithItsAnchor() throws Exception {
    installAnchor();
    assertContents(PsaStore.open(settings, PASSWORD));
  }

  @Test
  void liveStoreWithoutItsAnchorOpensOnceAdopted() throws Exception {
    assertRefused(StoreFault.NOT_ANCHORED, () -> PsaStore.open(settings, PASSWORD));
    LiveStores.adopt(
        StoreWiring.of(settings), Host.LOCAL.password(PASSWORD), /* acceptOlder= */ false);
    assertContents(PsaStore.open(settings, PASSWORD));
  }

  @Test
  void backupRestores() throws Exception {
    Settings elsewhere = Folder.settings(temp.resolve("elsewhere"));
    Backup.restore(folder.resolve("backup"), PASSWORD, elsewhere);
    assertContents(PsaStore.open(elsewhere, PASSWORD));
  }

  @Test
  void keyStoreFileOpens() throws Exception {
    SealedFile file =
        SealedFile.open(
            new FileTracker(settings),
            Files.readAllBytes(folder.resolve("file.psa")),
            "",
            Host.LOCAL.password(PASSWORD));
    assertThat(Machine.objects(file.contents(), Space.ITS)).isEqualTo(Map.of(1L, "one"));
  }
}
