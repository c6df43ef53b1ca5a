package io.psa4j.conformance.platform;

import static io.psa4j.conformance.platform.Node.assertExcused;
import static io.psa4j.conformance.platform.Node.get;
import static io.psa4j.conformance.platform.Node.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever a user may not see or do is named, and never taken for a loss. */
@Tag("outside")
class RightsTest {
  private static final String GRANTS =
      "GRANT USAGE ON SCHEMA public TO guest; GRANT ALL ON ALL TABLES IN SCHEMA public TO guest";

  @TempDir Path folder;
  private String stores;
  private String anchors;
  private Node guest;

  @BeforeAll
  static void createUser() throws Exception {
    Postgres.shared().administer("CREATE ROLE guest LOGIN PASSWORD '" + Postgres.PASSWORD + "'");
  }

  @BeforeEach
  void createDatabases() throws Exception {
    stores = Postgres.shared().newDatabase();
    anchors = Postgres.shared().newDatabase();
    guest =
        Node.of(
            folder,
            url(stores).replace("user=psa", "user=guest"),
            url(anchors).replace("user=psa", "user=guest"));
  }

  private static String url(String database) throws Exception {
    return Postgres.shared().url(database);
  }

  private static void administer(String database, String sql) throws Exception {
    Postgres.run(Postgres.shared().administrator(database), sql.replace("THIS", database));
  }

  private void stock() throws Exception {
    try (PsaStore store = Node.of(folder, url(stores), url(anchors)).open()) {
      set(store, 1, "value");
    }
    administer(stores, GRANTS);
    administer(anchors, GRANTS);
  }

  private void examine() throws Exception {
    guest.doctor().storeServer();
    guest.doctor().anchorServer();
    guest.doctor().store();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          psa.store  | REVOKE CONNECT ON DATABASE THIS FROM public              | CONNECT
          psa.store  | REVOKE USAGE ON SCHEMA public FROM public, guest         | USAGE
          psa.anchor | REVOKE USAGE ON SCHEMA public FROM public, guest         | USAGE
          psa.store  | REVOKE SELECT ON psa4j_piece FROM guest                  | SELECT
          psa.anchor | REVOKE SELECT ON psa4j_anchor FROM guest                 | SELECT
          psa.store  | ALTER TABLE psa4j_log ENABLE ROW LEVEL SECURITY          | row-level
          psa.store  | ALTER TABLE psa4j_piece ENABLE ROW LEVEL SECURITY        | row-level
          psa.anchor | ALTER TABLE psa4j_anchor ENABLE ROW LEVEL SECURITY       | row-level
          psa.store  | ALTER ROLE guest IN DATABASE THIS SET search_path = none | search_path
          psa.anchor | ALTER ROLE guest IN DATABASE THIS SET search_path = none | search_path
          """)
  void whatHidesTheStoreOrItsAnchorIsNamed(String setting, String change, String cause)
      throws Exception {
    stock();
    administer(setting.equals("psa.store") ? stores : anchors, change);

    assertExcused(guest::open, setting, cause);
    assertExcused(this::examine, setting, cause);
    assertThatThrownBy(guest::initAfresh).isInstanceOfAny(PsaException.class, IOException.class);

    try (PsaStore store = Node.of(folder, url(stores), url(anchors)).open()) {
      assertThat(get(store, 1)).isEqualTo("value");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          psa.store  | REVOKE INSERT ON psa4j_piece FROM guest  | INSERT
          psa.store  | REVOKE UPDATE ON psa4j_log FROM guest    | UPDATE
          psa.anchor | REVOKE UPDATE ON psa4j_anchor FROM guest | UPDATE
          psa.anchor | ALTER TABLE psa4j_anchor ENABLE ROW LEVEL SECURITY; CREATE POLICY p ON psa4j_anchor FOR SELECT USING (true) | row-level
          """)
  void whatStopsOnlyWritersIsNamed(String setting, String change, String cause) throws Exception {
    stock();
    administer(setting.equals("psa.store") ? stores : anchors, change);

    try (PsaStore store = guest.open()) {
      assertThat(get(store, 1)).isEqualTo("value");
      assertExcused(() -> set(store, 2, "x"), setting, cause);
    }
    assertExcused(this::examine, setting, cause);
  }

  @Test
  void grantsOfTheManualAreEnough() throws Exception {
    for (String database : List.of(stores, anchors)) {
      administer(
          database,
          "REVOKE ALL ON SCHEMA public FROM public; GRANT USAGE ON SCHEMA public TO guest");
    }
    assertExcused(guest::open, "CREATE");
    assertExcused(this::examine, "CREATE");
    for (String database : List.of(stores, anchors)) {
      administer(database, "GRANT CREATE ON SCHEMA public TO guest");
    }

    examine();
    try (PsaStore store = guest.open()) {
      set(store, 1, "value");
      Node.compact(store);
      assertThat(get(store, 1)).isEqualTo("value");
    }
  }
}
