package io.psa4j;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.internal.backend.directory.FileAnchor;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@DisabledOnOs(OS.WINDOWS)
class NoHomeTest {
  @TempDir Path temp;
  private final Map<String, String> properties = new HashMap<>(Map.of("user.home", "?"));
  private final Map<String, String> environment = new HashMap<>();

  private Settings settings() {
    return new Settings(Map.of(), properties::get, environment::get);
  }

  private Settings stated() {
    return settings().with("psa.store", temp + "/store").with("psa.anchor", temp + "/anchor");
  }

  @ParameterizedTest
  @CsvSource({"Linux, ?,", "Linux, '', ''", "Linux, , relative", "Mac OS X, ?,", "Linux, ../..,"})
  void liveStoreIsRefusedWithTheSettingsToGive(String system, String userHome, String home) {
    properties.put("os.name", system);
    properties.put("user.home", userHome);
    environment.put("HOME", home);
    assertThatThrownBy(() -> StoreWiring.of(settings()))
        .hasMessageContainingAll("no home directory", "Give psa.store and psa.anchor an");
    assertThatThrownBy(() -> StoreWiring.of(stated().with("psa.anchor", "")))
        .hasMessageContaining("Give psa.anchor an");
  }

  @ParameterizedTest
  @ValueSource(strings = {"~", "~/keys", "~/../../../../keys"})
  void tildeLeadsNowhere(String path) {
    assertThatThrownBy(() -> StoreWiring.of(stated().with("psa.store", path)))
        .hasMessageContainingAll("no home directory", "Give psa.store an");
    assertThatThrownBy(() -> PsaStore.open(stated().with("psa.rootKey", "file:" + path), null))
        .hasMessageContainingAll("no home directory", "Give psa.rootKey an");
    Settings second = stated().with("psa.protectedStore", path);
    assertThatThrownBy(() -> StoreWiring.of(second).protectedMedia().named("log").exists())
        .hasMessageContaining("no home directory");
  }

  @Test
  void liveStoreNeedsNoHomeWhenItsPlacesAreStated() throws Exception {
    Settings settings =
        stated().with("psa.rootKey", "file:" + Files.write(temp.resolve("key"), new byte[32]));
    try (PsaStore store = PsaStore.open(settings, null)) {
      InternalTrustedStorage.of(store).set(1, new byte[] {7});
      assertThat(InternalTrustedStorage.of(store).get(1)).containsExactly(7);
    }
  }

  @Test
  void xdgVariablesNeedNoHome() throws Exception {
    environment.put("XDG_DATA_HOME", temp + "/data");
    environment.put("XDG_STATE_HOME", temp + "/state");
    assertThat(StoreWiring.of(settings()).anchor().location()).isEqualTo(temp + "/state/psa4j");
  }

  @Test
  void anchorOfFilesIsEmptyAndCannotBeWritten() throws Exception {
    Path directory = settings().fileAnchor();
    FileAnchor anchor = new FileAnchor(LocalDisk.INSTANCE, directory, "file");
    assertThat(anchor.read()).isEmpty();
    assertThat(anchor.isWritable()).isFalse();
    assertThatThrownBy(() -> DurableFiles.createDirectories(LocalDisk.INSTANCE, directory))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("no home directory");
  }
}
