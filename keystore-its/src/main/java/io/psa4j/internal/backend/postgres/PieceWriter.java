package io.psa4j.internal.backend.postgres;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;

/** Cuts what is written into rows, and sends them in batches within the caller's transaction. */
final class PieceWriter extends OutputStream {
  private static final int BATCH = 128;

  /** Sends rows of edition, stop and bytes. */
  interface Sink {
    void send(List<Object[]> rows) throws IOException;
  }

  private final long edition;
  private final Sink sink;
  private final ByteArrayOutputStream piece = new ByteArrayOutputStream();
  private final List<Object[]> rows = new ArrayList<>();

  private long position;

  PieceWriter(long edition, long start, Sink sink) {
    this.edition = edition;

    this.position = start;
    this.sink = sink;
  }

  @Override
  public void write(int b) throws IOException {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    for (int done = 0; done < length; ) {
      if (piece.size() == Stretch.PIECE) {
        cut();
      }
      if (rows.size() == BATCH) {
        send();
      }
      int count = Math.min(length - done, Stretch.PIECE - piece.size());
      piece.write(bytes, offset + done, count);
      position += count;
      done += count;
    }
  }

  private void cut() {
    if (piece.size() > 0) {
      rows.add(new Object[] {edition, position, piece.toByteArray()});
      piece.reset();
    }
  }

  private void send() throws IOException {
    sink.send(rows);
    rows.clear();
  }

  /** Sends the rest, and returns where it stops. */
  long finish() throws IOException {
    cut();
    send();
    return position;
  }
}
