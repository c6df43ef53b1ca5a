package io.psa4j.internal.backend.postgres;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.medium.ExplainedFailure;
import io.psa4j.internal.medium.ExplainsReadOnly;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.Medium;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A log for the length of one action, on one connection.
 *
 * <p>A reader has one snapshot. A writer has the lock for as long as its transaction, so a holder
 * that has lost it can write nothing more. A change ends that transaction. What it appended can
 * then be read back from memory, and any other use takes the lock again.
 */
final class PostgresLog implements Medium.Log, ExplainsReadOnly {
  private static final String MOVE_ON =
      "UPDATE psa4j_log SET edition = ?, size = ?, revision = revision + 1 WHERE name = ? AND"
          + " edition = ? AND revision = ? RETURNING edition, size";
  private static final String APPEND_ONE =
      "WITH moved AS ("
          + MOVE_ON
          + ") INSERT INTO psa4j_piece SELECT edition, size, ? FROM moved RETURNING stop";
  private static final String CREATE =
      "INSERT INTO psa4j_log VALUES (?, ?, ?, 1, ?) ON CONFLICT DO NOTHING RETURNING size";

  /** The engine looks at the end of what it knows before it reads on. */
  private static final int LOOK_BACK = 64;

  private static final int FIRST_FETCH = 1 << 16;
  private static final int MAX_FETCH = 1 << 20;
  private static final byte[] NOTHING = {};

  private final Database database;
  private final String name;
  private final boolean exclusive;
  private final long lastSize;
  private Session session;
  private @Nullable Stretch stretch;
  private boolean hasTables = true;
  private boolean locked;

  /** Set while a replacement waits for its commit, so that it is read back under the lock. */
  private boolean replaced;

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

  /** Takes the lock, and returns false if someone has it and the caller would not wait. */
  boolean lock(boolean waits) throws IOException {
    long from = Math.max(0, (stretch == null ? lastSize : stretch.size()) - LOOK_BACK);
    try {
      session =
          database.begin(
              session,
              on -> {
                WritersLock.Held held = WritersLock.take(on, name, from, FIRST_FETCH, waits);
                hasTables = held.hasTables();
                stretch = held.stretch();
                return true;
              });
    } catch (SQLException e) {
      broken = true;
      if (!waits && WritersLock.isTimeout(e)) {
        return false;
      }
      throw new ExplainedFailure(database.failureToWrite(e));
    } catch (PsaException e) {
      broken = true;
      throw new ExplainedFailure(e);
    }
    locked = true;
    if (!checked().exists()) {
      requireNothingHidden();
    }
    return true;
  }

  /** Takes the snapshot if there is none yet, and in the same round trip what is new in the log. */
  private Stretch known() throws IOException {
    if (stretch != null) {
      return stretch;
    }
    long from = Math.max(0, lastSize - LOOK_BACK);
    try {
      session =
          database.begin(
              session,
              on -> {
                on.begin("REPEATABLE READ");
                stretch = Stretch.fetchOrAbsent(on, name, from, FIRST_FETCH);
                return true;
              });
    } catch (SQLException | PsaException e) {
      broken = true;
      throw new ExplainedFailure(
          e instanceof SQLException sql ? database.failure(sql) : (PsaException) e);
    }
    return checked();
  }

  private Stretch checked() throws IOException {
    Stretch current = requireNonNull(stretch);
    if (current.exists() && current.version() != Stretch.VERSION) {
      throw new ExplainedFailure(
          new PsaException(
              StoreFault.NEWER_FORMAT,
              "The tables at %s have a newer format than this version of psa4j reads. Upgrade psa4j to open them."
                  .formatted(Text.quote(database.location()))));
    }
    if (current.exists()) {
      database.found(current.server());
    }
    return current;
  }

  /** Returns the log as it is under the lock. */
  private Stretch held() throws IOException {
    if (exclusive && !locked) {
      lock(/* waits= */ true);
    }
    return known();
  }

  private Obstacles obstacles() {
    return new Obstacles(database, session, "psa4j_log");
  }

  /** Refuses if the server has a harmless reason to show too little. */
  void requireNothingHidden() throws IOException {
    refuseIf(sql(on -> Optional.ofNullable(obstacles().hiding())));
  }

  /** Like {@link #requireNothingHidden}, for a log that should be there and is not. */
  void requireNotElsewhere() throws IOException {
    requireNothingHidden();
    refuseIf(sql(on -> Optional.ofNullable(obstacles().offThePath(name))));
  }

  private static void refuseIf(Optional<PsaException> reason) throws IOException {
    if (reason.isPresent()) {
      throw new ExplainedFailure(reason.get());
    }
  }

  @Override
  public PsaException whyReadOnly() throws IOException {
    return sql(on -> obstacles().readOnly());
  }

  boolean isBroken() {
    return broken;
  }

  /** Gives up the lock or the snapshot, and returns the log's size. What was committed stays so. */
  long end() {
    try {
      if (broken) {
        session.abort();
      } else {
        session.rollBack();
        database.release(session);
      }
    } catch (SQLException e) {
      session.abort();
    }
    return stretch == null ? lastSize : stretch.size();
  }

