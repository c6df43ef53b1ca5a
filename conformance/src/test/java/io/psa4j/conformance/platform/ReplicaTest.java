package io.psa4j.conformance.platform;

import static io.psa4j.conformance.platform.Node.assertExcused;
import static io.psa4j.conformance.platform.Node.get;
import static io.psa4j.conformance.platform.Node.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.psa4j.its.PsaStore;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A store whose server has a standby. */
@Tag("outside")
@Timeout(value = 5, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ReplicaTest {
  @TempDir Path folder;
  private InstalledPostgres primary;
  private InstalledPostgres standby;
  private String database;
  private Node node;

  @BeforeEach
  void start() throws Exception {
    primary = Postgres.installed();
    database = primary.newDatabase();
    node = Node.of(folder, primary.url(database), folder.resolve("anchor").toString());
    try (PsaStore store = node.open()) {
      set(store, 1, "on both");
    }
    standby = primary.standby();
  }

  @AfterEach
  void stop() {
    Stream.of(standby, primary).filter(Objects::nonNull).forEach(Postgres::close);
  }

  @Test
  void standbyThatLagsIsAnOutageAndThePrimaryIsChosenBeforeIt() throws Exception {
    Node onStandby = node.with("psa.store", standby.url(database));
    Node onBoth =
        node.with(
            "psa.store", primary.url(database).replace("//", "//127.0.0.1:" + standby.port + ","));
    Node anchoredOnStandby = node.with("psa.anchor", standby.url(database));
    try (PsaStore reader = onStandby.open();
        PsaStore writer = onBoth.open()) {
      assertThat(get(reader, 1)).isEqualTo("on both");
      assertExcused(() -> set(reader, 2, "x"), "standby", "primary");
      standby.administer("SELECT pg_wal_replay_pause()");
      Node.await(
          () ->
              Postgres.run(
                      standby.administrator(database), "SELECT pg_get_wal_replay_pause_state()")
                  .contains("paused"));
      set(writer, 1, "later");
      node.with("psa.anchor", primary.url(database)).adopt(false);

      for (ThrowableAssert.ThrowingCallable call :
          List.<ThrowableAssert.ThrowingCallable>of(
              () -> get(reader, 1),
              onStandby::open,
              () -> onStandby.adopt(true),
              onStandby::initAfresh,
              onStandby.doctor()::store,
              onStandby.doctor()::storeServer,
              anchoredOnStandby::open,
              anchoredOnStandby.doctor()::anchorServer)) {
        assertExcused(call, "standby", "primary");
      }

      standby.administer("SELECT pg_wal_replay_resume()");
      Node.await(() -> catchThrowable(() -> get(reader, 1)) == null);
      assertThat(get(reader, 1)).isEqualTo("later");
    }
  }

  @Test
  void synchronousStandbyThatIsDownStopsOnlyWritersAndIsNamed() throws Exception {
    Node hasty =
        node.with("psa.store", primary.url(database) + "&socketTimeout=2")
            .with("psa.outageGrace", "0");
    try (PsaStore store = hasty.open()) {
      Callable<byte[]> use = Node.loadKey(store);
      standby.stop(/* abruptly= */ false);
      primary.set("synchronous_standby_names", "*");
      awaitSynchronousCommits();
      assertExcused(hasty.doctor()::storeServer, "synchronous standby");

      assertExcused(() -> set(store, 2, "late"), "synchronous standby", "whole or not at all");

      assertThat(use.call()).hasSize(32);
      assertThat(get(store, 1)).isEqualTo("on both");
      assertExcused(() -> get(store, 2), "still on its way");
      assertExcused(() -> set(store, 3, "never"), "synchronous standby");
      standby.start();
      Node.await(() -> catchThrowable(() -> get(store, 2)) == null);
      assertThat(get(store, 2)).isEqualTo("late");
    }
  }

  @Test
  void failoverIsAcceptedAfterACommitThatNobodyWasToldOf() throws Exception {
    standby.stop(/* abruptly= */ false);
    primary.set("synchronous_standby_names", "*");
    awaitSynchronousCommits();
    try (PsaStore store = node.open()) {
      FutureTask<Throwable> write =
          new FutureTask<>(() -> catchThrowable(() -> set(store, 1, "untold")));
      new Thread(write).start();
      Node.await(this::cancelWaitingCommit);
      assertThat(write.get()).hasMessageContainingAll("synchronous standby", "whole or not at all");
      assertThat(get(store, 1)).isEqualTo("untold");
      node.open().close();
    }

    primary.stop(/* abruptly= */ true);
    standby.start();
    standby.promote();

    try (PsaStore store = node.with("psa.store", standby.url(database)).open()) {
      assertThat(get(store, 1)).isEqualTo("on both");
    }
  }

  private boolean cancelWaitingCommit() throws SQLException {
    return !Postgres.run(
            primary.administrator(database),
            "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'")
        .isEmpty();
  }

  /** The setting takes hold a moment after it shows. */
  private void awaitSynchronousCommits() throws Exception {
    FutureTask<Boolean> commits =
        new FutureTask<>(
            () -> {
              try (Connection connection = DriverManager.getConnection(primary.url(database));
                  Statement statement = connection.createStatement()) {
                do {
                  statement.execute(
                      "SET synchronous_commit = on; CREATE TABLE probe (); DROP TABLE probe");
                } while (statement.getWarnings() == null);
              }
              return true;
            });
    new Thread(commits).start();
    Node.await(this::cancelWaitingCommit);
    commits.get();
  }

  @Test
  void logicalReplicaTakesNoChange() throws Exception {
    primary.administer("ALTER SYSTEM SET wal_level = logical");
    standby.promote();
    primary.stop(/* abruptly= */ false);
    primary.start();
    Postgres.run(primary.administrator(database), "CREATE PUBLICATION keys FOR ALL TABLES");
    Postgres.run(
        standby.administrator(database),
        "CREATE SUBSCRIPTION keys CONNECTION 'host=127.0.0.1 port=%s user=postgres dbname=%s' PUBLICATION keys WITH (copy_data = false)"
            .formatted(primary.port, database));
    Node subscriber = node.with("psa.store", standby.url(database));

    try (PsaStore store = subscriber.open()) {
      assertThat(get(store, 1)).isEqualTo("on both");
      assertExcused(() -> set(store, 2, "x"), "logical replica");
    }
    assertExcused(() -> subscriber.adopt(true), "logical replica");
    assertExcused(subscriber.doctor()::storeServer, "logical replica");

    node.open().close();
  }
}
