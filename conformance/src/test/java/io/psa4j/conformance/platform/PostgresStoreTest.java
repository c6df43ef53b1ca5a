package io.psa4j.conformance.platform;

import static io.psa4j.conformance.platform.Node.assertRefused;
import static io.psa4j.conformance.platform.Node.get;
import static io.psa4j.conformance.platform.Node.set;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.AnchorSeparation;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import io.psa4j.ps.Backup;
import io.psa4j.ps.ProtectedStorage;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import javax.sql.DataSource;
import org.assertj.core.util.Throwables;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A store in a database that is up. */
@Tag("outside")
class PostgresStoreTest {
  private static Postgres server;
  private static String stores;
  private static String anchors;

  @TempDir Path folder;
  private final String schema = "s" + HexFormat.of().formatHex(Secrets.random(8));
  private String url;
  private Node node;

  @BeforeAll
  static void createDatabases() throws Exception {
    server = Postgres.shared();
    stores = server.url(server.newDatabase());
    anchors = server.url(server.newDatabase());
  }

  @BeforeEach
  void createSchema() throws Exception {
    Postgres.run(stores, "CREATE SCHEMA " + schema);
    url = stores + "&currentSchema=" + schema;
    node = Node.of(folder, url, anchors);
  }

  private Node withOwnAnchor(String name) {
    return node.with("psa.anchor", folder.resolve(name).toString());
  }

  private String everyByte() throws SQLException {
    return (String)
        Postgres.run(
                url,
                "SELECT string_agg(encode(bytes, 'hex'), '' ORDER BY edition, stop) FROM"
                    + " psa4j_piece")
            .get(0);
  }

  @Test
  void nodesThatStartTogetherShareOneStoreAcrossCompactions() throws Exception {
    List<Callable<Boolean>> nodes = new ArrayList<>();
    for (int i = 1; i <= 4; i++) {
      int first = 100 * i;
      nodes.add(
          () -> {
            try (PsaStore store = node.open()) {
              for (int uid = first; uid < first + 25; uid++) {
                set(store, uid, "x".repeat(9_000));
                set(store, uid, "value " + uid);
                assertThat(get(store, uid)).isEqualTo("value " + uid);
              }
            }
            return true;
          });
    }
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      for (Future<Boolean> each : threads.invokeAll(nodes)) {
        each.get();
      }
    } finally {
      threads.shutdown();
    }

