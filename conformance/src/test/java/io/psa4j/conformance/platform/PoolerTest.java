package io.psa4j.conformance.platform;

import static io.psa4j.conformance.platform.Node.assertExcused;
import static io.psa4j.conformance.platform.Node.get;
import static io.psa4j.conformance.platform.Node.set;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.its.PsaStore;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.ds.PGSimpleDataSource;

/** A store behind PgBouncer, whose server connections go from client to client. */
@Tag("outside")
@Timeout(value = 2, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PoolerTest {
  private static final int POOL = 3;
  private static final String LEFT_BEHIND =
      """
      SELECT (SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid())
        + (SELECT count(*) FROM pg_prepared_statements WHERE statement LIKE '%psa4j' || '\\_%')
        + (SELECT count(*) FROM pg_settings WHERE source = 'session' AND name NOT IN
            ('application_name', 'client_encoding', 'DateStyle', 'TimeZone', 'extra_float_digits'))\
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nodesWorkInTransactionModeAndLeaveNothingOnItsConnections(boolean asDataSource)
      throws Exception {
    String database = Postgres.shared().newDatabase();
    String schema = asDataSource ? "" : "&currentSchema=own";
    String direct = Postgres.shared().url(database) + schema;
    Postgres.run(direct, "CREATE SCHEMA own");
    try (PgBouncer pooler = new PgBouncer(Postgres.shared(), "transaction", POOL)) {
      String url = pooler.url(database) + schema;
      PGSimpleDataSource source = new PGSimpleDataSource();
      source.setUrl(url);
      Node plain = Node.of(folder, url, url);
      Node node =
          asDataSource ? new Node(plain.settings().withDataSource("psa.store", source)) : plain;
      node.open().close();
      List<FutureTask<Boolean>> writers = new ArrayList<>();
      for (int first = 100; first <= 400; first += 100) {
        int base = first;
        FutureTask<Boolean> writer =
            new FutureTask<>(
                () -> {
                  try (PsaStore store = node.open()) {
                    for (int uid = base; uid < base + 15; uid++) {
                      set(store, uid, "x".repeat(9_000));
                      set(store, uid, "value " + uid);
                    }
                  }
                  return true;
                });
        writers.add(writer);
        new Thread(writer).start();
      }
      for (FutureTask<Boolean> writer : writers) {
        writer.get();
      }

      assertThat(node.doctor().storeServer().orElseThrow()).contains("pooler");
      for (int i = 0; i < 2 * POOL; i++) {
        assertThat(Postgres.run(pooler.url(database) + "&prepareThreshold=0", LEFT_BEHIND))
            .containsExactly(0L);
      }
    }
    Node node = Node.of(folder, direct, direct);
    try (PsaStore store = node.open()) {
      for (int i = 0; i < 60; i++) {
        int uid = 100 * (1 + i / 15) + i % 15;
        assertThat(get(store, uid)).isEqualTo("value " + uid);
      }
    }
    assertThat(node.doctor().storeServer().orElseThrow()).doesNotContain("pooler");
  }

  @Test
  void statementModeIsNamed() throws Exception {
    try (PgBouncer pooler = new PgBouncer(Postgres.shared(), "statement", POOL)) {
      Node node =
          Node.of(
              folder,
              pooler.url(Postgres.shared().newDatabase()),
              folder.resolve("anchor").toString());

      for (int i = 0; i < 20; i++) {
        assertExcused(node::open, "transaction or session mode");
      }
      assertExcused(node.doctor()::storeServer, "transaction or session mode");
    }
  }
}