  private <T> T sql(Database.Work<T> work) throws IOException {
    known();
    try {
      return work.run(session);
    } catch (SQLException e) {
      broken = true;
      throw new ExplainedFailure(exclusive ? database.failureToWrite(e) : database.failure(e));
    }
  }

  @Override
  public boolean isAtomic() {
    return true;
  }

  @Override
  public boolean exists() throws IOException {
    return known().exists();
  }

  @Override
  public boolean isWritable() throws IOException {
    return known().server().writable();
  }

  @Override
  public long size() throws IOException {
    return known().size();
  }

  @Override
  public void read(long position, byte[] into, int offset, int length) throws IOException {
    Stretch known = known();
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
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    commit.writeTo(out);
    byte[] bytes = out.toByteArray();
    long size = position + bytes.length;
    Stretch before = unmoved();
    long edition = before.edition();
    if (ranges.isEmpty()
        && position == before.size()
        && bytes.length > 0
        && bytes.length <= Stretch.PIECE) {
      commit(APPEND_ONE, edition, size, name, edition, before.revision(), bytes);
    } else {
      if (position < before.size()) {
        sql(new Pieces(edition).cutAt(position));
      }
      PieceWriter pieces = new PieceWriter(edition, position, rows -> sql(Pieces.insert(rows)));
      pieces.write(bytes);
      pieces.finish();
      sql(new Pieces(edition).zero(ranges));
      moveOn(before, edition, size);
      commit("SELECT 1");
    }
    stretch = before.changed(edition, size, bytes);
  }

  @Override
  public void erase(List<Medium.Range> ranges) throws IOException {
    Stretch before = unmoved();
    sql(new Pieces(before.edition()).zero(ranges));
    moveOn(before, before.edition(), before.size());
    commit("SELECT 1");
    stretch = before.changed(before.edition(), before.size(), NOTHING);
  }

  @Override
  public void replace(Medium.Content content) throws IOException, PsaException {
    Stretch before = unmoved();
    if (!hasTables) {
      hasTables =
          sql(
              on -> {
                on.createTables(Stretch.TABLES);
                return true;
              });
    }
    long edition = Secrets.random().nextLong();
    PieceWriter out = new PieceWriter(edition, 0, rows -> sql(Pieces.insert(rows)));
    content.writeTo(out);
    long size = out.finish();
    if (before.exists()) {
      sql(new Pieces(before.edition()).delete());
    }
    moveOn(before, edition, size);
    stretch = before.changed(edition, size, NOTHING);
    replaced = true;
  }

  @Override
  public void sync() throws IOException {
    if (replaced) {
      finish();
    } else if (locked && exists()) {
      // The server shows a commit only when it is durable, so there is only the lock to check.
      fetch(0, 0);
    }
  }

  /** Commits a replacement that has been put off. */
  void finish() throws IOException {
    if (replaced) {
      commit("SELECT 1");
    }
  }

  /** Each change names the revision that it follows, so that none is lost even without the lock. */
  private void moveOn(Stretch before, long edition, long size) throws IOException {
    requireUndisturbed(
        sql(
            on ->
                before.exists()
                    ? on.query(
                        MOVE_ON,
                        ResultSet::next,
                        edition,
                        size,
                        name,
                        before.edition(),
                        before.revision())
                    : on.query(CREATE, ResultSet::next, name, Stretch.VERSION, edition, size)));
  }

  private void commit(String last, Object... parameters) throws IOException {
    boolean done = sql(on -> on.commit(last, ResultSet::next, parameters));
    locked = false;
    replaced = false;
    requireUndisturbed(done);
    if (session.wasCutShort() && database.server().waitsForStandby()) {
      throw new ExplainedFailure(
          database.problem(
              Status.COMMUNICATION_FAILURE,
              "its wait for a synchronous standby was cancelled",
              Advice.STANDBY));
    }
  }

  /** Returns the log under the lock, where it must be as its holder last saw it. */
  private Stretch unmoved() throws IOException {
    Stretch known = known();
    Stretch now = held();
    requireUndisturbed(now.revision() == known.revision() && now.edition() == known.edition());
    return now;
  }

  private Stretch fetch(long position, int length) throws IOException {
    Stretch known = unmoved();
    Stretch fetched = sql(on -> Stretch.fetch(on, name, position, length));
    requireUndisturbed(
        fetched.revision() == known.revision() && fetched.edition() == known.edition());
    stretch = fetched;
    return fetched;
  }

  private void requireUndisturbed(boolean undisturbed) throws IOException {
    if (!undisturbed) {
      broken = true;
      throw new ExplainedFailure(
          database.problem(
              Status.STORAGE_FAILURE,
              "psa4j's tables changed under this writer",
              "Try again. If it recurs, find what changes them without their lock, or a row-level"
                  + " policy that ignores updates"));
    }
  }
}