    try (PsaStore store = node.open()) {
      for (int i = 0; i < 100; i++) {
        int uid = 100 * (1 + i / 25) + i % 25;
        assertThat(get(store, uid)).isEqualTo("value " + uid);
      }
    }
    assertThat(everyByte().length() / 2).as("bytes left of 900,000").isLessThan(200_000);
  }

  @Test
  void databaseSeesOnlyCiphertextAndLosesTheSeedOfWhatIsRemoved() throws Exception {
    try (PsaStore store = node.open();
        ProtectedStorage second = ProtectedStorage.open(store)) {
      int end =
          ((Long) Postgres.run(url, "SELECT size FROM psa4j_log WHERE name = 'store'").get(0))
              .intValue();
      set(store, 1, "a plain secret");
      second.set(1, "a plain secret".getBytes(UTF_8));
      String seed =
          "SELECT encode(substring(bytes FROM 61 FOR 32), 'hex') FROM psa4j_piece JOIN psa4j_log"
              + " USING (edition) WHERE name = 'store' AND stop - length(bytes) = "
              + end;
      assertThat(Postgres.run(url, seed)).hasSize(1).doesNotContain("00".repeat(32));

      InternalTrustedStorage.of(store).remove(1);

      assertThat(Postgres.run(url, seed)).containsExactly("00".repeat(32));
      assertThat(second.get(1)).asString(UTF_8).isEqualTo("a plain secret");
      assertThat(everyByte()).doesNotContain(HexFormat.of().formatHex("plain".getBytes(UTF_8)));
    }
    assertThat(Postgres.run(url, "SELECT name FROM psa4j_log"))
        .hasSize(4)
        .contains("store", "store.spare");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void restoredDumpIsRefusedUntilItIsAccepted(boolean localAnchor) throws Exception {
    Node one = localAnchor ? withOwnAnchor("one") : node;
    try (PsaStore store = one.open()) {
      set(store, 1, "old");
      Postgres.dump(url);
      set(store, 1, "new");
      Postgres.restoreDump(url);

      assertRefused(() -> get(store, 1), StoreFault.ROLLED_BACK);
      assertRefused(() -> set(store, 2, "x"), StoreFault.ROLLED_BACK);
    }
    assertRefused(one::open, StoreFault.ROLLED_BACK);

    assertThat(one.adopt(true)).isEqualTo(StoreRepair.Adoption.ACCEPTED_OLDER);
    try (PsaStore store = one.open()) {
      assertThat(get(store, 1)).isEqualTo("old");
    }
  }

  @Test
  void nodesWithTheirOwnAnchorsJoinByAdoptingAndFollowEachOther() throws Exception {
    Node one = withOwnAnchor("one");
    Node two = withOwnAnchor("two");
    try (PsaStore first = one.open()) {
      assertRefused(two::open, StoreFault.NOT_ANCHORED);
      assertThat(two.adopt(false)).isEqualTo(StoreRepair.Adoption.ANCHORED);
      Postgres.dump(url);
      try (PsaStore second = two.open()) {
        set(first, 1, "from one");
        Node.compact(first);
        assertThat(get(second, 1)).isEqualTo("from one");
        set(second, 2, "from two");
        assertThat(get(first, 2)).isEqualTo("from two");
      }
      set(first, 3, "which only one has seen");
    }

    Postgres.restoreDump(url);
    assertRefused(two::open, StoreFault.ROLLED_BACK);
    // The node that is further ahead accepts last, which must not lock the other out again.
    assertThat(two.adopt(true)).isEqualTo(StoreRepair.Adoption.ACCEPTED_OLDER);
    one.adopt(true);
    one.open().close();
    two.open().close();
  }

  @Test
  void backupRestoredOnOneNodeIsAcceptedByTheOthersInTurn() throws Exception {
    Node one = withOwnAnchor("one");
    Node two = withOwnAnchor("two");
    Path backup = folder.resolve("backup");
    try (PsaStore store = one.open()) {
      set(store, 1, "kept");
      Backup.write(store, backup, "backup".toCharArray());
    }
    two.adopt(false);

    Backup.restoreOver(backup, "backup".toCharArray(), one.settings());
    assertRefused(two::open, StoreFault.ROLLED_BACK);
    two.adopt(true);

    for (Node each : List.of(one, two)) {
      try (PsaStore store = each.open()) {
        assertThat(get(store, 1)).isEqualTo("kept");
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "DROP TABLE psa4j_log, psa4j_piece | VANISHED",
        "DELETE FROM psa4j_log | VANISHED",
        "DELETE FROM psa4j_piece WHERE stop = (SELECT max(stop) FROM psa4j_piece) | TRUNCATED",
        "UPDATE psa4j_log SET size = size - 1 | TRUNCATED",
        "UPDATE psa4j_log SET size = 9223372036854775807 | TRUNCATED",
        "UPDATE psa4j_log SET size = -1 | TRUNCATED",
        "UPDATE psa4j_piece SET bytes = set_byte(bytes, 100, get_byte(bytes, 100) # 1) WHERE stop ="
            + " (SELECT max(stop) FROM psa4j_piece) | DAMAGED",
        "UPDATE psa4j_log SET version = 2 | NEWER_FORMAT"
      })
  void changedTablesAreRefusedAndLeftAsTheyAre(String change, StoreFault fault) throws Exception {
    try (PsaStore store = node.open()) {
      set(store, 1, "value");
    }
    Postgres.run(url, change);
    String tables = "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()";
    List<Object> before = Postgres.run(url, tables);

    assertRefused(node::open, fault);

    assertThat(Postgres.run(url, tables)).isEqualTo(before);
  }

  @Test
  void writerOfAVanishedStoreCreatesNothing() throws Exception {
    try (PsaStore store = node.open()) {
      Postgres.run(url, "DROP TABLE psa4j_log, psa4j_piece");

      assertRefused(() -> set(store, 1, "x"), StoreFault.VANISHED);
      assertRefused(() -> get(store, 1), StoreFault.VANISHED);
    }
    assertThat(Postgres.run(url, "SELECT to_regclass('psa4j_log')")).containsOnlyNulls();
  }

  @Test
  void readOnlyConnectionReadsAndAdvancesItsOwnAnchor() throws Exception {
    Node writer = withOwnAnchor("writer");
    try (PsaStore store = writer.open()) {
      withOwnAnchor("reader").adopt(false);
      Postgres.dump(url);
      set(store, 1, "value");
    }
    Node reader =
        withOwnAnchor("reader")
            .with("psa.store", url + "&options=-c%20default_transaction_read_only=on");

    try (PsaStore store = reader.open()) {
      assertThat(get(store, 1)).isEqualTo("value");
      assertThatThrownBy(() -> set(store, 2, "x")).hasMessageContaining("read-only");
    }
    Postgres.restoreDump(url);
    assertRefused(reader::open, StoreFault.ROLLED_BACK);
  }

  @Test
  void pooledConnectionComesBackAsItWasLent() throws Exception {
    try (Connection only =
        DriverManager.getConnection(
            url + "&options=-c%20default_transaction_isolation=serializable")) {
      only.setAutoCommit(false);
      Semaphore free = new Semaphore(1);
      Connection lent =
          proxy(
              Connection.class,
              (self, method, arguments) -> {
                if (method.getName().equals("close")) {
                  free.release();
                  return null;
                }
                return method.invoke(only, arguments);
              });
      DataSource pool =
          proxy(
              DataSource.class,
              (self, method, arguments) -> {
                free.acquire();
                return lent;
              });

      try (PsaStore store = new Node(node.settings().withDataSource("psa.store", pool)).open()) {
        set(store, 1, "through the pool");
        Node.compact(store);
      }

      assertThat(free.availablePermits()).isOne();
      assertThat(only.getAutoCommit()).isFalse();
      assertThat(only.getNetworkTimeout()).isZero();
      try (Statement statement = only.createStatement();
          ResultSet row =
              statement.executeQuery(
                  "SELECT current_setting('idle_session_timeout'), count(*) FROM pg_locks WHERE"
                      + " locktype = 'advisory' AND pid = pg_backend_pid()")) {
        row.next();
        assertThat(List.of(row.getString(1), row.getString(2))).containsExactly("0", "0");
      }
    }
    try (PsaStore store = node.open()) {
      assertThat(get(store, 1)).isEqualTo("through the pool");
    }
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(
        Proxy.newProxyInstance(
            PostgresStoreTest.class.getClassLoader(), new Class<?>[] {type}, handler));
  }

  @Test
  void anchorNameKeepsStoresWithOnePathApart() throws Exception {
    Node machine = node.with("psa.store", folder.resolve("store").toString());
    machine.with("psa.anchorName", schema + "-one").open().close();
    Files.move(folder.resolve("store"), folder.resolve("elsewhere"));

    machine.with("psa.anchorName", schema + "-two").open().close();

    machine
        .with("psa.store", folder.resolve("elsewhere").toString())
        .with("psa.anchorName", schema + "-one")
        .open()
        .close();
    assertRefused(machine.with("psa.anchorName", schema + "-one")::open, StoreFault.ROLLED_BACK);
  }

  @Test
  void separationSeesThroughHostNames() throws Exception {
    assertThat(AnchorSeparation.of(node.settings())).isEqualTo(AnchorSeparation.ONE_SERVER);
    assertThat(AnchorSeparation.of(withOwnAnchor("a").settings()))
        .isEqualTo(AnchorSeparation.TWO_SYSTEMS);
    assertThat(
            AnchorSeparation.of(
                node.with("psa.anchor", stores.replace("127.0.0.1", "localhost")).settings()))
        .isEqualTo(AnchorSeparation.ONE_DATABASE);
  }

  @ParameterizedTest
  @CsvSource({
    "psa.store, /test, /missing, Create the database",
    "psa.anchor, /test, /missing, Create the database",
    "psa.store, user=psa, user=database-secret, Check the user and the password",
    "psa.store, \\?, ?currentSchema=missing&, Create the schema"
  })
  void wrongUrlIsNamedWithoutItsPassword(
      String setting, String right, String wrong, String nextStep) {
    Throwable failure = catchThrowable(node.with(setting, stores.replaceFirst(right, wrong))::open);

    assertThat(failure)
        .isInstanceOf(PsaException.class)
        .hasMessageContainingAll(setting, "127.0.0.1", nextStep);
    assertThat(Throwables.getStackTrace(failure)).doesNotContain(Postgres.PASSWORD);
  }
}
