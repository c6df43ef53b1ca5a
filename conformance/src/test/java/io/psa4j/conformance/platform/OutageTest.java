package io.psa4j.conformance.platform;

import static io.psa4j.conformance.platform.Node.get;
import static io.psa4j.conformance.platform.Node.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.PsaProvider;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Collections;
import java.util.HexFormat;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.logging.Logger;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A store whose database is behind a network that fails. */
@Tag("outside")
class OutageTest {
  private static final Algorithm HMAC = Algorithm.hmac(Algorithm.SHA_256);
  private static final byte[] MESSAGE = {1, 2, 3};
  private static final Logger LOG = Logger.getLogger("io.psa4j");
  private static final Queue<String> LOGGED = new ConcurrentLinkedQueue<>();
  private static String database;

  @TempDir Path folder;
  private Relay relay;
  private Node direct;
  private Node remote;

  @BeforeAll
  static void createDatabase() throws Exception {
    database = Postgres.shared().newDatabase();
    LOG.setFilter(entry -> !LOGGED.add(entry.getMessage()));
  }

  @AfterAll
  static void checkLog() {
    LOG.setFilter(null);
    assertThat(LOGGED)
        .noneMatch(message -> message.contains(Postgres.PASSWORD) || message.contains("INSERT"));
  }

  @BeforeEach
  void connect() throws Exception {
    String schema = "s" + HexFormat.of().formatHex(Secrets.random(8));
    String url = Postgres.shared().url(database) + "&currentSchema=" + schema;
    Postgres.run(url, "CREATE SCHEMA " + schema);
    relay = new Relay(Postgres.shared());
    String relayed = relay.url(database) + "&currentSchema=" + schema;
    direct = Node.of(folder, url, url);
    remote = Node.of(folder, relayed, relayed);
  }

  @AfterEach
  void disconnect() throws IOException {
    relay.close();
  }

  private static PsaKey generate(PsaStore store, int id) throws PsaException {
    return PsaCrypto.of(store)
        .generateKey(
            KeyAttributes.of(KeyType.HMAC, 256)
                .withUsage(KeyUsage.SIGN_MESSAGE)
                .withAlgorithm(HMAC)
                .withId(id));
  }

  private static byte[] mac(PsaStore store, PsaKey key) throws PsaException {
    return PsaCrypto.of(store).mac().compute(key, HMAC, MESSAGE);
  }

  private static byte[] mac(KeyStore keys, String alias) throws GeneralSecurityException {
    Mac mac = Mac.getInstance("HmacSHA256", keys.getProvider());
    mac.init(keys.getKey(alias, null));
    return mac.doFinal(MESSAGE);
  }

  @Test
  void loadedKeysOutlastOthersCommitsCompactionAndAnOutage() throws Exception {
    KeyStore keys = KeyStore.getInstance("PSA-ITS", new PsaProvider(remote.settings()));
    keys.load(null, null);
    SecretKeySpec plain = new SecretKeySpec(new byte[32], "HmacSHA256");
    keys.setKeyEntry("loaded", plain, null, null);
    keys.setKeyEntry("never used", plain, null, null);
    keys.getKey("loaded", null);
    try (PsaStore other = direct.open()) {
      Node.compact(other);
    }
    assertThat(keys.containsAlias("absent")).isFalse();

    relay.cut(true);

    Mac expected = Mac.getInstance("HmacSHA256", "SunJCE");
    expected.init(plain);
    assertThat(mac(keys, "loaded")).isEqualTo(expected.doFinal(MESSAGE));
    assertThat(Collections.list(keys.aliases())).containsExactly("loaded", "never used");
    assertThatThrownBy(() -> mac(keys, "never used"))
        .hasMessageContaining("Check that the server is running");
    assertThatThrownBy(() -> keys.deleteEntry("loaded"))
        .hasMessageContaining("Check that the server is running");
    assertThat(mac(keys, "loaded")).hasSize(32);

    relay.cut(false);
    assertThat(mac(keys, "never used")).isEqualTo(mac(keys, "loaded"));
  }

