package io.psa4j.internal.backend.postgres;

import java.io.ByteArrayOutputStream;
import java.sql.ResultSet;
import java.sql.SQLException;

/**
 * A log's row in {@code psa4j_log}, and some of its bytes from {@code psa4j_piece}, as one query
 * returns them.
 *
 * @param edition what its pieces are filed under; replacing the log starts a new one
 * @param revision counts its changes
 * @param from where {@code bytes} starts in the log
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared, and its bytes are only read.
record Stretch(
    int version, Server server, long edition, long revision, long size, long from, byte[] bytes) {
  static final int VERSION = 1;

  /** What the server is to this user. */
  record Server(boolean writable, boolean isStandby, boolean waitsForStandby) {
    static final Server ORDINARY = new Server(true, false, false);

    /** Returns the columns from which {@link #read} makes one, for the table with an oid. */
    static String columns(String oid) {
      return """
      has_table_privilege(OID, 'UPDATE') AND current_setting('transaction_read_only') = 'off'
        AND NOT EXISTS (SELECT FROM pg_subscription_rel JOIN pg_subscription s ON s.oid = srsubid
          WHERE srrelid = OID AND subenabled),
      pg_is_in_recovery(), current_setting('synchronous_standby_names') <> ''
      """
          .replace("OID", oid);
    }

    static Server read(ResultSet rows) throws SQLException {
      return new Server(rows.getBoolean(1), rows.getBoolean(2), rows.getBoolean(3));
    }
  }

  /** The most bytes in one row. Erasing a seed rewrites its row, so they are small. */
  static final int PIECE = 8192;

  static final Stretch ABSENT = new Stretch(0, Server.ORDINARY, 0, 0, 0, 0, new byte[0]);

  static final String TABLES =
      """
      CREATE TABLE IF NOT EXISTS psa4j_log (
        name text PRIMARY KEY, version integer NOT NULL,
        edition bigint NOT NULL, revision bigint NOT NULL, size bigint NOT NULL);
      CREATE TABLE IF NOT EXISTS psa4j_piece (
        edition bigint, stop bigint, bytes bytea NOT NULL, PRIMARY KEY (edition, stop))\
      """;

  /**
   * Takes {@link #parameters}. A piece is filed under the position at which it stops, and is cut to
   * what follows the last, so that rows which overlap cannot swell the answer.
   */
  static final String QUERY =
      "SELECT "
          + Server.columns("'psa4j_log'::regclass")
          + """
          , l.version, l.edition, l.revision, l.size, p.stop, p.bytes
          FROM psa4j_log l LEFT JOIN LATERAL (
            SELECT stop, substring(bytes FROM greatest(1, length(bytes) + 1
              - (stop - lag(stop, 1, ?) OVER (ORDER BY stop)))::integer FOR ?) AS bytes
            FROM psa4j_piece WHERE edition = l.edition AND stop > ? AND stop < ? ORDER BY stop) p ON true
          WHERE l.name = ? ORDER BY p.stop\
          """;

  static Object[] parameters(String name, long from, int length) {
    return new Object[] {from, PIECE, from, length == 0 ? from : from + length + PIECE, name};
  }

  static Stretch fetch(Session session, String name, long from, int length) throws SQLException {
    return session.query(QUERY, rows -> read(rows, from), parameters(name, from, length));
  }

  /** Like {@link #fetch}, at the start of a transaction, where the tables may be missing. */
  static Stretch fetchOrAbsent(Session session, String name, long from, int length)
      throws SQLException {
    try {
      return fetch(session, name, from, length);
    } catch (SQLException e) {
      if (!Database.is(e, Database.MISSING_TABLE)) {
        throw e;
      }
      session.rollBack();
      return ABSENT;
    }
  }

  /** Joins the pieces as far as each starts where the last one stopped. */
  static Stretch read(ResultSet rows, long from) throws SQLException {
    if (!rows.next()) {
      return ABSENT;
    }
    Stretch row =
        new Stretch(
            rows.getInt(4),
            Server.read(rows),
            rows.getLong(5),
            rows.getLong(6),
            Math.max(0, rows.getLong(7)),
            from,
            ABSENT.bytes);
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    do {
      byte[] piece = rows.getBytes(9);
      if (piece == null || rows.getLong(8) != from + joined.size() + piece.length) {
        break;
      }
      joined.writeBytes(piece);
    } while (rows.next());
    return new Stretch(
        row.version, row.server, row.edition, row.revision, row.size, from, joined.toByteArray());
  }

  boolean exists() {
    return version != 0;
  }

  boolean covers(long position, int length) {
    return position >= from && position + length <= from + bytes.length;
  }

  /** Returns the state after a change, with the bytes that now end the log. */
  Stretch changed(long newEdition, long newSize, byte[] last) {
    return new Stretch(
        VERSION, server, newEdition, revision + 1, newSize, newSize - last.length, last);
  }
}
