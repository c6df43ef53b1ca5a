package io.psa4j.internal.store.format;

import io.psa4j.PsaException;
import io.psa4j.internal.support.Encoding;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.nio.ByteBuffer;

/** What follows the last genuine commit of a log. */
public enum Tail {
  NONE,
  /** The start of a commit: an interrupted write, or a truncated file. */
  SHORT,
  /** Bytes that are no commit: an interrupted write, or damage. */
  BROKEN,
  /** A bad commit with another after it, which no interrupted write leaves. */
  INTERIOR_DAMAGE;

  public static Tail at(Medium.Bytes log, long position, long size) throws IOException {
    if (size - position < CommitHeader.LENGTH) {
      return position == size ? NONE : SHORT;
    }
    CommitHeader header = CommitHeader.read(log, position, size);
    if (header == null) {
      return BROKEN;
    }
    if (header.commitLength() > size - position) {
      return SHORT;
    }
    return CommitHeader.read(log, position + header.commitLength(), size) == null
        ? BROKEN
        : INTERIOR_DAMAGE;
  }

  /** Returns whether another commit starts anywhere in the tail that begins at a position. */
  public static boolean hidesCommit(Medium.Bytes log, long position) throws IOException {
    Window window = new Window(log);
    for (long at = position + 1; window.has(at, CommitHeader.LENGTH); at++) {
      ByteBuffer bytes = window.at(at, CommitHeader.LENGTH);
      // Every generation starts with a zero byte, which rules out most offsets cheaply.
      if (bytes.get(0) == 0
          && CommitHeader.decode(Encoding.take(bytes, CommitHeader.LENGTH)) != null) {
        return true;
      }
    }
    return false;
  }

  /** Refuses a log that does not end with a genuine commit. */
  public void requireNone(StoreName storeName) throws PsaException {
    if (this != NONE) {
      throw this == SHORT ? storeName.truncated() : storeName.damaged("a commit fails its check");
    }
  }
}
