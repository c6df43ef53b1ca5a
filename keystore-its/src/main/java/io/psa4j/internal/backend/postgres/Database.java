package io.psa4j.internal.backend.postgres;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.settings.Place;
import io.psa4j.internal.text.Text;
import java.net.SocketTimeoutException;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The connections to one database, and its errors in the user's words. Thread-safe. */
public final class Database {
  /** No answer takes this long: waiting for a lock asks again sooner. */
  private static final int ANSWER_MILLIS = 30_000;

  /** A KeyStore has no {@code close}, so connections close by themselves. */
  private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(2);

  static final String MISSING_TABLE = "42P01";

  /** Commits wait for the disk even where the server's default is not to. A stricter one stays. */
  static final String DURABLY =
      "(current_setting('synchronous_commit') <> 'off' OR set_config('synchronous_commit', 'on',"
          + " true) = 'on')";

  /** Work that may run twice. */
  interface Work<T> {
    T run(Session session) throws SQLException;
  }

  private record Idle(Session session, long since) {}

  private final Place place;
  private final String setting;
  private final Deque<Idle> idle = new ArrayDeque<>();
  private boolean sweeping;

  public Database(Place place, String setting) {
    this.place = place;
    this.setting = setting;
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
    try {
      return (place instanceof Place.Url url ? url : Place.Url.parse(call(Session::url)))
          .identity();
    } catch (IllegalArgumentException e) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The DataSource in "
              + setting
              + " has no PostgreSQL URL by which the anchor could know the store. Set"
              + " psa.anchorName.");
    }
  }

  /** Runs work that leaves nothing open. */
  <T> T call(Work<T> work) throws PsaException {
    List<T> result = new ArrayList<>(1);
    release(begin(borrow(), session -> result.add(work.run(session))));
    return result.get(0);
  }

  /**
   * Returns a session on which the first step has run. If the connection turns out to be dead, as
   * every one is after the server has restarted, the step runs once more on a new one.
   */
  Session begin(Session borrowed, Work<?> first) throws PsaException {
    for (boolean again = false; ; again = true) {
      Session session = again ? connect() : borrowed;
      try {
        first.run(session);
        return session;
      } catch (SQLException e) {
        session.abort();
        if (again || !isLost(e) || e.getCause() instanceof SocketTimeoutException) {
          throw failure(e);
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
    if (place instanceof Place.Source) {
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
      return Session.on(
          place instanceof Place.Url url
              ? connect(url)
              : ((Place.Source) place).connections().getConnection(),
          ANSWER_MILLIS);
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  private Connection connect(Place.Url url) throws SQLException, PsaException {
    Properties properties = new Properties();
    properties.setProperty("ApplicationName", "psa4j");
    properties.setProperty("socketTimeout", Integer.toString(ANSWER_MILLIS / 1000));
    properties.setProperty("maxResultBuffer", "64M");
    properties.putAll(url.parameters());
    return driver(url).connect(url.address(), properties);
  }

  private Driver driver(Place.Url url) throws PsaException {
    try {
      // DriverManager does not look where keytool's -providerpath or a web application puts jars.
      Class.forName("org.postgresql.Driver");
      return DriverManager.getDriver(url.address());
    } catch (ClassNotFoundException e) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          setting
              + " names a PostgreSQL database, but its JDBC driver is missing. Add"
              + " org.postgresql:postgresql to the class path.");
    } catch (SQLException e) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The PostgreSQL driver does not accept the address "
              + Text.quote(url)
              + ". Correct "
              + setting
              + ".");
    }
  }

  static boolean is(SQLException e, String state) {
    return e.getSQLState() != null && e.getSQLState().startsWith(state);
  }

  private static boolean isLost(SQLException e) {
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
    return new PsaException(
        status,
        "Cannot use the database (%s) at %s (%s). %s, then try again."
            .formatted(
                setting,
                Text.quote(place),
                Text.printable(reason.replaceFirst("\\.$", "")),
                nextStep(e)));
  }

  private String nextStep(SQLException e) {
    if (is(e, "28") || is(e, "08004")) {
      return "Check the user and the password in " + setting;
    }
    if (isLost(e)) {
      return "Check that the server is running and within reach";
    }
    return switch (String.valueOf(e.getSQLState())) {
      case "3D000" -> "Create the database, or correct its name";
      case "3F000" -> "Create the schema, or correct currentSchema";
      case "42501" -> "Grant the user the rights to psa4j's tables, or to create them";
      case "42704" -> "Use PostgreSQL 14 or later";
      case "25006" -> "Connect to the primary server";
      case "53100" -> "Free some disk space on the server";
      case "53300" -> "Raise the server's max_connections";
      case "55P03" -> "Find in pg_locks who holds the store's lock";
      default -> "See the server's log";
    };
  }
}
