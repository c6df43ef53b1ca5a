package io.psa4j.internal.backend.postgres;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.medium.ExplainedFailure;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.Medium;
import java.io.EOFException;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A log for the length of one action, on one connection.
 *
 * <p>The lock belongs to the connection, so a holder that has lost it can write nothing more. Each
 * change also names the revision that it follows, so that no write is lost where a proxy between
 * here and the server defeats the lock.
 */
final class PostgresLog implements Medium.Log {
  /** The first key of psa4j's advisory locks: "psa4" in ASCII. */
  static final int LOCK_CLASS = 0x70736134;

  private static final int LOCK_TRIES = 6;

  /** The server ends a holder that has stood still for a minute, so that the others can go on. */
  private static final String LOCK =
      """
      BEGIN ISOLATION LEVEL READ COMMITTED;
      SELECT set_config('lock_timeout', '20s', true), set_config('idle_session_timeout', '60s', false),
        set_config('idle_in_transaction_session_timeout', '60s', false), pg_advisory_lock(?, ?);
      """;

  private static final String UNLOCK =
      "SELECT pg_advisory_unlock(?, ?), set_config('idle_session_timeout', NULL, false),"
          + " set_config('idle_in_transaction_session_timeout', NULL, false)";

  private static final String LOCK_AND_FETCH = LOCK + Stretch.QUERY + "; COMMIT";
  private static final String SNAPSHOT = "BEGIN ISOLATION LEVEL REPEATABLE READ; " + Stretch.QUERY;

  private static final String MOVE_ON =
      "UPDATE psa4j_log SET edition = ?, size = ?, revision = revision + 1 WHERE name = ? AND"
          + " edition = ? AND revision = ? AND "
          + Database.DURABLY;

  private static final String APPEND_ONE =
      "WITH moved AS ("
          + MOVE_ON
          + " RETURNING edition, size) INSERT INTO psa4j_piece SELECT edition, size, ? FROM moved";

  private static final String CREATE =
      "INSERT INTO psa4j_log SELECT ?, ?, ?, 1, ? WHERE "
          + Database.DURABLY
          + " ON CONFLICT DO NOTHING";

  private static final String CUT =
      """
      UPDATE psa4j_piece SET bytes = substring(bytes FOR (length(bytes) - (stop - c.at))::integer), stop = c.at
      FROM (SELECT ?::bigint AS at) c WHERE edition = ? AND stop > c.at AND stop - length(bytes) < c.at;
      DELETE FROM psa4j_piece WHERE edition = ? AND stop > ?\
      """;

  private static final String ERASE =
      """
      UPDATE psa4j_piece SET bytes = overlay(bytes
        PLACING decode(repeat('00', (least(stop, r.until) - greatest(stop - length(bytes), r.at))::integer), 'hex')
        FROM (greatest(0, r.at - (stop - length(bytes))) + 1)::integer)
      FROM (SELECT ?::bigint AS at, ?::bigint AS until) r
      WHERE edition = ? AND stop > r.at AND stop < ? AND stop - length(bytes) < r.until\
      """;

  /** The engine looks at the end of what it knows before it reads on. */
  private static final int LOOK_BACK = 64;

  private static final int FIRST_FETCH = 1 << 16;
  private static final int MAX_FETCH = 1 << 20;

  private final Database database;
  private final String name;
  private final boolean exclusive;
  private final long lastSize;
  private Session session;
  private @Nullable Stretch stretch;
  private boolean changing;
  private boolean broken;
  private int readAhead;

  /** Borrows a connection at once: whoever waits for a pool must not do so inside the action. */
  PostgresLog(Database database, String name, boolean exclusive, long lastSize)
      throws PsaException {
    this.session = database.borrow();
    this.database = database;
    this.name = name;
    this.exclusive = exclusive;
    this.lastSize = lastSize;
  }

