package io.psa4j.internal.backend.postgres;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.settings.Place;
import io.psa4j.internal.text.Text;
import java.net.SocketTimeoutException;
import java.sql.BatchUpdateException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The connections to one database, and its errors in the user's words. Thread-safe. */
public final class Database {

  /** A KeyStore has no {@code close}, so connections close by themselves. */
  private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(2);

  static final String MISSING_TABLE = "42P01";

  /** Work that may run twice. */
  interface Work<T> {
    T run(Session session) throws SQLException;
  }

  private record Idle(Session session, long since) {}

  private final Place place;
  private final String setting;
  private final Connector connector;
  private final Deque<Idle> idle = new ArrayDeque<>();
  private boolean sweeping;
  private volatile Stretch.Server server = Stretch.Server.ORDINARY;

  public Database(Place place, String setting) {
    this.place = place;
    this.setting = setting;
    this.connector = new Connector(place, setting);
  }

  String location() {
    return place.toString();
  }

  /** Which database this is, as the server tells it. It is advice, and nothing may rest on it. */
  public record Whereabouts(String server, String database) {}

  public Whereabouts whereabouts() throws PsaException {
    return call(
        session ->
            session.query(
                "SELECT extract(epoch FROM pg_postmaster_start_time())::text, current_database()",
                rows -> {
                  rows.next();
                  return new Whereabouts(rows.getString(1), rows.getString(2));
                }));
  }

