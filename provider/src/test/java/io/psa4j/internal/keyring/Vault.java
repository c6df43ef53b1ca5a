package io.psa4j.internal.keyring;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.medium.MemoryAnchor;
import io.psa4j.internal.medium.MemoryMedium;
import io.psa4j.internal.root.RandomKeyRoot;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.internal.wiring.Host;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.RetiredEntry;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/**
 * A live store in a folder, with a clock that the test sets and keys that are one byte repeated.
 */
final class Vault {
  static final RootKey ROOT = new RandomKeyRoot(new byte[32]);

  final Path log;
  Instant now = Instant.parse("2030-01-01T00:00:00Z");
  SealedStore store;
  StoredKeyring keyring;
  StoredAliases aliases;

  private final StoreWiring wiring;

  Vault(Path folder, String... more) throws PsaException {
    Settings settings =
        Settings.of(
            Map.of(
                "psa.store",
                folder.resolve("store").toString(),
                "psa.anchor",
                folder.resolve("anchor").toString()));
    for (int i = 0; i < more.length; i += 2) {
      settings = settings.with(more[i], more[i + 1]);
    }
    InstantSource clock = () -> now;
    wiring = StoreWiring.of(Host.LOCAL.with(clock).bind(settings));
    log = folder.resolve("store/store.log");
    reopen();
  }

  void reopen() throws PsaException {
    store = LiveStores.openOrCreate(wiring, ROOT);
    keyring = new StoredKeyring(store, 1);
    aliases = keyring.aliases();
  }

  void pass(Duration time) {
    now = now.plus(time);
  }

  KeySlot put(String alias, int fill) throws PsaException {
    byte[] bytes = new byte[16];
    Arrays.fill(bytes, (byte) fill);
    KeyAttributes attributes =
        KeyAttributes.of(KeyType.AES, 128)
            .withUsage(KeyUsage.ENCRYPT, KeyUsage.DECRYPT, KeyUsage.EXPORT)
            .withAlgorithm(Algorithm.GCM);
    aliases.putNew(
        List.of(new Aliases.NewKey(alias, new KeyData(attributes, bytes), "AES", List.of())));
    return key(alias);
  }

  KeySlot key(String alias) throws PsaException {
    return aliases.get(alias).orElseThrow().key();
  }

  void link(String alias, KeySlot key) throws PsaException {
    aliases.put(alias, key, null, "AES", List.of());
  }

  Retirements retirements() {
    return new Retirements(keyring);
  }

  List<String> retired() throws PsaException {
    return retirements().list().stream().map(RetiredEntry::alias).toList();
  }

  void destroy(String alias, boolean retiredOnly) throws PsaException {
    Erasure erasure = new Erasure(keyring, alias, 0, retiredOnly);
    erasure.run(erasure.losses());
  }

  /** Returns whether any version of a key opens in the log, even one that a note disowns. */
  boolean stillHolds(int fill) throws Exception {
    byte[] whole = Files.readAllBytes(log);
    String key = String.valueOf((char) fill).repeat(16);
    for (int end = whole.length; end > 400; end -= 40) {
      for (LazyObject object : salvage(Arrays.copyOf(whole, end))) {
        if (new String(object.loader().load(), US_ASCII).contains(key)) {
          return true;
        }
      }
    }
    return false;
  }

  static List<LazyObject> salvage(byte[] log) throws IOException, PsaException {
    return new StoreRepair(opener(log)).salvage(ROOT, items -> items);
  }

  static StoreOpener opener(byte[] log) {
    return new StoreOpener(
        StoreKind.LIVE, new MemoryMedium(log), new MemoryAnchor(null), OptionalLong.empty());
  }
}