  /** Takes the lock or the snapshot, and in the same round trip what is new in the log. */
  Stretch begin() throws IOException {
    if (stretch == null) {
      long from = Math.max(0, lastSize - LOOK_BACK);
      try {
        session =
            database.begin(
                session, on -> stretch = exclusive ? lock(on, from) : snapshot(on, from));
      } catch (PsaException e) {
        broken = true;
        throw new ExplainedFailure(e);
      }
    }
    Stretch current = requireNonNull(stretch);
    if (current.exists() && current.version() != Stretch.VERSION) {
      throw new ExplainedFailure(
          new PsaException(
              StoreFault.NEWER_FORMAT,
              "The tables at %s have a newer format than this version of psa4j reads. Upgrade psa4j to open them."
                  .formatted(Text.quote(database.location()))));
    }
    return current;
  }

  private Stretch lock(Session on, long from) throws SQLException {
    Object[] parameters =
        Stream.concat(
                Stream.of(LOCK_CLASS, name.hashCode()),
                Stream.of(Stretch.parameters(name, from, FIRST_FETCH)))
            .toArray();
    boolean hasTables = true;
    for (int tries = 1; ; tries++) {
      try {
        if (hasTables) {
          return on.query(LOCK_AND_FETCH, rows -> Stretch.read(rows, from), parameters);
        }
        on.execute(LOCK + "COMMIT", LOCK_CLASS, name.hashCode());
        return Stretch.fetchOrAbsent(on, name, from, FIRST_FETCH);
      } catch (SQLException e) {
        hasTables &= !Database.is(e, Database.MISSING_TABLE);
        if (!Database.is(e, Database.MISSING_TABLE)
            && (!Database.is(e, "55P03") || tries >= LOCK_TRIES)) {
          throw e;
        }
        // The lock outlives the transaction, and a later statement may be the one that failed.
        on.execute(
            "ROLLBACK; SELECT pg_advisory_unlock(?, ?) FROM pg_locks WHERE locktype = 'advisory'"
                + " AND pid = pg_backend_pid() AND classid = ?::oid",
            LOCK_CLASS,
            name.hashCode(),
            LOCK_CLASS);
      }
    }
  }

  private Stretch snapshot(Session on, long from) throws SQLException {
    try {
      return on.query(
          SNAPSHOT, rows -> Stretch.read(rows, from), Stretch.parameters(name, from, FIRST_FETCH));
    } catch (SQLException e) {
      if (Database.is(e, Database.MISSING_TABLE)) {
        return Stretch.ABSENT;
      }
      throw e;
    }
  }

  /** Gives up the lock or the snapshot, and returns the log's size. What was done stays done. */
  long end() {
    try {
      if (broken || changing) {
        session.abort();
      } else {
        if (exclusive) {
          session.execute(UNLOCK, LOCK_CLASS, name.hashCode());
        } else if (stretch != null) {
          session.execute("ROLLBACK");
        }
        database.release(session);
      }
    } catch (SQLException e) {
      session.abort();
    }
    return stretch == null ? lastSize : stretch.size();
  }

  private <T> T sql(Database.Work<T> work) throws IOException {
    begin();
    try {
      return work.run(session);
    } catch (SQLException e) {
      broken = true;
      throw new ExplainedFailure(database.failure(e));
    }
  }

  @Override
  public boolean isAtomic() {
    return true;
  }

  @Override
  public boolean exists() throws IOException {
    return begin().exists();
  }

  @Override
  public boolean isWritable() throws IOException {
    return begin().writable();
  }

  @Override
  public long size() throws IOException {
    return begin().size();
  }

  @Override
  public void read(long position, byte[] into, int offset, int length) throws IOException {
    Stretch known = begin();
    if (position + length > known.size()) {
      throw new EOFException();
    }
    for (int done = 0; done < length; ) {
      int count = Math.min(length - done, MAX_FETCH);
      long at = position + done;
      if (!known.covers(at, count)) {
        // One object costs one small fetch, and a reader who goes on gets ever larger ones.
        known = fetch(at, Math.max(count, readAhead));
        readAhead = Math.min(MAX_FETCH, Math.max(Stretch.PIECE, 2 * readAhead));
        if (!known.covers(at, count)) {
          throw new EOFException();
        }
      }
      System.arraycopy(known.bytes(), (int) (at - known.from()), into, offset + done, count);
      done += count;
    }
  }

  @Override
  public void append(long position, Medium.Content commit) throws IOException, PsaException {
    appendAndErase(position, commit, List.of());
  }

