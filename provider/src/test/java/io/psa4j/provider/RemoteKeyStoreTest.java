package io.psa4j.provider;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.crypto.Keeper;
import io.psa4j.internal.jca.keystore.LiveConnector;
import io.psa4j.internal.jca.keystore.LiveKeyStore;
import io.psa4j.internal.jca.keystore.StoreConnector;
import io.psa4j.internal.jca.keystore.Stores;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.Keyring;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.internal.wiring.Host;
import io.psa4j.keys.PsaKey;
import java.io.ByteArrayInputStream;
import java.security.KeyStore;
import java.security.Provider;
import java.sql.Connection;
import java.util.IdentityHashMap;
import org.junit.jupiter.api.Test;

/** The live KeyStore as it is, over keys that another process keeps. */
class RemoteKeyStoreTest extends KeyStoreContract {
  private final IdentityHashMap<Provider, Settings> settings = new IdentityHashMap<>();

  @Override
  String type() {
    return "PSA-ITS";
  }

  @Override
  Provider provider(Settings given) {
    Provider provider = new PsaProvider(given);
    settings.put(provider, given);
    return provider;
  }

  @Override
  KeyStore load(Provider provider, byte[] bytes, char[] password) throws Exception {
    Settings own = settings.get(provider);
    Stores stores = new Stores(() -> own, Host.of(own));
    KeyStore keys =
        new KeyStore(new LiveKeyStore(stores, throughAKeeper(stores)), provider, type()) {};
    keys.load(bytes == null ? null : new ByteArrayInputStream(bytes), password);
    return keys;
  }

  private static LiveConnector throughAKeeper(Stores stores) {
    return new LiveConnector() {
      @Override
      public boolean takesPassword() {
        return true;
      }

      @Override
      public Keyring existing(char[] password) throws PsaException {
        return new Keeper(new StoreConnector(stores).existing(password));
      }

      @Override
      public Connection connect(char[] password) throws PsaException {
        Connection real = new StoreConnector(stores).connect(password);
        return new Connection() {
          @Override
          public Keyring keyring() {
            return new Keeper(real.keyring());
          }

          @Override
          public void storedWith(char[] given) throws PsaException {
            real.storedWith(given);
          }
        };
      }
    };
  }

  @Test
  void keysAreRemoteOnes() throws Exception {
    assertThat(KeySlot.of((PsaKey) store.getKey("key", null))).isInstanceOf(RemoteKey.class);
  }
}
