package io.psa4j.internal.backend.postgres;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One connection, in auto-commit mode. Every value reaches a statement as a parameter.
 *
 * <p>Behind a pooler each transaction may have another server process, so nothing outlasts one: no
 * lock, no setting and no prepared statement.
 */
final class Session {
  /** Commits wait for the disk even where the server's default is not to. A stricter one stays. */
  static final String DURABLY =
      "(current_setting('synchronous_commit') <> 'off' OR set_config('synchronous_commit', 'on',"
          + " true) = 'on')";

  /** For a change that may be lost, and must not wait for a standby. */
  static final String LIGHTLY = "set_config('synchronous_commit', 'local', true) = 'local'";

  static final String READ_COMMITTED = "READ COMMITTED";

  /** Reads a result. */
  interface Rows<T> {
    T read(ResultSet rows) throws SQLException;
  }

  private final Connection connection;
  private final boolean wasAutoCommit;
  private final int formerTimeout;
  private final int answerMillis;
  private final @Nullable String searchPath;
  private boolean pooled = true;

  /** What is to be sent ahead of the next statement, which starts a transaction. */
  private String opening = "";

  private boolean inTransaction;
  private int lockMillis;
  private boolean warned;

  private Session(Connection connection, int answerMillis, @Nullable String searchPath)
      throws SQLException {
    this.connection = connection;
    this.wasAutoCommit = connection.getAutoCommit();
    this.formerTimeout = connection.getNetworkTimeout();
    this.answerMillis = formerTimeout == 0 ? answerMillis : formerTimeout;
    this.searchPath = searchPath;
  }

  /**
   * Takes over a connection, and gives it a time limit if it has none.
   *
   * @param pooled whether it leads to a pooler, or null to find that out
   */
  static Session on(
      Connection connection,
      int answerMillis,
      @Nullable String searchPath,
      @Nullable Boolean pooled)
      throws SQLException {
    try {
      Session session = new Session(connection, answerMillis, searchPath);
      connection.setAutoCommit(true);
      connection.setNetworkTimeout(Runnable::run, session.answerMillis);
      session.pooled = pooled != null ? pooled : session.findPooler();
      return session;
    } catch (SQLException e) {
      try (connection) {
        throw e;
      }
    }
  }

  /** A pooler greets its clients with a process id of its own making. */
  private boolean findPooler() throws SQLException {
    int real = query("SELECT pg_backend_pid()", rows -> rows.next() ? rows.getInt(1) : 0);
    try {
      Class<?> type = driverType("PGConnection");
      return !type.getMethod("getBackendPID").invoke(connection.unwrap(type)).equals(real);
    } catch (ReflectiveOperationException | SQLException e) {
      return true;
    }
  }

  /**
   * The connection of an application's pool is of the application's driver, and ours may not be.
   */
  private Class<?> driverType(String name) throws ClassNotFoundException {
    try {
      return Class.forName("org.postgresql." + name, false, connection.getClass().getClassLoader());
    } catch (ClassNotFoundException e) {
      return Class.forName("org.postgresql." + name);
    }
  }

  /** Reads the first column of each row. */
  static List<String> texts(ResultSet rows) throws SQLException {
    List<String> all = new ArrayList<>();
    while (rows.next()) {
      all.add(rows.getString(1));
    }
    return all;
  }

  boolean wasInTransaction() {
    return inTransaction;
  }

  boolean isPooled() {
    return pooled;
  }

  String url() throws SQLException {
    return String.valueOf(connection.getMetaData().getURL());
  }

  /** Has the next statement start a transaction. Without this, each call is one. */
  void begin(String isolation) {
    opening = "BEGIN ISOLATION LEVEL " + isolation + "; ";
  }

  /** Has the next transaction wait for a lock no longer than this. */
  void limitLockWait(int millis) {
    lockMillis = millis;
  }

