package io.psa4j.internal.backend.postgres;

import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.medium.ExplainsReadOnly;
import io.psa4j.internal.medium.SharedAnchor;
import io.psa4j.internal.text.Text;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** An anchor in one row of a table. */
public final class PostgresAnchor implements SharedAnchor, ExplainsReadOnly {
  private static final int VERSION = 1;

  private static final String TABLE =
      """
      CREATE TABLE IF NOT EXISTS psa4j_anchor (
        name text PRIMARY KEY, version integer NOT NULL,
        store uuid NOT NULL, generation bigint NOT NULL, digest text NOT NULL)\
      """;

  private static final String READ =
      "SELECT "
          + Stretch.Server.columns("'psa4j_anchor'::regclass")
          + ", version, store, generation, digest FROM (SELECT) AS always LEFT JOIN psa4j_anchor ON"
          + " name = ?";

  private static final String CREATE =
      "INSERT INTO psa4j_anchor SELECT ?, ?, ?, ?, ? WHERE "
          + Session.DURABLY
          + " ON CONFLICT DO NOTHING RETURNING 1";

  private static final String ADVANCE =
      "UPDATE psa4j_anchor SET store = ?, generation = ?, digest = ? WHERE name = ? AND store = ?"
          + " AND generation = ? AND digest = ? AND ";
  private static final int BRIEF_MILLIS = 50;

  private static final String SERIALIZATION_FAILURE = "40001";

  /** The hidden one is why there may be a row although none shows. */
  private record Row(
      boolean writable, int version, @Nullable Head head, @Nullable PsaException hidden) {}

  private final Database database;
  private final String name;

  /** As of the last read, which comes before every write. */
  private volatile @Nullable Boolean writable;

  public PostgresAnchor(Database database, String name) {
    this.database = database;
    this.name = name;
  }

  @Override
  public String location() {
    return database.location();
  }

  @Override
  public Optional<Head> read() throws PsaException {
    Row row = database.call(this::select);
    writable = row.writable();
    if (row.hidden() != null) {
      throw row.hidden();
    }
    Head head = row.head();
    if (head != null && row.version() != VERSION) {
      throw new PsaException(
          StoreFault.NEWER_FORMAT,
          "The anchor at "
              + Text.quote(location())
              + " has a newer format. Upgrade psa4j to use it.");
    }
    if (head != null && (head.generation() < 0 || !head.digest().matches("[0-9a-f]{64}"))) {
      throw new PsaException(
          StoreFault.NOT_ANCHORED,
          "The anchor at %s is damaged, so the store's age cannot be checked. If the store is the latest copy, run 'psa adopt'."
              .formatted(Text.quote(location())));
    }
    return Optional.ofNullable(head);
  }

  private Row select(Session session) throws SQLException {
    Row row = new Row(true, VERSION, null, null);
    try {
      row = session.query(READ, this::rowOf, name);
    } catch (SQLException e) {
      if (!Database.is(e, Database.MISSING_TABLE)) {
        throw e;
      }
    }
    if (row.head() != null) {
      return row;
    }
    Obstacles obstacles = obstacles(session);
    PsaException hidden = obstacles.hiding();
    return new Row(
        row.writable(), VERSION, null, hidden != null ? hidden : obstacles.offThePath(name));
  }

  private Row rowOf(ResultSet rows) throws SQLException {
    UUID store = rows.next() ? rows.getObject(5, UUID.class) : null;
    Stretch.Server server = Stretch.Server.read(rows);
    database.found(server);
    return new Row(
        server.writable(),
        rows.getInt(4),
        store == null ? null : new Head(store, rows.getLong(6), String.valueOf(rows.getString(7))),
        null);
  }

  private Obstacles obstacles(Session session) {
    return new Obstacles(database, session, "psa4j_anchor");
  }

  @Override
  public @Nullable PsaException lag() throws PsaException {
    return database.call(session -> Optional.ofNullable(obstacles(session).lag())).orElse(null);
  }

  @Override
  public PsaException whyReadOnly() throws PsaException {
    return database.call(session -> obstacles(session).readOnly());
  }

  /** It need not reach a standby: an anchor that is behind accuses nobody. */
  @Override
  public boolean tryAdvance(Head expected, Head next) throws PsaException {
    return database.call(
        session -> {
          try {
            session.limitLockWait(BRIEF_MILLIS);
            return advance(session, expected, next, Session.LIGHTLY);
          } catch (SQLException e) {
            if (WritersLock.isTimeout(e) || Database.is(e, SERIALIZATION_FAILURE)) {
              return false;
            }
            throw e;
          }
        });
  }

  private boolean advance(Session session, Head expected, Head next, String how)
      throws SQLException {
    return session.query(
        ADVANCE + how + " RETURNING 1",
        ResultSet::next,
        next.store(),
        next.generation(),
        next.digest(),
        name,
        expected.store(),
        expected.generation(),
        expected.digest());
  }

  @Override
  public boolean compareAndSet(@Nullable Head expected, Head next) throws PsaException {
    AtomicBoolean tried = new AtomicBoolean();
    return database.write(
        session -> {
          // A try whose answer was lost may have done it.
          boolean again = tried.getAndSet(true);
          return write(session, expected, next) || (again && next.equals(select(session).head()));
        });
  }

  private boolean write(Session session, @Nullable Head expected, Head next) throws SQLException {
    try {
      return expected != null
          ? advance(session, expected, next, Session.DURABLY)
          : session.query(
              CREATE,
              ResultSet::next,
              name,
              VERSION,
              next.store(),
              next.generation(),
              next.digest());
    } catch (SQLException e) {
      boolean missing = Database.is(e, Database.MISSING_TABLE);
      if (missing && expected == null) {
        session.createTables(TABLE);
        return write(session, null, next);
      }
      if (missing || Database.is(e, SERIALIZATION_FAILURE)) {
        return false;
      }
      throw e;
    }
  }

  @Override
  public void forget() throws PsaException {
    database.call(
        session ->
            select(session).head() != null
                && session.query(
                    "DELETE FROM psa4j_anchor WHERE name = ? AND "
                        + Session.DURABLY
                        + " RETURNING 1",
                    ResultSet::next,
                    name));
  }

  @Override
  public boolean isWritable() {
    Boolean known = writable;
    try {
      return known != null ? known : database.call(this::select).writable();
    } catch (PsaException e) {
      // An unreachable anchor is not a read-only one, which callers go on without.
      return true;
    }
  }
}
