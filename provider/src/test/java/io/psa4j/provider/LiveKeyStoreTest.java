package io.psa4j.provider;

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
import java.security.Key;
import java.security.KeyStore;
import java.security.Provider;
import org.junit.jupiter.api.Test;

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
    assertDestroyed(key);
  }

  @Test
  void clientIdScopesAliases() throws Exception {
    KeyStore other =
        load(new PsaProvider(Support.settings(temp).with("psa.clientId", "9")), null, password());
    assertThat(other.size()).isZero();
    other.setKeyEntry("key", AES, null, null);
    assertSigns(store.getKey("key", null));
  }

  @Test
  void keyWithAnApplicationsIdOutlivesItsAlias() throws Exception {
    try (PsaStore live = PsaStore.open(Support.settings(temp), password())) {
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
    Provider elsewhere = new PsaProvider(Support.settings(temp.resolve("none")));
    assertThatThrownBy(() -> load(elsewhere, null, null))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("PSA_PASSWORD");
    assertThat(temp.resolve("none")).doesNotExist();
  }
}