  @Override
  public void appendAndErase(long position, Medium.Content commit, List<Medium.Range> ranges)
      throws IOException, PsaException {
    Stretch before = begin();
    long edition = before.edition();
    if (position < before.size()) {
      startChange();
      sql(on -> on.execute(CUT, position, edition, edition, position));
    }
    PieceWriter out = new PieceWriter(edition, position, this::insert);
    commit.writeTo(out);
    byte[] piece = out.onlyPiece();
    if (piece != null && ranges.isEmpty() && !changing) {
      long size = position + piece.length;
      requireUndisturbed(
          sql(on -> on.execute(APPEND_ONE, edition, size, name, edition, before.revision(), piece))
              == 1);
      stretch = begin().extended(piece, LOOK_BACK);
    } else {
      long size = out.finish();
      zero(edition, ranges);
      finishChange(before, edition, size);
    }
  }

  @Override
  public void erase(List<Medium.Range> ranges) throws IOException {
    Stretch before = begin();
    startChange();
    zero(before.edition(), ranges);
    finishChange(before, before.edition(), before.size());
  }

  @Override
  public void replace(Medium.Content content) throws IOException, PsaException {
    Stretch before = begin();
    if (!before.exists()
        && !sql(
            on ->
                on.query(
                    "SELECT to_regclass('psa4j_log') IS NOT NULL",
                    rows -> rows.next() && rows.getBoolean(1)))) {
      sql(
          on -> {
            on.createTables(Stretch.TABLES);
            return true;
          });
    }
    long edition = Secrets.random().nextLong();
    PieceWriter out = new PieceWriter(edition, 0, this::insert);
    content.writeTo(out);
    long size = out.finish();
    if (before.exists()) {
      sql(on -> on.execute("DELETE FROM psa4j_piece WHERE edition = ?", before.edition()));
    }
    finishChange(before, edition, size);
  }

  @Override
  public void sync() throws IOException {
    // The server shows a commit only when it is durable, so there is only the lock to check.
    fetch(0, 0);
  }

  private Stretch fetch(long position, int length) throws IOException {
    Stretch known = begin();
    Stretch fetched =
        sql(
            on ->
                exclusive && !changing
                    ? Stretch.fetchOrAbsent(on, name, position, length)
                    : Stretch.fetch(on, name, position, length));
    requireUndisturbed(
        fetched.revision() == known.revision() && fetched.edition() == known.edition());
    stretch = fetched;
    return fetched;
  }

  private void insert(List<Object[]> rows) throws IOException {
    startChange();
    batch("INSERT INTO psa4j_piece VALUES (?, ?, ?)", rows);
  }

  private void zero(long edition, List<Medium.Range> ranges) throws IOException {
    batch(
        ERASE,
        ranges.stream()
            .map(
                range -> {
                  long until = range.position() + range.length();
                  return new Object[] {range.position(), until, edition, until + Stretch.PIECE};
                })
            .toList());
  }

  private void batch(String statement, List<Object[]> rows) throws IOException {
    if (!rows.isEmpty()) {
      sql(
          on -> {
            on.batch(statement, rows);
            return true;
          });
    }
  }

  private void startChange() throws IOException {
    if (!changing) {
      changing = true;
      sql(on -> on.execute("BEGIN ISOLATION LEVEL READ COMMITTED"));
    }
  }

  private void finishChange(Stretch before, long edition, long size) throws IOException {
    int rows =
        sql(
            on ->
                before.exists()
                    ? on.execute(MOVE_ON, edition, size, name, before.edition(), before.revision())
                    : on.execute(CREATE, name, Stretch.VERSION, edition, size));
    requireUndisturbed(rows == 1);
    sql(on -> on.execute("COMMIT"));
    changing = false;
    stretch = before.changed(edition, size);
  }

  private void requireUndisturbed(boolean undisturbed) throws IOException {
    if (!undisturbed) {
      broken = true;
      throw new ExplainedFailure(
          new PsaException(
              Status.STORAGE_FAILURE,
              "The tables at %s changed while this process held their lock. If there is a connection pooler, put it in session mode."
                  .formatted(Text.quote(database.location()))));
    }
  }
}
