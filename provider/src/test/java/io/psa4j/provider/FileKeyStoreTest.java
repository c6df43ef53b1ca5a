package io.psa4j.provider;

import static io.psa4j.testing.Support.password;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.Settings;
import io.psa4j.testing.Support;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.KeyStore;
import java.security.UnrecoverableKeyException;
import org.junit.jupiter.api.Test;

class FileKeyStoreTest extends KeyStoreContract {
  @Override
  String type() {
    return "PSA";
  }

  @Test
  void newStoreTouchesNoDisk() {
    assertThat(temp).isEmptyDirectory();
  }

  @Test
  void laterOfTwoWritersThrowsAndWritesTheEarliersStore() throws Exception {
    KeyStore second = reloaded();
    store.setKeyEntry("first", AES, null, null);
    second.setKeyEntry("second", AES, null, null);
    byte[] earlier = save(store, password());
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    assertThatThrownBy(() -> second.store(out, password()))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("someone else");
    assertThat(out.toByteArray()).isEqualTo(earlier);
  }

  @Test
  void readingKeysAndSavingAgainGivesTheSameBytes() throws Exception {
    byte[] first = save(store, password());
    KeyStore again = load(psa, first, password());
    assertSigns(again.getKey("key", null));
    assertThat(save(again, password())).isEqualTo(first);
  }

  @Test
  void fileThatIsOpenStillNeedsItsPasswordToBeLoadedAgain() throws Exception {
    char[] other = "another password".toCharArray();
    byte[] first = save(store, password());
    KeyStore open = load(psa, first, password());
    assertThatThrownBy(() -> load(psa, first, other))
        .hasCauseInstanceOf(UnrecoverableKeyException.class);

    KeyStore again = load(psa, first, password());
    byte[] second = save(open, other);

    assertThatThrownBy(() -> load(psa, second, password()))
        .hasCauseInstanceOf(UnrecoverableKeyException.class);
    assertThatThrownBy(() -> load(psa, first, password())).hasMessageContaining("rolled back");
    assertSigns(again.getKey("key", null));
    assertSigns(load(psa, second, other).getKey("key", null));
  }

  @Test
  void fileOpensOnAnotherMachineWhateverItsClientId() throws Exception {
    Settings elsewhere = Support.quickSettings(temp.resolve("elsewhere")).with("psa.clientId", "9");
    assertSigns(
        load(new PsaProvider(elsewhere), save(store, password()), password()).getKey("key", null));
  }
}
