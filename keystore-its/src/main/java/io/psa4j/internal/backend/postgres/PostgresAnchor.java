package io.psa4j.internal.backend.postgres;

import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.Anchor;
import java.sql.SQLException;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** An anchor in one row of a table. */
public final class PostgresAnchor implements Anchor {
  private static final int VERSION = 1;

  private static final String TABLE =
      """
      CREATE TABLE IF NOT EXISTS psa4j_anchor (
        name text PRIMARY KEY, version integer NOT NULL,
        store uuid NOT NULL, generation bigint NOT NULL, digest text NOT NULL)\
      """;

  private static final String READ =
      """
      SELECT current_setting('transaction_read_only') = 'off' AND has_table_privilege('psa4j_anchor', 'UPDATE'),
        version, store, generation, digest
      FROM (SELECT) AS always LEFT JOIN psa4j_anchor ON name = ?\
      """;

  private static final String CREATE =
      "INSERT INTO psa4j_anchor SELECT ?, ?, ?, ?, ? WHERE "
          + Database.DURABLY
          + " ON CONFLICT DO NOTHING";

  private static final String ADVANCE =
      "UPDATE psa4j_anchor SET store = ?, generation = ?, digest = ? WHERE name = ? AND store = ?"
          + " AND generation = ? AND digest = ? AND "
          + Database.DURABLY;

  private static final String SERIALIZATION_FAILURE = "40001";

  private record Row(boolean writable, int version, @Nullable Head head) {}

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
    try {
      return session.query(
          READ,
          rows -> {
            UUID store = rows.next() ? rows.getObject(3, UUID.class) : null;
            return new Row(
                rows.getBoolean(1),
                rows.getInt(2),
                store == null
                    ? null
                    : new Head(store, rows.getLong(4), String.valueOf(rows.getString(5))));
          },
          name);
    } catch (SQLException e) {
      if (Database.is(e, Database.MISSING_TABLE)) {
        return new Row(true, VERSION, null);
      }
      throw e;
    }
  }

  @Override
  public boolean compareAndSet(@Nullable Head expected, Head next) throws PsaException {
    AtomicBoolean tried = new AtomicBoolean();
    return database.call(
        session -> {
          // A try whose answer was lost may have done it.
          boolean again = tried.getAndSet(true);
          return write(session, expected, next) || (again && next.equals(select(session).head()));
        });
  }

  private boolean write(Session session, @Nullable Head expected, Head next) throws SQLException {
    try {
      if (expected != null) {
        return session.execute(
                ADVANCE,
                next.store(),
                next.generation(),
                next.digest(),
                name,
                expected.store(),
                expected.generation(),
                expected.digest())
            == 1;
      }
      return session.execute(CREATE, name, VERSION, next.store(), next.generation(), next.digest())
          == 1;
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
                && session.execute(
                        "DELETE FROM psa4j_anchor WHERE name = ? AND " + Database.DURABLY, name)
                    > 0);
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
