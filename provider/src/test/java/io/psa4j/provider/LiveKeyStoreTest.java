package io.psa4j.provider;

import static io.psa4j.testing.Support.chain;
import static io.psa4j.testing.Support.password;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.crypto.PsaCrypto;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import io.psa4j.testing.Support;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Key;
import java.security.KeyStore;
import java.security.Provider;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LiveKeyStoreTest extends KeyStoreContract {
  @Override
  String type() {
    return "PSA-ITS";
  }

  @Test
  void twoInstancesSeeEachOthersChangesWithoutStoring() throws Exception {
    KeyStore second = load(psa, null, password());
    Key key = second.getKey("key", null);
    assertSigns(key);
    store.setKeyEntry("key", AES, null, null);
    assertThat(second.getKey("key", null).getAlgorithm()).isEqualTo("AES");
    store.setKeyEntry("back", key, null, chain(pair.getPublic()));
    store.deleteEntry("back");
    assertDestroyed(key);
  }

  /** Files that are written from outside stand for another process, which rings no bell here. */
  @ParameterizedTest
  @ValueSource(strings = {"replaced", "removed", "added", "compacted"})
  void firstFetchSeesAtOnceWhatAnotherProcessDid(String change) throws Exception {
    if (change.equals("added")) {
      store.deleteEntry("key");
    }
    Map<Path, byte[]> before = logAndAnchor();
    if (change.equals("removed")) {
      store.deleteEntry("key");
    } else {
      int times = change.equals("compacted") ? 300 : 1;
      for (int i = 0; i < times; i++) {
        store.setKeyEntry("key", AES, null, null);
      }
    }
    Map<Path, byte[]> after = logAndAnchor();
    write(before);
    KeyStore reader = load(new PsaProvider(Support.quickSettings(temp)), null, password());
    reader.size();

    write(after);

    assertThat(Optional.ofNullable(reader.getKey("key", null)).map(Key::getAlgorithm))
        .isEqualTo(change.equals("removed") ? Optional.empty() : Optional.of("AES"));
  }

  private Map<Path, byte[]> logAndAnchor() throws IOException {
    Map<Path, byte[]> contents = new HashMap<>();
    try (Stream<Path> files = Files.walk(temp)) {
      for (Path file : files.filter(f -> f.toString().matches(".*\\.(log|anchor)")).toList()) {
        contents.put(file, Files.readAllBytes(file));
      }
    }
    return contents;
  }

  private static void write(Map<Path, byte[]> contents) throws IOException {
    for (Map.Entry<Path, byte[]> file : contents.entrySet()) {
      Files.write(file.getKey(), file.getValue());
    }
  }

  @Test
  void clientIdScopesAliases() throws Exception {
    KeyStore other =
        load(
            new PsaProvider(Support.quickSettings(temp).with("psa.clientId", "9")),
            null,
            password());
    assertThat(other.size()).isZero();
    other.setKeyEntry("key", AES, null, null);
    assertSigns(store.getKey("key", null));
  }

  @Test
  void keyWithAnApplicationsIdOutlivesItsAlias() throws Exception {
    try (PsaStore live = PsaStore.open(Support.quickSettings(temp), password())) {
      PsaCrypto crypto = PsaCrypto.of(live);
      PsaKey key = crypto.generateKey(KeyAttributes.of(KeyType.AES, 128).withId(3));
      store.setKeyEntry("named", PsaKeys.secretKey(key), null, null);
      assertThat(((PsaKey) store.getKey("named", null)).attributes()).isEqualTo(key.attributes());
      store.deleteEntry("named");
      assertThat(crypto.key(3)).isEqualTo(key);
    }
  }

  @Test
  void addingAKeyOnlyAppends() throws Exception {
    byte[] before = Files.readAllBytes(temp.resolve("store/store.log"));
    store.setKeyEntry("more", AES, null, null);
    assertThat(Files.readAllBytes(temp.resolve("store/store.log")))
        .startsWith(before)
        .hasSizeLessThan(before.length + 1024);
  }

  @Test
  void loadingWithoutAnyPasswordCreatesNothing() {
    Provider elsewhere = new PsaProvider(Support.quickSettings(temp.resolve("none")));
    assertThatThrownBy(() -> load(elsewhere, null, null))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("PSA_PASSWORD");
    assertThat(temp.resolve("none")).doesNotExist();
  }

  @Test
  void passwordThatHasSinceBeenChangedProvesNothing() throws Exception {
    save(load(psa, null, password()), "second".toCharArray());
    assertThatThrownBy(() -> save(store, "third".toCharArray()))
        .hasMessageContaining("keeps that one");
    save(store, password());
    save(store, "second".toCharArray());
    assertThat(load(psa, null, "second".toCharArray()).size()).isOne();
  }

  @ParameterizedTest
  @ValueSource(strings = {"moved", "became a directory", "took the directory's place"})
  @DisabledOnOs(OS.WINDOWS)
  void storeBehindALinkThatHasChangedIsNotMadeAnew(String link) throws Exception {
    Path current = temp.resolve("current");
    Path first = Files.createDirectory(temp.resolve("first"));
    if (!link.startsWith("took")) {
      Files.createSymbolicLink(current, first);
    }
    Provider linked =
        new PsaProvider(
            Support.quickSettings(temp).with("psa.store", current.resolve("keys").toString()));
    load(linked, null, password()).setKeyEntry("key", AES, null, null);

    Files.move(current, temp.resolve("previous"));
    Path second =
        Files.createDirectory(link.startsWith("became") ? current : temp.resolve("second"));
    if (!second.equals(current)) {
      Files.createSymbolicLink(current, second);
    }

    assertThatThrownBy(() -> load(linked, null, password()))
        .hasMessageContaining("a link on the way has changed");
    assertThat(second).isEmptyDirectory();
  }
}
