package io.psa4j.internal.backend.postgres;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.text.Text;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Looks for what would keep a store or an anchor in a database from working. It changes nothing.
 */
public final class CheckUp {
  private static final String RIGHTS =
      """
      SELECT p FROM unnest(ARRAY['SELECT', 'INSERT', 'UPDATE', 'DELETE']) p
      WHERE NOT has_table_privilege(to_regclass(?), p)\
      """;

  private static final String SERVER =
      """
      SELECT current_schema(), has_schema_privilege(current_schema(), 'CREATE'),
        current_setting('synchronous_standby_names') <> '' AND current_setting('synchronous_commit') <> 'local'
          AND NOT EXISTS (SELECT FROM pg_stat_replication WHERE sync_state IS DISTINCT FROM 'async'),
        current_setting('fsync') = 'on'\
      """;

  private record Server(
      @Nullable String schema, boolean mayCreate, boolean lacksStandby, boolean syncs) {}

  private final Database database;
  private final List<String> tables;
  private final List<String> findings = new ArrayList<>();

  private CheckUp(Database database, List<String> tables) {
    this.database = database;
    this.tables = tables;
  }

  /** Returns the findings on a store's database, or throws its problem. */
  public static String ofStore(Database database) throws PsaException {
    return new CheckUp(database, List.of("psa4j_log", "psa4j_piece")).run();
  }

  /** Like {@link #ofStore}, for an anchor's. */
  public static String ofAnchor(Database database) throws PsaException {
    return new CheckUp(database, List.of("psa4j_anchor")).run();
  }

  private String run() throws PsaException {
    Optional<PsaException> problem =
        database.call(session -> Optional.ofNullable(problem(session)));
    if (problem.isPresent()) {
      throw problem.get();
    }
    return String.join(" ", findings);
  }

  private @Nullable PsaException problem(Session session) throws SQLException {
    findings.clear();
    // A pooler in statement mode refuses this.
    session.begin(Session.READ_COMMITTED);
    Obstacles obstacles = new Obstacles(database, session, tables.get(0));
    Obstacles.Facts facts = obstacles.facts();
    session.rollBack();
    PsaException hidden = facts.isStandby() ? obstacles.readOnly() : obstacles.hiding();
    if (hidden != null) {
      return hidden;
    }
    Server server =
        session.query(
            SERVER,
            rows -> {
              rows.next();
              return new Server(
                  rows.getString(1), rows.getBoolean(2), rows.getBoolean(3), rows.getBoolean(4));
            });
    if (server.lacksStandby() || Obstacles.waitsForStandby(session)) {
      return database.standbyIsDown();
    }
    findings.add(
        session.isPooled()
            ? "A primary, behind a pooler that keeps transactions whole."
            : "A primary.");
    if (!server.syncs()) {
      findings.add("Its fsync is off, so a power cut can lose keys.");
    }
    if (facts.seesTable()) {
      return missingRights(session, facts);
    }
    findings.add("Its first use creates the tables.");
    if (server.schema() == null) {
      return database.problem(
          Status.STORAGE_FAILURE,
          "no schema on its search_path exists and is open to the user " + Text.quote(facts.user()),
          "Create the schema and grant the user USAGE on it, or correct currentSchema");
    }
    return facts.isReadOnly()
        ? obstacles.readOnly()
        : server.mayCreate()
            ? null
            : database.problem(
                Status.STORAGE_FAILURE,
                "the user %s may not create the tables".formatted(Text.quote(facts.user())),
                "Grant it CREATE on the schema " + Text.quote(server.schema()));
  }

  private @Nullable PsaException missingRights(Session session, Obstacles.Facts facts)
      throws SQLException {
    boolean onlyReads = true;
    PsaException lack = null;
    for (String table : tables) {
      List<String> missing = session.query(RIGHTS, Session::texts, table);
      onlyReads &= missing.equals(List.of("INSERT", "UPDATE", "DELETE"));
      if (!missing.isEmpty() && lack == null) {
        lack =
            database.problem(
                Status.STORAGE_FAILURE,
                "the user %s lacks %s on %s"
                    .formatted(Text.quote(facts.user()), String.join(", ", missing), table),
                "Grant that");
      }
    }
    if (tables.contains("psa4j_anchor") && !onlyReads) {
      PostgresSightings.Rights notes = PostgresSightings.Rights.of(session);
      if (!notes.toAdd() && !notes.toCreate()) {
        findings.add(
            "Without rights to psa4j_place, or to create it, only this machine can tell two stores"
                + " of one name apart.");
      }
    }
    findings.add(
        onlyReads
            ? "It is read-only for this user, who lacks INSERT, UPDATE and DELETE."
            : facts.isReadOnly()
                ? "It is read-only, by default_transaction_read_only."
                : "The user may read and write.");
    return onlyReads ? null : lack;
  }
}