  @Test
  void loadedKeyStopsWhenTheGraceIsOverAndComesBackWithTheServer() throws Exception {
    try (PsaStore store = remote.with("psa.outageGrace", "0").open()) {
      PsaKey key = generate(store, 1);
      byte[] before = mac(store, key);

      relay.cut(true);
      assertThat(Node.eventualFailure(() -> mac(store, key)))
          .isInstanceOfSatisfying(
              PsaException.class,
              e -> assertThat(e.status()).isEqualTo(Status.COMMUNICATION_FAILURE));

      relay.cut(false);
      assertThat(mac(store, key)).isEqualTo(before);
    }
  }

  @Test
  void keyThatWasDestroyedDuringAnOutageStopsWithoutBeingAskedFor() throws Exception {
    try (PsaStore store = remote.open();
        PsaStore other = direct.open()) {
      PsaKey key = generate(store, 1);
      mac(store, key);
      relay.cut(true);
      PsaCrypto.of(other).destroyKey(PsaCrypto.of(other).key(1));
      assertThat(mac(store, key)).hasSize(32);

      relay.cut(false);

      assertThat(Node.eventualFailure(() -> mac(store, key)))
          .hasMessageContaining("has been destroyed");
    }
  }

  @Test
  void refusalEndsTheGraceAtOnce() throws Exception {
    try (PsaStore store = direct.open()) {
      PsaKey key = generate(store, 1);
      mac(store, key);

      Postgres.run(
          Postgres.shared().url(database) + "&" + direct.settings().store().split("\\?", 2)[1],
          "DELETE FROM psa4j_log");

      assertThat(Node.eventualFailure(() -> mac(store, key))).hasMessageContaining("vanished");
    }
  }

  @Test
  void connectionThatDiedWhileIdleIsReplacedUnnoticed() throws Exception {
    try (PsaStore store = remote.open()) {
      relay.cut(false);
      set(store, 1, "value");
      relay.cut(false);
      assertThat(get(store, 1)).isEqualTo("value");
    }
  }

  /**
   * An audited creation is one statement, a replacement a transaction, and a large one compacts.
   */
  @ParameterizedTest
  @ValueSource(ints = {0, 10, 70_000})
  void connectionLostAtAnyMessageLosesAndDoublesNothing(int replacedLength) throws Exception {
    Set<String> outcomes = new TreeSet<>();
    try (PsaStore store = remote.open();
        PsaStore witness = direct.open()) {
      boolean spared = false;
      for (int cut = 0; !spared; cut++) {
        int id = cut + 1;
        set(store, 1, "x".repeat(replacedLength));
        relay.cutAfter(cut);
        Throwable failure =
            catchThrowable(
                () -> {
                  if (replacedLength == 0) {
                    generate(store, id);
                  } else {
                    set(store, 1, "new");
                  }
                });
        spared = relay.spare();

        long made =
            replacedLength == 0
                ? witness.auditLog().stream()
                    .filter(
                        event ->
                            event.detail().startsWith("key 0x" + Integer.toHexString(id) + " "))
                    .count()
                : get(witness, 1).equals("new") ? 1 : 0;
        if (failure == null) {
          assertThat(made).as("cut %s", cut).isOne();
        } else {
          assertThat(failure)
              .isInstanceOfSatisfying(
                  PsaException.class,
                  e -> assertThat(e.status()).isEqualTo(Status.COMMUNICATION_FAILURE));
          assertThat(made)
              .as("cut %s: %s", cut, failure)
              .isBetween(0L, failure.getMessage().contains("whole or not at all") ? 1L : 0L);
        }
        outcomes.add((failure == null ? "done " : "failed ") + made);
      }
    }
    assertThat(outcomes).contains("done 1").anyMatch(outcome -> outcome.startsWith("failed"));
    direct.open().close();
  }
}
