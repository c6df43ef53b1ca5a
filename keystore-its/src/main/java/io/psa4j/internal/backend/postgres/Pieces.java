package io.psa4j.internal.backend.postgres;

import io.psa4j.spi.Medium;
import java.util.List;

/** Changes to the rows that hold one edition of a log's bytes, within the caller's transaction. */
record Pieces(long edition) {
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

  /** Takes the rows of a {@link PieceWriter}. */
  static Database.Work<Boolean> insert(List<Object[]> rows) {
    return on -> on.batch("INSERT INTO psa4j_piece VALUES (?, ?, ?)", rows);
  }

  Database.Work<Boolean> cutAt(long position) {
    return on -> {
      on.execute(CUT, position, edition, edition, position);
      return true;
    };
  }

  Database.Work<Boolean> zero(List<Medium.Range> ranges) {
    return on ->
        on.batch(
            ERASE,
            ranges.stream()
                .map(
                    range -> {
                      long until = range.position() + range.length();
                      return new Object[] {range.position(), until, edition, until + Stretch.PIECE};
                    })
                .toList());
  }

  Database.Work<Boolean> delete() {
    return on -> {
      on.execute("DELETE FROM psa4j_piece WHERE edition = ?", edition);
      return true;
    };
  }
}
