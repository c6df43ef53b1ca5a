package io.psa4j.conformance.bench.task;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.key.Aliases.NewKey;
import io.psa4j.internal.key.DriverSets;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.keyring.StoredAliases;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.KeyType;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The stores of many P-256 keys, each with its certificate. PKCS12 is at the JDK's defaults. */
record LargeStores(Fixtures fixtures) {
  private static final String FILLING_TIME = "filling.nanos";

  Path pem() throws Exception {
    return fixtures.once("many.pem", path -> Identity.generate(path, "EC", fixtures.keys()));
  }

  List<Identity> identities(int count) throws Exception {
    return Identity.read(pem(), "EC", count);
  }

  /** Returns the home of a live store that has each identity under {@code scale} aliases. */
  Path live(int scale) throws Exception {
    return fixtures.once(
        "live-" + scale,
        home -> {
          List<Identity> identities = identities(fixtures.keys());
          for (int i = 0; i < scale; i++) {
            importInto(home, identities, i * identities.size());
          }
        });
  }

  /** Does what {@code psa import} does once it has read its files, and holds it to one commit. */
  static void importInto(Path home, List<Identity> identities, int firstNumber)
      throws GeneralSecurityException {
    KeyMaker maker = new KeyMaker(DriverSets.inJava(), null);
    List<NewKey> keys = new ArrayList<>();
    for (Identity identity : identities) {
      try (KeyData plain = PlainKeys.read(identity.key(), KeyType.RAW_DATA)) {
        keys.add(
            new NewKey(
                Fixtures.alias(firstNumber + keys.size()),
                maker.parse(PlainKeys.forEntry(plain.attributes(), "EC", false), plain.bytes()),
                "EC",
                List.of(identity.certificate().getEncoded())));
      }
    }
    Settings settings = Settings.of(Fixtures.settings(home, Contender.PSA));
    try (PsaStore store = PsaStore.open(settings, Fixtures.PASSWORD.toCharArray())) {
      SealedStore engine = StoreAccess.engine(store);
      long before = generation(engine);
      new StoredAliases(new StoredKeyring(engine, store.clientId())).add(keys, Map.of(), Set.of());
      Work.expect(generation(engine) == before + 1, "an import to be one commit");
    } finally {
      keys.forEach(key -> key.key().close());
    }
  }

  private static long generation(SealedStore engine) throws PsaException {
    return engine.read(view -> view.head().generation());
  }

  Path pkcs12() throws Exception {
    return fixtures.once(
        "many.p12",
        file -> {
          List<Identity> identities = identities(fixtures.keys());
          long start = System.nanoTime();
          fill(KeyStore.getInstance("PKCS12"), identities, file);
          long nanos = System.nanoTime() - start;
          Files.writeString(file.resolveSibling(FILLING_TIME), Long.toString(nanos));
        });
  }

  /** Filling PKCS12 takes a minute, so the one time that it is done is also its measurement. */
  double secondsToFillPkcs12() throws Exception {
    return Long.parseLong(Files.readString(pkcs12().resolveSibling(FILLING_TIME))) / 1e9;
  }

  static void fill(KeyStore store, List<Identity> identities, Path file)
      throws IOException, GeneralSecurityException {
    store.load(null, null);
    for (int i = 0; i < identities.size(); i++) {
      store.setEntry(Fixtures.alias(i), identities.get(i).entry(), Fixtures.protection());
    }
    saveDurably(store, file);
  }

  static void saveDurably(KeyStore store, Path file) throws IOException, GeneralSecurityException {
    try (FileChannel channel = FileChannel.open(file, CREATE, WRITE, TRUNCATE_EXISTING)) {
      OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel));
      store.store(out, Fixtures.PASSWORD.toCharArray());
      out.flush();
      channel.force(true);
    }
  }

  /** Opens a PKCS12 file, or the live store in a home. */
  static KeyStore open(Path path, Contender contender)
      throws IOException, GeneralSecurityException {
    if (contender.isOurs()) {
      return Fixtures.liveStore(path, contender);
    }
    KeyStore store = KeyStore.getInstance("PKCS12");
    try (InputStream in = Files.newInputStream(path)) {
      store.load(in, Fixtures.PASSWORD.toCharArray());
    }
    return store;
  }
}