  /**
   * Returns the names of the database and the schema in the URL, which every node has alike. The
   * server is not asked, since it could then choose the anchor against which it is checked.
   */
  public String identity() throws PsaException {
    Place.Url url = url();
    if (url == null) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The DataSource in "
              + setting
              + " has no PostgreSQL URL by which the anchor could know the store. Set"
              + " psa.anchorName.");
    }
    return connector.identity(url);
  }

  /** Returns the servers that the URL names. */
  public String servers() throws PsaException {
    Place.Url url = url();
    return url == null ? location() : connector.servers(url);
  }

  /**
   * Returns the database with the schema in which this user finds a store's tables, or else with
   * each in which they could be. The server says so, and it is advice.
   */
  public List<String> namespaces() throws PsaException {
    return call(
        session ->
            session.query(
                """
                SELECT current_database() || '.' || unnest(coalesce(
                  (SELECT ARRAY[nspname] FROM pg_namespace n JOIN pg_class c ON relnamespace = n.oid
                    WHERE c.oid = to_regclass('psa4j_log')),
                  current_schemas(false)))\
                """,
                Session::texts));
  }

  /**
   * Returns the cluster's id with the database and the schema, as advice. A user may be denied the
   * first.
   */
  public String origin() throws PsaException {
    return call(
        session -> {
          boolean mayAsk =
              session.query(
                  "SELECT WHERE has_function_privilege('pg_control_system()', 'EXECUTE')",
                  ResultSet::next);
          return session
              .query(
                  "SELECT concat_ws('/', "
                      + (mayAsk ? "(pg_control_system()).system_identifier" : "0")
                      + ", current_database(), (SELECT relnamespace::regnamespace FROM pg_class"
                      + " WHERE oid = to_regclass('psa4j_log')))",
                  Session::texts)
              .get(0);
        });
  }

  private Place.@Nullable Url url() throws PsaException {
    try {
      return place instanceof Place.Url url ? url : Place.Url.parse(call(Session::url));
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  boolean namesSchema() {
    return connector.namesSchema();
  }

  /** Returns what the server was when psa4j's rows were last read from it. */
  Stretch.Server server() {
    return server;
  }

  void found(Stretch.Server latest) {
    server = latest;
  }

  /** Runs work that leaves nothing open. */
  <T> T call(Work<T> work) throws PsaException {
    try {
      return run(work);
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  /** Like {@link #call}, for work that commits a change. */
  <T> T write(Work<T> work) throws PsaException {
    try {
      return run(work);
    } catch (SQLException e) {
      throw failureToWrite(e);
    }
  }

  private <T> T run(Work<T> work) throws SQLException, PsaException {
    List<T> result = new ArrayList<>(1);
    release(begin(borrow(), session -> result.add(work.run(session))));
    return result.get(0);
  }

  /**
   * Returns a session on which the first step has run. If the connection turns out to be dead, as
   * every one is after the server has restarted, the step runs once more on a new one.
   */
  Session begin(Session borrowed, Work<?> first) throws SQLException, PsaException {
    long start = System.nanoTime();
    for (boolean again = false; ; again = true) {
      Session session = again ? connect() : borrowed;
      try {
        first.run(session);
        return session;
      } catch (SQLException e) {
        session.abort();
        boolean wasCut = isLost(e) && !isSilence(e);
        if (again
            && wasCut
            && session.wasInTransaction()
            && session.isPooled()
            && !is(e, "08P01")
            && !is(e, "57")) {
          // PgBouncer's own words for it can be lost with the connection.
          throw new SQLException(
              "a pooler ends the connection when a transaction begins, as in statement pooling"
                  + " mode",
              "08P01",
              e);
        }
        // After a long wait the next connection may lead to another primary, and the caller's
        // reading of the anchor would be out of date.
        if (again || !wasCut || System.nanoTime() - start > IDLE_NANOS) {
          throw e;
        }
      } catch (RuntimeException e) {
        session.abort();
        throw e;
      }
    }
  }

  Session borrow() throws PsaException {
    Session session = takeIdle();
    return session != null ? session : connect();
  }

  private synchronized @Nullable Session takeIdle() {
    return idle.isEmpty() ? null : idle.pop().session();
  }

  /** Takes back a session that holds no lock and no transaction. */
  void release(Session session) {
    if (place instanceof Place.Source || (server.isStandby() && mayLeadElsewhere())) {
      session.close();
      return;
    }
    synchronized (this) {
      idle.push(new Idle(session, System.nanoTime()));
      if (!sweeping) {
        sweeping = true;
        sweepLater();
      }
    }
  }

  /** A connection to a standby is not kept if the next may find the primary. */
  private boolean mayLeadElsewhere() {
    try {
      return connector.hasSeveralHosts();
    } catch (PsaException e) {
      return true;
    }
  }

  private void sweepLater() {
    CompletableFuture.delayedExecutor(IDLE_NANOS, TimeUnit.NANOSECONDS).execute(this::sweep);
  }

  private void sweep() {
    List<Session> unused = new ArrayList<>();
    synchronized (this) {
      while (!idle.isEmpty() && System.nanoTime() - idle.getLast().since() >= IDLE_NANOS) {
        unused.add(idle.removeLast().session());
      }
      sweeping = !idle.isEmpty();
      if (sweeping) {
        sweepLater();
      }
    }
    unused.forEach(Session::close);
  }

  private Session connect() throws PsaException {
    try {
      return connector.connect();
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  static boolean is(SQLException e, String state) {
    return e.getSQLState() != null && e.getSQLState().startsWith(state);
  }

  private static boolean isSilence(SQLException e) {
    return e.getCause() instanceof SocketTimeoutException;
  }

  static boolean isLost(SQLException e) {
    return is(e, "08")
        || is(e, "57P")
        || is(e, "25P03")
        || e instanceof SQLTransientConnectionException;
  }

  /** The cause is left out: a driver or a pool may have put a password in its message. */
  PsaException failure(SQLException e) {
    if (e instanceof BatchUpdateException && e.getNextException() != null) {
      // A batch's own message spells out its rows.
      return failure(e.getNextException());
    }
    String said = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
    String reason =
        place instanceof Place.Url url
            ? url.censor(said)
            : said.replaceAll("(?i)(jdbc:|password=)\\S*", "$1...");
    Status status =
        isLost(e)
            ? Status.COMMUNICATION_FAILURE
            : is(e, "53100") ? Status.INSUFFICIENT_STORAGE : Status.STORAGE_FAILURE;
    return problem(status, reason.replaceFirst("\\.$", ""), Advice.after(e) + ", then try again");
  }

  /**
   * Like {@link #failure}, for a writer, who may have waited for a standby and not for the server.
   */
  PsaException failureToWrite(SQLException e) {
    try {
      if ((isSilence(e) || WritersLock.isTimeout(e))
          && server.waitsForStandby()
          && call(Obstacles::waitsForStandby)) {
        return standbyIsDown();
      }
    } catch (PsaException silent) {
      // So it is the server after all.
    }
    return failure(e);
  }

  PsaException standbyIsDown() {
    return problem(
        Status.COMMUNICATION_FAILURE,
        "it answers, but its commits wait for a synchronous standby that does not",
        Advice.STANDBY);
  }

  PsaException problem(Status status, String cause, String nextStep) {
    return new PsaException(
        status,
        "Cannot use the database (%s) at %s (%s). %s."
            .formatted(setting, Text.quote(place), Text.printable(cause), nextStep));
  }
}
