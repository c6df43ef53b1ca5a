package io.psa4j.internal.backend.postgres;

import io.psa4j.PsaException;
import io.psa4j.internal.medium.Sightings;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * Sightings in a table beside the anchors.
 *
 * @param otherwise has those of a user who lacks rights to the table
 */
public record PostgresSightings(Database database, String name, Sightings otherwise)
    implements Sightings {
  private static final String TABLE =
      "SELECT "
          + Session.LIGHTLY
          + """
          ; CREATE TABLE IF NOT EXISTS psa4j_place (
            name text, store uuid, place text, noted timestamptz NOT NULL DEFAULT now(),
            PRIMARY KEY (name, store, place))\
          """;

  private static final String ADD =
      "INSERT INTO psa4j_place SELECT ?, ?, ? WHERE "
          + Session.LIGHTLY
          + """
           ON CONFLICT DO NOTHING;
          DELETE FROM psa4j_place WHERE name = ? AND noted IN
            (SELECT noted FROM psa4j_place WHERE name = ? ORDER BY noted DESC OFFSET ?)\
          """;

  private static final String MAY =
      """
      SELECT current_setting('transaction_read_only') = 'off', to_regclass('psa4j_place') IS NOT NULL,
        has_schema_privilege(current_schema(), 'CREATE'),
        has_table_privilege(to_regclass('psa4j_place'), 'SELECT'),
        has_table_privilege(to_regclass('psa4j_place'), 'INSERT')
          AND has_table_privilege(to_regclass('psa4j_place'), 'DELETE')\
      """;

  /** Asked first, so that the server's log does not fill with errors. */
  record Rights(boolean toRead, boolean toAdd, boolean toCreate) {
    static Rights of(Session session) throws SQLException {
      return session.query(
          MAY,
          rows -> {
            rows.next();
            return new Rights(
                rows.getBoolean(4),
                rows.getBoolean(1) && rows.getBoolean(4) && rows.getBoolean(5),
                rows.getBoolean(1) && !rows.getBoolean(2) && rows.getBoolean(3));
          });
    }
  }

  @Override
  public List<String> of(UUID store) throws PsaException {
    return Stream.concat(inTable(store).stream(), otherwise.of(store).stream()).distinct().toList();
  }

  private List<String> inTable(UUID store) throws PsaException {
    return database.call(
        session ->
            !Rights.of(session).toRead()
                ? List.<String>of()
                : session.query(
                    "SELECT place FROM psa4j_place WHERE name = ? AND store = ? ORDER BY noted"
                        + " DESC",
                    Session::texts,
                    name,
                    store));
  }

  @Override
  public void add(UUID store, String place) throws PsaException {
    boolean added =
        database.call(
            session -> {
              Rights rights = Rights.of(session);
              if (rights.toCreate()) {
                session.createTables(TABLE);
              }
              if (rights.toCreate() || rights.toAdd()) {
                session.execute(ADD, name, store, place, name, name, KEPT);
              }
              return rights.toCreate() || rights.toAdd();
            });
    if (!added) {
      otherwise.add(store, place);
    }
  }
}
