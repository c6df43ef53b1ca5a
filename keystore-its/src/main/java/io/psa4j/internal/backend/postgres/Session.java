package io.psa4j.internal.backend.postgres;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/** One connection, in auto-commit mode. Every value reaches a statement as a parameter. */
final class Session {
  /** Reads a result. */
  interface Rows<T> {
    T read(ResultSet rows) throws SQLException;
  }

  private final Connection connection;
  private final boolean wasAutoCommit;
  private final int formerTimeout;

  private Session(Connection connection) throws SQLException {
    this.connection = connection;
    this.wasAutoCommit = connection.getAutoCommit();
    this.formerTimeout = connection.getNetworkTimeout();
  }

  /** Takes over a connection, and gives it a time limit if it has none. */
  static Session on(Connection connection, int timeoutMillis) throws SQLException {
    try {
      Session session = new Session(connection);
      connection.setAutoCommit(true);
      if (session.formerTimeout == 0) {
        connection.setNetworkTimeout(Runnable::run, timeoutMillis);
      }
      return session;
    } catch (SQLException e) {
      try (connection) {
        throw e;
      }
    }
  }

  String url() throws SQLException {
    return String.valueOf(connection.getMetaData().getURL());
  }

  /** Sends statements in one round trip, and reads the last result among them. */
  <T> T query(String sql, Rows<T> reader, Object... parameters) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      ResultSet last = null;
      for (boolean rows = bind(statement, parameters).execute();
          rows || statement.getUpdateCount() >= 0;
          rows = statement.getMoreResults(Statement.KEEP_CURRENT_RESULT)) {
        last = rows ? statement.getResultSet() : last;
      }
      return reader.read(requireNonNull(last));
    }
  }

  /** Sends statements in one round trip, and returns how many rows the first one changed. */
  int execute(String sql, Object... parameters) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      bind(statement, parameters).execute();
      return statement.getUpdateCount();
    }
  }

  /** Runs a statement once for each row of parameters, without waiting in between. */
  void batch(String sql, List<Object[]> rows) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      for (Object[] row : rows) {
        bind(statement, row).addBatch();
      }
      statement.executeBatch();
    }
  }

  /** Creates tables that are missing. Nodes that start together take turns. */
  void createTables(String definitions) throws SQLException {
    execute(
        "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(?, 0); "
            + definitions
            + "; COMMIT",
        PostgresLog.LOCK_CLASS);
  }

  private static PreparedStatement bind(PreparedStatement statement, Object[] parameters)
      throws SQLException {
    for (int i = 0; i < parameters.length; i++) {
      statement.setObject(i + 1, parameters[i]);
    }
    return statement;
  }

  /** Gives the connection back as it came. */
  void close() {
    try {
      connection.setAutoCommit(wasAutoCommit);
      connection.setNetworkTimeout(Runnable::run, formerTimeout);
      connection.close();
    } catch (SQLException e) {
      abort();
    }
  }

  /** Ends the connection itself, so that no pool hands it on with a lock or a transaction. */
  void abort() {
    try (connection) {
      connection.abort(Runnable::run);
    } catch (SQLException e) {
      // It is gone either way, and the failure that led here is the one to report.
    }
  }
}