  /** Sends statements and the commit in one round trip, and reads the last result among them. */
  <T> T commit(String sql, Rows<T> reader, Object... parameters) throws SQLException {
    T result = query(sql + "; COMMIT", reader, parameters);
    inTransaction = false;
    return result;
  }

  void rollBack() throws SQLException {
    opening = "";
    if (inTransaction) {
      execute("ROLLBACK");
      inTransaction = false;
    }
  }

  /** Returns whether the last call ended without the word of a standby that it had to wait for. */
  boolean wasCutShort() {
    return warned;
  }

  /** Sends statements in one round trip, and reads the last result among them. */
  <T> T query(String sql, Rows<T> reader, Object... parameters) throws SQLException {
    return queryWithin(0, sql, reader, parameters);
  }

  /** Like {@link #query}, and has the server cancel it after some seconds. */
  <T> T queryWithin(int seconds, String sql, Rows<T> reader, Object... parameters)
      throws SQLException {
    try (PreparedStatement statement = start(sql, parameters)) {
      if (seconds > 0) {
        statement.setQueryTimeout(seconds);
      }
      ResultSet last = null;
      for (boolean rows = statement.execute();
          rows || statement.getUpdateCount() >= 0;
          rows = statement.getMoreResults(Statement.KEEP_CURRENT_RESULT)) {
        last = rows ? statement.getResultSet() : last;
      }
      warned = false;
      for (SQLWarning each = statement.getWarnings(); each != null; each = each.getNextWarning()) {
        warned |= Database.is(each, "01000") || Database.is(each, "57P01");
      }
      return reader.read(requireNonNull(last));
    }
  }

  /** Sends statements in one round trip. */
  void execute(String sql, Object... parameters) throws SQLException {
    try (PreparedStatement statement = start(sql, parameters)) {
      statement.execute();
    }
  }

  /**
   * Within a transaction, runs a statement once for each row without waiting in between, and
   * returns whether there was any.
   */
  boolean batch(String sql, List<Object[]> rows) throws SQLException {
    if (rows.isEmpty()) {
      return false;
    }
    try (PreparedStatement statement = prepare(sql)) {
      for (Object[] row : rows) {
        bind(statement, Arrays.asList(row)).addBatch();
      }
      statement.executeBatch();
      return true;
    }
  }

  /** Creates tables that are missing. Nodes that start together take turns. */
  void createTables(String definitions) throws SQLException {
    execute("SELECT pg_advisory_xact_lock(?, 0); " + definitions, WritersLock.CLASS);
  }

  private PreparedStatement start(String sql, Object[] parameters) throws SQLException {
    if (inTransaction) {
      return bind(prepare(sql), Arrays.asList(parameters));
    }
    // The server gives up on a lock before the client would give up on the server.
    List<Object> all =
        new ArrayList<>(
            List.of(Integer.toString(lockMillis > 0 ? lockMillis : Math.max(1, answerMillis / 2))));
    String settings = "SELECT set_config('lock_timeout', ?, true)";
    if (searchPath != null) {
      settings += ", set_config('search_path', ?, true)";
      all.add(searchPath);
    }
    all.addAll(Arrays.asList(parameters));
    PreparedStatement statement = bind(prepare(opening + settings + "; " + sql), all);
    inTransaction = !opening.isEmpty();
    opening = "";
    lockMillis = 0;
    return statement;
  }

  private PreparedStatement prepare(String sql) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(sql);
    if (pooled) {
      try {
        Class<?> type = driverType("PGStatement");
        type.getMethod("setPrepareThreshold", int.class).invoke(statement.unwrap(type), 0);
      } catch (ReflectiveOperationException | SQLException e) {
        // The driver is out of reach. If it prepares statements, the pooler's refusal says so.
      }
    }
    return statement;
  }

  private static PreparedStatement bind(PreparedStatement statement, List<Object> parameters)
      throws SQLException {
    for (int i = 0; i < parameters.size(); i++) {
      statement.setObject(i + 1, parameters.get(i));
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
