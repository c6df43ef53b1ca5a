package io.psa4j.conformance.platform;

import static io.psa4j.conformance.platform.Node.assertExcused;
import static io.psa4j.conformance.platform.Node.assertRefused;
import static io.psa4j.conformance.platform.Node.get;
import static io.psa4j.conformance.platform.Node.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.operator.LiveStoreTool;
import io.psa4j.its.PsaStore;
import io.psa4j.ps.Backup;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two servers that each have a database of one name, and share an anchor. */
@Tag("outside")
class ShardsTest {
  private static Postgres second;

  @TempDir Path folder;
  private String database;

  @BeforeAll
  static void start() throws Exception {
    second = Postgres.create();
  }

  @AfterAll
  static void stop() {
    Optional.ofNullable(second).ifPresent(Postgres::close);
  }

  /** Returns the two shards. The first has a store. */
  private List<Node> shards(boolean anchorInDatabase) throws Exception {
    database = Postgres.shared().newDatabase();
    second.administer("CREATE DATABASE " + database + " OWNER " + Postgres.USER);
    Node first =
        Node.of(
            folder,
            Postgres.shared().url(database),
            anchorInDatabase
                ? Postgres.shared().url(Postgres.shared().newDatabase())
                : folder.resolve("anchor").toString());
    try (PsaStore store = first.open()) {
      set(store, 1, "first");
      Backup.write(store, folder.resolve("backup"), "backup".toCharArray());
    }
    return List.of(first, first.with("psa.store", second.url(database)));
  }

  private void restore(Node node) throws PsaException {
    Backup.restoreOver(folder.resolve("backup"), "backup".toCharArray(), node.settings());
  }

  private static void assertLives(Node node) throws PsaException {
    try (PsaStore store = node.open()) {
      assertThat(get(store, 1)).isEqualTo("first");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void secondShardIsToldOfTheFirstAndNeverTakesItsAnchor(boolean anchorInDatabase)
      throws Exception {
    List<Node> shards = shards(anchorInDatabase);
    Node other = shards.get(1);
    String[] words = {"psa.anchorName", "localhost:" + Postgres.shared().port};

    assertExcused(other::open, words);
    assertExcused(other.doctor()::store, words);
    assertExcused(other::initAfresh, words);
    assertExcused(() -> restore(other), words);
    other.with("psa.anchorName", "second").open().close();
    assertExcused(other::open, words);
    assertExcused(() -> other.adopt(true), words);
    assertExcused(other::initAfresh, words);

    assertLives(shards.get(0));
  }

  @Test
  void storeThatOnlyTheFirstReleaseHasOpenedIsSparedToo() throws Exception {
    List<Node> shards = shards(false);
    try (Stream<Path> files = Files.list(folder.resolve("anchor"))) {
      Files.delete(
          files.filter(file -> file.toString().endsWith(".places")).findAny().orElseThrow());
    }

    assertThatThrownBy(shards.get(1)::open)
        .hasMessageContaining("psa.anchorName")
        .hasMessageNotContaining("--afresh");
    assertExcused(shards.get(1)::initAfresh, "psa.anchorName");

    assertLives(shards.get(0));
  }

  @Test
  void storeThatHasTrulyVanishedIsRestoredInItsPlaceOrOnceForgottenInAnother() throws Exception {
    List<Node> shards = shards(true);
    Postgres.run(Postgres.shared().url(database), "DROP TABLE psa4j_log, psa4j_piece");

    assertRefused(shards.get(0)::open, StoreFault.VANISHED);
    shards.get(0).initAfresh();
    restore(shards.get(0));
    assertLives(shards.get(0));

    new LiveStoreTool(shards.get(1).settings()).forget();
    restore(shards.get(1));
    assertLives(shards.get(1));
  }

  @Test
  void copyFromADumpDoesNotTakeTheAnchorOfItsOriginal() throws Exception {
    List<Node> shards = shards(true);
    Node copy = shards.get(1);
    copy.with("psa.anchorName", "for-the-tables").open().close();
    for (String table : List.of("psa4j_log", "psa4j_piece")) {
      Object rows =
          Postgres.run(
                  Postgres.shared().url(database), "SELECT json_agg(t)::text FROM " + table + " t")
              .get(0);
      Postgres.run(
          second.url(database),
          "DELETE FROM %1$s; INSERT INTO %1$s SELECT * FROM json_populate_recordset(NULL::%1$s, '%2$s')"
              .formatted(table, rows));
    }
    assertLives(copy);
    try (PsaStore store = shards.get(0).open()) {
      set(store, 2, "later");
    }

    assertThatThrownBy(copy::open)
        .hasMessageContainingAll("shares its anchor with a copy", "psa.anchorName");
    assertExcused(copy::initAfresh, "psa.anchorName");
    assertExcused(() -> restore(copy), "psa.anchorName");
    assertExcused(() -> copy.adopt(true), "psa.anchorName");

    assertLives(shards.get(0));
  }

  @Test
  void anotherAddressOfOneServerIsNoOtherStore() throws Exception {
    Node first = shards(true).get(0);
    try (Relay relay = new Relay(Postgres.shared())) {
      assertLives(first.with("psa.store", relay.url(database)));
    }

    restore(first);

    assertLives(first);
  }
}
