package io.psa4j.internal.disk;

import io.psa4j.PsaException;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;

/**
 * Every file operation of psa4j, so that tests can put a simulated disk beneath it.
 *
 * <p>Nothing is durable until it is synced: a file's bytes by {@link OpenFile#sync}, and its name
 * by {@link #syncDirectory}. No operation is affected by a thread's interrupt status. One that
 * fails for want of room throws {@link NoSpaceException}.
 *
 * <p>A new file or directory is for the owner of its directory, and for a group that shares that.
 * In a directory that is open to all, it is for its maker only.
 */
public interface Disk {
  /** An open file. */
  interface OpenFile extends Medium.Bytes, Closeable {
    void write(long position, byte[] bytes, int offset, int length) throws IOException;

    void truncate(long size) throws IOException;

    /** It works on a file that is open only for reading too, where the system allows. */
    void sync() throws IOException;

    /** Like {@link #sync}, but it may leave the time of the change behind. */
    default void syncContent() throws IOException {
      sync();
    }
  }

  /** Work done under a lock. */
  interface Locked<T> {
    T run() throws IOException, PsaException;
  }

  /** What those who take turns at a lock hand on. */
  interface Baton {
    /** For work that has the lock to itself. */
    Baton NONE = new Baton() {};

    /** Tells the next holder that a commit has been synced, if that can be done. */
    default void vouchFor(Anchor.Head synced) {}

    /** Returns whether a holder has vouched for a commit, which then needs no second sync. */
    default boolean isVouchedFor(Anchor.Head head) {
      return false;
    }

    /** Ends the turn before the work. */
    default void pass() throws IOException {}
  }

  /** Work done in a turn. */
  interface InTurn<T> {
    T run(Baton baton) throws IOException, PsaException;

    /** Runs now and then while others keep the lock busy. */
    default void prepare() {}
  }

  /** Returns whether the path exists. Being unable to tell is a failure, not absence. */
  boolean exists(Path path) throws IOException;

  /** Returns whether this process may write to the existing path. */
  boolean isWritable(Path path);

  /** Returns the path with the links in its existing part resolved. */
  Path canonical(Path path) throws IOException;

  /** Opens a file to be read once from its start. On a real disk it may be a pipe. */
  default InputStream stream(Path file) throws IOException {
    return new ByteArrayInputStream(DurableFiles.read(this, file, Integer.MAX_VALUE));
  }

  /** Returns whether there is a file at the path, and not a directory, a pipe or a device. */
  boolean isRegularFile(Path path);

  /**
   * Returns the files of a length that this process has open and has read or written to their end,
   * where the system tells. One of them may be behind a caller's stream.
   */
  default List<Path> justPassedThrough(long length) {
    return List.of();
  }

  /** Opens an existing file. */
  OpenFile open(Path file, boolean write) throws IOException;

  /** Creates a file that does not exist yet, and opens it for writing. */
  OpenFile create(Path file) throws IOException;

  /**
   * Like {@link #create}, with the owner, group and mode of the file that the draft will replace,
   * if that exists. It fails if the replacement would lock out that file's owner or group.
   */
  default OpenFile createDraft(Path draft, Path file) throws IOException {
    return create(draft);
  }

  /** Creates one directory, unless it exists. */
  void createDirectory(Path directory) throws IOException;

  /** Renames a file within its directory in one step, replacing the target. */
  void rename(Path from, Path to) throws IOException;

  /** Deletes a file or an empty directory, and returns whether it existed. */
  boolean delete(Path path) throws IOException;

  /** Lists an existing directory. */
  List<Path> list(Path directory) throws IOException;

  void syncDirectory(Path directory) throws IOException;

  /** Returns whether a file can be replaced while another process has it open. */
  default boolean replacesOpenFiles(Path file) {
    return false;
  }

  /** Runs work while no other thread or process holds the lock file. It is not reentrant. */
  <T> T locked(Path lockFile, Locked<T> work) throws IOException, PsaException;

  /** Like {@link #locked}, but if the lock is taken it runs nothing and returns false. */
  default boolean ifFree(Path lockFile, Locked<?> work) throws IOException, PsaException {
    locked(lockFile, work);
    return true;
  }

  /** Like {@link #locked}, but work that has passed its turn may overlap the next such work. */
  default <T> T inTurn(Path lockFile, InTurn<T> work) throws IOException, PsaException {
    return locked(lockFile, () -> work.run(Baton.NONE));
  }

  /** Returns whether a thread of psa4j's own may use it beside the caller's. */
  default boolean isThreadSafe() {
    return false;
  }
}
