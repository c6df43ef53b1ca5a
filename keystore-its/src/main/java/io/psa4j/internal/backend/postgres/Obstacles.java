package io.psa4j.internal.backend.postgres;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.text.Text;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What makes a table look absent, old or fixed although nothing is lost. The server's word may turn
 * a refusal into an outage, and never into trust.
 *
 * @param table the one that stands for all of a store's or an anchor's
 */
record Obstacles(Database database, Session session, String table) {
  private static final String FACTS =
      """
      SELECT pg_is_in_recovery(), to_regclass(t) IS NOT NULL, current_user, current_setting('search_path'),
        (SELECT min(relname::text) FROM pg_class WHERE row_security_active(oid)
          AND oid IN (to_regclass(t), CASE t WHEN 'psa4j_log' THEN to_regclass('psa4j_piece') END)),
        EXISTS (SELECT FROM pg_subscription_rel WHERE srrelid = to_regclass(t)),
        current_setting('transaction_read_only') = 'on'
      FROM (SELECT ?::text AS t) asked\
      """;

  private static final String SCHEMAS =
      """
      SELECT nspname, has_schema_privilege(n.oid, 'USAGE'), has_table_privilege(c.oid, 'SELECT')
      FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
      WHERE relname = ? AND c.oid IS DISTINCT FROM to_regclass(relname) ORDER BY 1\
      """;

  private static final Pattern PATH_ELEMENT = Pattern.compile("\"((?:[^\"]|\"\")*)\"|[^,\\s]+");

  record Facts(
      boolean isStandby,
      boolean seesTable,
      String user,
      String searchPath,
      @Nullable String guardedTable,
      boolean isSubscriber,
      boolean isReadOnly) {
    boolean hasOnPath(String schema) {
      return PATH_ELEMENT
          .matcher(searchPath)
          .results()
          .map(
              each ->
                  each.group(1) == null
                      ? each.group().toLowerCase(Locale.ROOT)
                      : each.group(1).replace("\"\"", "\""))
          .anyMatch(name -> schema.equals(name.equals("$user") ? user : name));
    }
  }

  /** A schema that has such a table, and is not the one in which the user finds it. */
  private record Schema(String name, boolean isUsable, boolean isReadable) {}

  Facts facts() throws SQLException {
    return session.query(
        FACTS,
        rows -> {
          rows.next();
          return new Facts(
              rows.getBoolean(1),
              rows.getBoolean(2),
              rows.getString(3),
              rows.getString(4),
              rows.getString(5),
              rows.getBoolean(6),
              rows.getBoolean(7));
        },
        table);
  }

  private List<Schema> otherSchemas() throws SQLException {
    return session.query(
        SCHEMAS,
        rows -> {
          List<Schema> all = new ArrayList<>();
          while (rows.next()) {
            all.add(new Schema(rows.getString(1), rows.getBoolean(2), rows.getBoolean(3)));
          }
          return all;
        },
        table);
  }

  /** Returns why this server may be behind another, or null if it cannot be. */
  @Nullable PsaException lag() throws SQLException {
    return lag(facts());
  }

  private @Nullable PsaException lag(Facts facts) {
    if (facts.isStandby()) {
      return database.problem(
          Status.COMMUNICATION_FAILURE,
          "it is a standby, and lacks what the primary may have",
          "Connect to the primary, or name every host in the URL, or wait until it has caught up");
    }
    return !facts.isSubscriber()
        ? null
        : database.problem(
            Status.COMMUNICATION_FAILURE,
            "it is a logical replica, which takes no changes and lacks what its publisher may have",
            "Connect to the publisher, or wait until it has caught up; if it has taken over, drop"
                + " its subscription");
  }

  /** Returns why rows may be missing or old here, or null if there is no such reason. */
  @Nullable PsaException hiding() throws SQLException {
    return hiding(facts());
  }

  private @Nullable PsaException hiding(Facts facts) throws SQLException {
    PsaException lag = lag(facts);
    if (lag != null) {
      return lag;
    }
    for (Schema schema : otherSchemas()) {
      if (!schema.isUsable() && facts.hasOnPath(schema.name())) {
        return database.problem(
            Status.STORAGE_FAILURE,
            "%s is in the schema %s, which the user %s may not use"
                .formatted(table, Text.quote(schema.name()), Text.quote(facts.user())),
            "Grant it USAGE on that schema");
      }
    }
    return facts.guardedTable() == null
        ? null
        : database.problem(
            Status.STORAGE_FAILURE,
            "row-level security may hide rows of %s from the user %s"
                .formatted(facts.guardedTable(), Text.quote(facts.user())),
            "Disable it for psa4j's tables, or give the user a policy for all their rows");
  }

  /**
   * Returns the report of a schema off the search path that has a row of that name, or null. Where
   * the URL names its schema, the others are other stores'.
   */
  @Nullable PsaException offThePath(String name) throws SQLException {
    for (Schema schema : database.namesSchema() ? List.<Schema>of() : otherSchemas()) {
      String qualified = '"' + schema.name().replace("\"", "\"\"") + "\"." + table;
      if (schema.isUsable()
          && schema.isReadable()
          && session.query("SELECT FROM " + qualified + " WHERE name = ?", ResultSet::next, name)) {
        return database.problem(
            Status.STORAGE_FAILURE,
            "the search_path %s does not lead to its %s, and the schema %s has one"
                .formatted(Text.quote(facts().searchPath()), table, Text.quote(schema.name())),
            "If that is the one, put that schema first in the user's search_path. If not, name the"
                + " right one in currentSchema");
      }
    }
    return null;
  }

  PsaException readOnly() throws SQLException {
    Facts facts = facts();
    PsaException hidden = facts.isStandby() || facts.isReadOnly() ? null : hiding(facts);
    if (hidden != null) {
      return hidden;
    }
    return facts.isStandby()
        ? database.problem(
            Status.STORAGE_FAILURE,
            "it is a standby, and so read-only",
            "Connect to the primary, or name every host in the URL")
        : facts.isReadOnly()
            ? database.problem(
                Status.STORAGE_FAILURE,
                "its transactions are read-only",
                "Turn default_transaction_read_only off for this user and database")
            : database.problem(
                Status.STORAGE_FAILURE,
                "%s is read-only for the user %s".formatted(table, Text.quote(facts.user())),
                "Grant it INSERT, UPDATE and DELETE on psa4j's tables");
  }

  /** Returns whether a commit has waited for a synchronous standby for longer than one takes. */
  static boolean waitsForStandby(Session session) throws SQLException {
    return session.query(
        "SELECT FROM pg_stat_activity WHERE wait_event = 'SyncRep' AND clock_timestamp() -"
            + " query_start > interval '0.4 s'",
        ResultSet::next);
  }
}
