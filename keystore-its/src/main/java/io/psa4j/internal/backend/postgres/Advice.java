package io.psa4j.internal.backend.postgres;

import java.sql.SQLException;
import java.util.List;
import java.util.Map;

/** The next step after each kind of error from the server, its driver or a pooler. */
final class Advice {
  static final String STANDBY =
      "Start its synchronous standby, or take that out of synchronous_standby_names";

  /** By the start of the SQLSTATE, the longer first. */
  private static final List<Map.Entry<String, String>> BY_STATE =
      List.of(
          Map.entry("08004", "Check the user and the password"),
          Map.entry(
              "25006", "Connect to the primary server, and turn default_transaction_read_only off"),
          Map.entry("26000", "Add prepareThreshold=0 to the pool's URL"),
          Map.entry(
              "28", "Check the user and the password, and that the user may log in from here"),
          Map.entry("3D000", "Create the database, or correct its name"),
          Map.entry(
              "3F000",
              "Create the schema and grant the user USAGE on it, or correct currentSchema"),
          Map.entry(
              "42501",
              "Grant the user what that names: CONNECT on the database; USAGE on the schema, and"
                  + " CREATE for the first use; SELECT, INSERT, UPDATE and DELETE on psa4j's"
                  + " tables"),
          Map.entry("42P05", "Add prepareThreshold=0 to the pool's URL"),
          Map.entry("53100", "Free some disk space on the server"),
          Map.entry(
              "53300",
              "Raise the server's max_connections, or the CONNECTION LIMIT of the user or the"
                  + " database"),
          Map.entry("55000", "Let the database accept connections"),
          Map.entry("55P03", "Find in pg_locks who holds the lock, and let that finish or end it"),
          Map.entry(
              "57014",
              "Raise the user's statement_timeout, or find in pg_locks what it waited for"),
          Map.entry("57P03", "Wait until the server has started"));

  /** PgBouncer gives one SQLSTATE for everything, and speaks only English. */
  private static final List<Map.Entry<String, String>> BY_POOLERS_WORDS =
      List.of(
          Map.entry("statement pooling", "Put the pooler in transaction or session mode"),
          Map.entry(
              "no such database", "Add the database to the pooler's list, or correct its name"),
          Map.entry(
              "authentication failed",
              "Check the user and the password, also in the pooler's list"),
          Map.entry("no such user", "Check the user and the password, also in the pooler's list"),
          Map.entry(
              "startup parameter",
              "Take that parameter out of the URL, or add it to the pooler's"
                  + " ignore_startup_parameters"),
          Map.entry(
              "query_wait_timeout",
              "Check that the pooler reaches its server, is not paused, and has a large enough"
                  + " pool"),
          Map.entry("no more connections", "Raise the pooler's max_client_conn"),
          Map.entry(
              "",
              "Check that the server is running and within reach, also of a pooler in front of"
                  + " it"));

  private Advice() {}

  static String after(SQLException e) {
    String said = String.valueOf(e.getMessage());
    return (Database.is(e, "08P01")
            ? BY_POOLERS_WORDS.stream().filter(row -> said.contains(row.getKey()))
            : BY_STATE.stream().filter(row -> Database.is(e, row.getKey())))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(
            Database.isLost(e)
                ? "Check that the server is running and within reach"
                : "See the server's log");
  }
}
