package io.psa4j.conformance.platform;

import static io.psa4j.conformance.platform.Node.assertRefused;
import static io.psa4j.conformance.platform.Node.get;
import static io.psa4j.conformance.platform.Node.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.medium.MemoryAnchor;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.RootKeys;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.PsaProvider;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Anchor.Head;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.sql.Connection;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A store in a database while something else happens at a bad moment. Where a call must not wait,
 * what it would wait for ends only after it.
 */
@Timeout(value = 5, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@Tag("outside")
class InterleavingTest {
  private static final Algorithm HMAC = Algorithm.hmac(Algorithm.SHA_256);
  private static final ObjectName OBJECT = ObjectName.of(Space.ITS, 5, 7);
  private static final String HERE =
      "database = (SELECT oid FROM pg_database WHERE datname = current_database())";

  @TempDir Path folder;
  private String database;
  private String url;
  private Node node;

  @BeforeEach
  void createDatabase() throws Exception {
    database = Postgres.shared().newDatabase();
    url = Postgres.shared().url(database);
    node = Node.of(folder, url, url);
  }

  private static PsaKey loadedKey(PsaStore store) throws PsaException {
    PsaKey key =
        PsaCrypto.of(store)
            .generateKey(
                KeyAttributes.of(KeyType.HMAC, 256)
                    .withUsage(KeyUsage.SIGN_MESSAGE, KeyUsage.EXPORT)
                    .withAlgorithm(HMAC)
                    .withId(1));
    mac(store, key);
    return key;
  }

  private static byte[] mac(PsaStore store, PsaKey key) throws PsaException {
    return PsaCrypto.of(store).mac().compute(key, HMAC, new byte[3]);
  }

  private Future<Boolean> setOnceItWaits(PsaStore store) throws Exception {
    FutureTask<Boolean> write =
        new FutureTask<>(
            () -> {
              set(store, 1, "late");
              return true;
            });
    new Thread(write).start();
    while (Postgres.run(
            url,
            "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type"
                + " = 'Lock'")
        .isEmpty()) {
      Thread.sleep(10);
    }
    return write;
  }

  @Test
  void writerWhoWaitsForAnotherNodeHoldsUpNoReader() throws Exception {
    try (PsaStore store = node.open()) {
      set(store, 1, "early");
      Future<Boolean> write;
      try (Connection other = DriverManager.getConnection(url)) {
        other
            .createStatement()
            .execute("SELECT pg_advisory_lock(%s, %s)".formatted(0x70736134, "store".hashCode()));
        write = setOnceItWaits(store);

        assertThat(get(store, 1)).isEqualTo("early");
        assertThat(write).isNotDone();
      }
      write.get();
    }
  }

  @Test
  void commitThatWaitsForTheAnchorHoldsUpNoLoadedKey() throws Exception {
    try (PsaStore store = node.open();
        Connection other = DriverManager.getConnection(url)) {
      PsaKey key = loadedKey(store);
      other.setAutoCommit(false);
      other.createStatement().execute("SELECT 1 FROM psa4j_anchor FOR UPDATE");
      Future<Boolean> write = setOnceItWaits(store);

      assertThat(mac(store, key)).hasSize(32);

      assertThat(write).isNotDone();
      other.rollback();
      write.get();
    }
  }

  /** An anchor that runs something once, before it is next read or advanced. */
  private static final class Interrupted implements Anchor {
    final Anchor anchor;
    final Map<Boolean, Callable<Object>> before = new ConcurrentHashMap<>();
    Duration lease = Duration.ZERO;
    int advances;

    Interrupted(Anchor anchor) {
      this.anchor = anchor;
    }

    private void interrupt(boolean advancing) {
      Assertions.assertThatCode(Objects.requireNonNullElse(before.remove(advancing), () -> 0)::call)
          .doesNotThrowAnyException();
    }

    @Override
    public Optional<Head> read() throws PsaException {
      interrupt(false);
      return anchor.read();
    }

    @Override
    public boolean compareAndSet(Head expected, Head next) throws PsaException {
      interrupt(true);
      advances++;
      return anchor.compareAndSet(expected, next);
    }

    @Override
    public Duration lease() {
      return lease;
    }

    @Override
    public String location() {
      return anchor.location();
    }

    @Override
    public void forget() throws PsaException {
      anchor.forget();
    }

    @Override
    public boolean isWritable() {
      return true;
    }
  }

  private SealedStore openWith(Interrupted anchor) throws PsaException {
    try (ClosableRootKey root = RootKeys.of(node.settings(), null)) {
      return new StoreOpener(
              StoreKind.LIVE,
              StoreWiring.of(node.settings()).medium(),
              anchor,
              OptionalLong.empty())
          .open(root);
    }
  }

  @Test
  void lockThatIsLostToAnotherWriterIsAnOutageAndNoRollback() throws Exception {
    try (PsaStore other = node.open();
        SealedStore store = openWith(new Interrupted(StoreWiring.of(node.settings()).anchor()))) {
      SealedStore.Change losesItsLock =
          change -> {
            Assertions.assertThatCode(
                    () ->
                        Postgres.run(
                            url,
                            "SELECT pg_terminate_backend(pid) FROM pg_locks WHERE locktype ="
                                + " 'advisory' AND "
                                + HERE))
                .doesNotThrowAnyException();
            set(other, 1, "meanwhile");
            change.put(OBJECT, new byte[1]);
          };

      PsaException failure =
          catchThrowableOfType(PsaException.class, () -> store.change(losesItsLock));

      assertThat(failure.status()).as(failure.getMessage()).isEqualTo(Status.COMMUNICATION_FAILURE);
      assertThat(store.<Boolean>read(view -> view.info(OBJECT) != null)).isFalse();
      assertThat(get(other, 1)).isEqualTo("meanwhile");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void writerWhomAnotherOvertakesOnTheWayToTheAnchorSucceeds(boolean compacts) throws Exception {
    Interrupted anchor = new Interrupted(StoreWiring.of(node.settings()).anchor());
    try (PsaStore other = node.open();
        SealedStore store = openWith(anchor)) {
      anchor.before.put(
          true,
          () -> {
            set(other, 1, "meanwhile");
            if (compacts) {
              Node.compact(other);
            }
            return true;
          });

      store.change(change -> change.put(OBJECT, new byte[1]));

      assertThat(anchor.before).isEmpty();
      assertThat(store.<Integer>read(view -> view.count(Space.ITS))).isEqualTo(2);
      assertThat(anchor.read()).contains(store.read(View::head));
    }
  }

  @Test
  void anchorThatWearsOutIsNotWrittenForOtherNodesCommits() throws Exception {
    try (PsaStore other = node.open()) {
      Interrupted anchor =
          new Interrupted(
              new MemoryAnchor(StoreWiring.of(node.settings()).anchor().read().orElseThrow()));
      anchor.lease = Duration.ofSeconds(5);
      try (SealedStore store = openWith(anchor)) {
        for (int uid = 1; uid <= 3; uid++) {
          set(other, uid, "x");
          assertThat(store.<Integer>read(view -> view.count(Space.ITS))).isEqualTo(uid);
        }
        assertThat(anchor.advances).isZero();

        store.change(change -> change.put(OBJECT, new byte[1]));

        assertThat(anchor.read()).contains(store.read(View::head));
      }
    }
  }

  @Test
  void lookAfterALostAnswerWaitsForTheCommit() throws Exception {
    try (PsaStore store = node.with("psa.store", url + "&socketTimeout=1").open()) {
      Postgres.run(
          url,
          "CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(1.5);"
              + " RETURN NULL; END'; CREATE CONSTRAINT TRIGGER slow AFTER UPDATE ON psa4j_log"
              + " INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION slow()");
      assertThatThrownBy(() -> set(store, 1, "slow")).hasMessageContaining("whole or not at all");

      Throwable failure;
      do {
        failure = catchThrowable(() -> get(store, 1));
      } while (failure instanceof PsaException e && e.status() == Status.COMMUNICATION_FAILURE);

      assertThat(failure).isNull();
    }
  }

  @Test
  void anchorThatFailsAfterTheCommitSaysThatItMayHaveBeenMade() throws Exception {
    try (PsaStore store = node.open()) {
      Postgres.run(url, "ALTER TABLE psa4j_anchor ADD CONSTRAINT frozen CHECK (generation < 2)");

      assertThatThrownBy(() -> set(store, 1, "made"))
          .hasMessageContainingAll("psa.anchor", "whole or not at all");

      Postgres.run(url, "ALTER TABLE psa4j_anchor DROP CONSTRAINT frozen");
      assertThat(get(store, 1)).isEqualTo("made");
    }
  }

  @Test
  void keyIsNotExportedWhileThatCannotBeRecorded() throws Exception {
    try (PsaStore store = node.open()) {
      PsaKey key = loadedKey(store);
      Postgres.shared().administer("ALTER DATABASE " + database + " CONNECTION LIMIT 0");
      Postgres.shared()
          .administer(
              "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE datname = '"
                  + database
                  + "'");

      assertThatThrownBy(() -> PsaCrypto.of(store).exportKey(key))
          .hasMessageContaining("max_connections");
      assertThat(mac(store, key)).hasSize(32);
    }
  }

  @Test
  void serverCannotChooseTheAnchorByItsSearchPath() throws Exception {
    node.open().close();
    Postgres.run(url, "CREATE SCHEMA " + Postgres.USER);
    node.open().close();

    Postgres.run(url, "DROP TABLE psa4j_log, psa4j_piece");

    assertRefused(node::open, StoreFault.VANISHED);
  }

  @Test
  void nodeThatHasSeenARollbackRefusesWhatAnotherBuildsOnIt() throws Exception {
    Node ahead = node.with("psa.anchor", folder.resolve("ahead").toString());
    Node behind = node.with("psa.anchor", folder.resolve("behind").toString());
    try (PsaStore store = ahead.open()) {
      behind.adopt(false);
      Postgres.dump(url);
      set(store, 1, "acknowledged");
      Postgres.restoreDump(url);
      assertRefused(() -> get(store, 1), StoreFault.ROLLED_BACK);

      try (PsaStore other = behind.open()) {
        set(other, 2, "x");
        Node.compact(other);
      }

      assertRefused(() -> get(store, 2), StoreFault.ROLLED_BACK);
    }
  }

  @Test
  void keyStoreThatIsLoadedAgainAndAgainKeepsItsConnections() throws Exception {
    PsaProvider provider = new PsaProvider(node.settings());
    List<KeyStore> held = new ArrayList<>();
    for (int i = 0; i < 10; i++) {
      held.add(KeyStore.getInstance("PSA-ITS", provider));
      held.get(i).load(null, null);
    }

    assertThat(
            Postgres.run(
                url,
                "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND"
                    + " application_name = 'psa4j'"))
        .hasSizeBetween(1, 6);
    assertThat(held.get(0).size()).isZero();
    Files.write(folder.resolve("root.key"), Secrets.random(32));
    assertThatThrownBy(() -> held.get(1).load(null, null)).hasMessageContaining("Wrong key file");
  }

  @Test
  void rowsThatOverlapAreCutByTheServer() throws Exception {
    node.open().close();
    Postgres.run(
        url,
        "INSERT INTO psa4j_piece SELECT edition, stop, decode(repeat('00', 8192), 'hex') FROM"
            + " psa4j_log, generate_series(8192, 18000) stop");

    // Whole, they would pass the limit on an answer's size.
    node.open().close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void replacementIsNotUpsetByAWriterWhoReachesTheAnchorLate(boolean afterTheLog) throws Exception {
    Anchor real = StoreWiring.of(node.settings()).anchor();
    node.open().close();
    Anchor.Head before = real.read().orElseThrow();
    try (PsaStore store = node.open()) {
      set(store, 1, "last");
    }
    Anchor.Head last = real.read().orElseThrow();
    real.compareAndSet(last, before);
    Interrupted anchor = new Interrupted(real);
    Callable<Object> late = () -> real.compareAndSet(before, last);
    anchor.before.put(true, afterTheLog ? () -> anchor.before.put(true, late) : late);

    try (ClosableRootKey root = RootKeys.of(node.settings(), null)) {
      new StoreOpener(
              StoreKind.LIVE,
              StoreWiring.of(node.settings()).medium(),
              anchor,
              OptionalLong.empty())
          .replace(root, List.of(), /* overwrite= */ true)
          .close();
    }

    assertThat(anchor.before).isEmpty();
    try (PsaStore store = node.open()) {
      assertThatThrownBy(() -> get(store, 1)).hasMessageContaining("no object");
    }
  }
}
