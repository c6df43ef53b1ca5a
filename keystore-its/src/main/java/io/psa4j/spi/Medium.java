package io.psa4j.spi;

import io.psa4j.PsaException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/**
 * Untrusted storage for one store: a log of sealed commits, to which one holder at a time appends.
 *
 * <p>A medium sees only ciphertext, and the store checks all that it returns. Implementations are
 * safe for use by several threads and processes.
 */
public interface Medium {
  /** Returns where the medium is, for messages. It holds no secret. */
  String location();

  /** Returns whether the medium holds a log. It creates nothing. */
  boolean exists() throws IOException;

  /** Runs an action while nobody else reads or writes the log. Calls do not nest. */
  <T> T exclusively(Action<T> action) throws IOException, PsaException;

  /**
   * Runs an action that only reads. Unless the log {@linkplain Log#isAtomic is atomic}, this must
   * be {@link #exclusively}, since a reader may have to finish a writer's work. Otherwise it is
   * enough that the action sees one state, which is no older than its first use of the log.
   */
  default <T> T shared(Action<T> action) throws IOException, PsaException {
    return exclusively(action);
  }

  /** Work on the log, which is valid until the work returns. */
  interface Action<T> {
    /** Does the work. */
    T run(Log log) throws IOException, PsaException;
  }

  /** Bytes that are produced as they are written, because they may not fit in memory. */
  interface Content {
    /** Writes the bytes. */
    void writeTo(OutputStream out) throws IOException, PsaException;
  }

  /** A stretch of the log. */
  record Range(long position, int length) {}

  /** Bytes that can be read at any position. */
  interface Bytes {
    /** Returns how many there are. */
    long size() throws IOException;

    /** Reads exactly {@code length} bytes, or throws {@link java.io.EOFException}. */
    void read(long position, byte[] into, int offset, int length) throws IOException;

    /** Returns exactly {@code length} bytes, or throws {@link java.io.EOFException}. */
    default byte[] read(long position, int length) throws IOException {
      byte[] bytes = new byte[length];
      read(position, bytes, 0, length);
      return bytes;
    }
  }

  /** The log. Each change is durable when its method returns. */
  interface Log extends Bytes {
    /** Returns whether there is a log. Without one, only {@link #replace} may be called. */
    boolean exists() throws IOException;

    /** Returns whether this process may change the log. */
    boolean isWritable() throws IOException;

    /**
     * Writes a commit at the end of the last whole one, dropping what an interrupted append left
     * there. A crash may leave any part of the commit, and changes nothing before it.
     */
    void append(long position, Content commit) throws IOException, PsaException;

    /**
     * Returns whether {@link #appendAndErase} happens whole or not at all, and others see it only
     * once it is durable, as in a database. Asking is no use of the log.
     */
    default boolean isAtomic() {
      return false;
    }

    /** Appends a commit and erases what it retires. It is called only on an atomic log. */
    default void appendAndErase(long position, Content commit, List<Range> ranges)
        throws IOException, PsaException {
      append(position, commit);
      erase(ranges);
    }

    /** Overwrites the ranges with zeros, in every copy of the log that the medium holds. */
    void erase(List<Range> ranges) throws IOException;

    /**
     * Replaces the whole log, or creates it. A crash leaves the old log or the new one. An atomic
     * log may put that off until {@link #sync} or the action's return.
     */
    void replace(Content content) throws IOException, PsaException;

    /**
     * Makes durable what a writer that died in mid-call left visible. It fails if the lock is lost.
     */
    void sync() throws IOException;
  }
}
