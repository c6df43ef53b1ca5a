package io.psa4j.internal.backend.postgres;

import java.sql.SQLException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The advisory lock of a log. It belongs to a transaction, and ends with that. */
final class WritersLock {
  /** The first key of psa4j's advisory locks: "psa4" in ASCII. */
  static final int CLASS = 0x70736134;

  private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(2);

  /** Writers who are well pass the lock on far sooner. */
  private static final int BRIEF_MILLIS = 500;

  /** The server ends a holder that has stood still for a minute, so that the others can go on. */
  private static final String TAKE =
      "SELECT set_config('idle_in_transaction_session_timeout', '60s', true),"
          + " set_config('client_min_messages', 'warning', true), "
          + Session.DURABLY
          + ", pg_advisory_xact_lock(?, ?); ";

  /** What a log was found to be, under its lock. */
  record Held(Stretch stretch, boolean hasTables) {}

  private WritersLock() {}

  /** Starts a transaction that holds the lock, and fetches the log in the same round trip. */
  static Held take(Session session, String name, long from, int length, boolean waits)
      throws SQLException {
    long deadline = System.nanoTime() + PATIENCE_NANOS;
    Object[] parameters =
        Stream.concat(
                Stream.of(CLASS, name.hashCode()),
                Stream.of(Stretch.parameters(name, from, length)))
            .toArray();
    for (boolean wary = false; ; ) {
      session.begin(Session.READ_COMMITTED);
      session.limitLockWait(waits ? 0 : BRIEF_MILLIS);
      try {
        return new Held(
            session.query(
                TAKE + (wary ? "SAVEPOINT look; " : "") + Stretch.QUERY,
                rows -> Stretch.read(rows, from),
                parameters),
            true);
      } catch (SQLException e) {
        if (Database.is(e, Database.MISSING_TABLE) && wary) {
          session.execute("ROLLBACK TO look");
          return new Held(Stretch.ABSENT, false);
        } else if (Database.is(e, Database.MISSING_TABLE)) {
          session.rollBack();
          wary = true;
        } else if (isTimeout(e) && waits && System.nanoTime() - deadline < 0) {
          session.rollBack();
          if (Obstacles.waitsForStandby(session)) {
            throw e;
          }
        } else {
          throw e;
        }
      }
    }
  }

  /** The server's own {@code statement_timeout} may be the shorter. */
  static boolean isTimeout(SQLException e) {
    return Database.is(e, "55P03") || Database.is(e, "57014");
  }
}
