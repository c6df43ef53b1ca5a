package io.psa4j.internal.disk;

import io.psa4j.PsaException;
import io.psa4j.internal.medium.RefusedFileOperation;
import io.psa4j.internal.support.Encoding;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * One holding of a lock file, against other threads and processes.
 *
 * <p>Three of its bytes are locked, in this order. The next in line holds the queue, so that a busy
 * writer cannot take the lock straight back. Those who take turns share the gate until their work
 * ends, which keeps out whoever needs the lock to itself, as the first release does. Whoever has
 * its turn holds the lock.
 */
final class LockFile {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final long LOCK_BYTE = 0;
  private static final long GATE_BYTE = 1;
  private static final long QUEUE_BYTE = 2;

  /** One turn in so many leaves the gate free, for the first release, which knows no queue. */
  private static final int YIELDING_TURN = 256;

  /** Past the locked bytes, which Windows lets nobody else read. */
  private static final long NOTE_POSITION = 8;

  private static final int NOTE_LENGTH = 16 + 8 + Encoding.DIGEST_LENGTH;

  /** A monitor cannot be tried, so threads queue here before they take theirs. */
  private static final Map<String, Semaphore> QUEUES = new WeakHashMap<>();

  enum Mode {
    ALONE,
    IF_FREE,
    IN_TURN
  }

  /** Someone has the lock, and the caller would not wait. */
  static final class Taken extends IOException {
    private static final long serialVersionUID = 1L;
  }

  /**
   * The note is never synced. It is written after the sync that it tells of, so it is true or lost.
   */
  private record Turn(RandomAccessFile file, FileLock lock) implements Disk.Baton {
    @Override
    public void vouchFor(Anchor.Head synced) {
      try {
        file.seek(NOTE_POSITION);
        file.write(Encoding.head(synced));
      } catch (IOException e) {
        // The next holder only has more to do.
      }
    }

    @Override
    public boolean isVouchedFor(Anchor.Head head) {
      byte[] expected = Encoding.head(head);
      byte[] found = new byte[expected.length];
      try {
        file.seek(NOTE_POSITION);
        return file.read(found) == found.length && Arrays.equals(found, expected);
      } catch (IOException e) {
        return false;
      }
    }

    @Override
    public void pass() throws IOException {
      lock.release();
    }
  }

  private final Disk disk;
  private final Path file;
  private final long start = System.nanoTime();
  private boolean interrupted;

  LockFile(Disk disk, Path file) {
    this.disk = disk;
    this.file = file;
  }

  <T> T hold(Mode mode, Disk.InTurn<T> work) throws IOException, PsaException {
    // A process loses its POSIX lock when it closes any descriptor of the file, so one thread at a
    // time may have it open. An interned string is the same monitor in every class loader.
    String monitor = ("io.psa4j lock " + disk.canonical(file)).intern();
    Semaphore queue;
    synchronized (QUEUES) {
      queue = QUEUES.computeIfAbsent(monitor, unused -> new Semaphore(1, true));
    }
    try {
      enter(queue, mode);
      try {
        synchronized (monitor) {
          return holdAgainstProcesses(mode, work);
        }
      } finally {
        queue.release();
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void enter(Semaphore queue, Mode mode) throws IOException {
    while (true) {
      try {
        if (queue.tryAcquire(left(mode), TimeUnit.NANOSECONDS)) {
          return;
        }
        throw refusal(mode);
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
  }

  private <T> T holdAgainstProcesses(Mode mode, Disk.InTurn<T> work)
      throws IOException, PsaException {
    boolean exists = disk.exists(file);
    boolean readOnly = !disk.isWritable(exists ? file : file.resolveSibling(""));
    if (readOnly && !exists) {
      return work.run(Disk.Baton.NONE);
    }
    if (!exists) {
      LocalDisk.createLock(file);
    }
    if (mode == Mode.IN_TURN && !readOnly && takesNotes()) {
      // Its own reads and writes, unlike a channel's, are not broken by an interrupt.
      try (RandomAccessFile open = new RandomAccessFile(file.toFile(), "rw")) {
        FileChannel channel = open.getChannel();
        FileLock queue = joinQueue(channel, work);
        if (ThreadLocalRandom.current().nextInt(YIELDING_TURN) == 0) {
          takeAlone(channel, false, mode);
          return work.run(Disk.Baton.NONE);
        }
        acquire(channel, GATE_BYTE, true, mode);
        Turn turn = new Turn(open, acquire(channel, LOCK_BYTE, false, mode));
        queue.release();
        return work.run(turn);
      }
    }
    try (FileChannel channel =
        FileChannel.open(file, readOnly ? StandardOpenOption.READ : StandardOpenOption.WRITE)) {
      FileLock queue = acquire(channel, QUEUE_BYTE, readOnly, mode);
      takeAlone(channel, readOnly, mode);
      queue.release();
      return work.run(Disk.Baton.NONE);
    }
  }

  /**
   * Two writers keep a disk busy, and do so best undisturbed, so a third stays away for a while.
   */
  private FileLock joinQueue(FileChannel channel, Disk.InTurn<?> work) throws IOException {
    FileLock queue;
    while ((queue = channel.tryLock(QUEUE_BYTE, 1, false)) == null) {
      pause(Mode.IN_TURN, ThreadLocalRandom.current().nextLong(50_000, 20_000_000));
      work.prepare();
    }
    return queue;
  }

  private void takeAlone(FileChannel channel, boolean readOnly, Mode mode) throws IOException {
    FileLock gate = acquire(channel, GATE_BYTE, readOnly, mode);
    acquire(channel, LOCK_BYTE, readOnly, mode);
    gate.release();
  }

  /** Someone who shares the directory could have put a link to another file in this one's place. */
  private boolean takesNotes() throws IOException {
    BasicFileAttributes found =
        Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
    return file.getFileSystem().equals(FileSystems.getDefault())
        && found.isRegularFile()
        && (found.size() == 0 || found.size() == NOTE_POSITION + NOTE_LENGTH);
  }

  /**
   * Polls, because a blocking lock cannot time out, is broken by an interrupt, and makes the kernel
   * report deadlocks between processes whose threads are in none.
   */
  private FileLock acquire(FileChannel channel, long position, boolean shared, Mode mode)
      throws IOException {
    long since = System.nanoTime();
    FileLock lock;
    while ((lock = channel.tryLock(position, 1, shared)) == null) {
      // The lock stands idle until the next in line looks, so that one looks often at first.
      pause(mode, Math.min(1_000_000, 20_000 + (System.nanoTime() - since) / 16));
    }
    return lock;
  }

  private void pause(Mode mode, long nanos) throws IOException {
    if (left(mode) <= 0) {
      throw refusal(mode);
    }
    interrupted |= Thread.interrupted();
    LockSupport.parkNanos(nanos);
  }

  private long left(Mode mode) {
    return mode == Mode.IF_FREE ? 0 : PATIENCE.toNanos() - (System.nanoTime() - start);
  }

  private IOException refusal(Mode mode) {
    return mode == Mode.IF_FREE
        ? new Taken()
        : new RefusedFileOperation(
            file,
            "another writer has held this lock for " + PATIENCE.toSeconds() + " seconds",
            "Find its process, with fuser or lslocks, and resume or end it. Do not delete the"
                + " file");
  }
}
