package io.psa4j.internal.backend.directory;

import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.disk.NoHome;
import io.psa4j.internal.medium.HasSpare;
import io.psa4j.internal.medium.LocalMedium;
import io.psa4j.internal.support.Encoding;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A log in one file of a directory.
 *
 * <p>No file stays open between calls: a KeyStore has no {@code close}, and Windows could not
 * replace the log while another process held it.
 */
public final class DirectoryMedium implements LocalMedium, HasSpare {
  /** A reader whom writers have disturbed so often takes the lock. */
  private static final int UNLOCKED_TRIES = 8;

  /** What a writer's work in progress can look like. */
  private static final Set<StoreFault> PASSING =
      EnumSet.of(
          StoreFault.DAMAGED,
          StoreFault.TRUNCATED,
          StoreFault.ROLLED_BACK,
          StoreFault.NOT_ANCHORED);

  private final Disk disk;
  private final Path directory;
  private final Path file;
  private final Path lock;

  /** Uses the files {@code NAME.log} and {@code NAME.lock}. */
  public DirectoryMedium(Disk disk, Path directory, String name) {
    this(disk, directory, directory.resolve(name + ".log"), directory.resolve(name + ".lock"));
  }

  private DirectoryMedium(Disk disk, Path directory, Path file, Path lock) {
    this.disk = disk;
    this.directory = directory;
    this.file = file;
    this.lock = lock;
  }

  @Override
  public Medium spare() {
    String name = file.getFileName().toString().replaceFirst("log$", "spare");
    return new DirectoryMedium(disk, directory, directory.resolve(name), lock);
  }

  @Override
  public String location() {
    return directory.toString();
  }

  @Override
  public boolean exists() throws IOException {
    // A log that cannot be looked for must not pass for one that has vanished.
    NoHome.check(directory);
    return disk.exists(file);
  }

  @Override
  public <T> T exclusively(Action<T> action) throws IOException, PsaException {
    return disk.locked(lockFile(), () -> new FileLog().run(action));
  }

  @Override
  public boolean ifFree(Action<?> action) throws IOException, PsaException {
    return disk.ifFree(lockFile(), () -> new FileLog().run(action));
  }

  @Override
  public <T> T inTurn(Action<T> action, Runnable meanwhile) throws IOException, PsaException {
    return disk.inTurn(
        lockFile(),
        new Disk.InTurn<T>() {
          @Override
          public T run(Disk.Baton baton) throws IOException, PsaException {
            return new TurnLog(baton).run(action);
          }

          @Override
          public void prepare() {
            meanwhile.run();
          }
        });
  }

  private Path lockFile() throws IOException {
    if (!disk.exists(lock)) {
      DurableFiles.createDirectories(disk, directory);
    }
    return lock;
  }

  /** Windows could not replace a log that a reader has open. */
  @Override
  public boolean readsUnlocked() {
    return disk.replacesOpenFiles(file);
  }

  /**
   * A reader takes no lock, and so sees what the death of a writer would leave. If it finds fault
   * with a log that has changed meanwhile, the action runs again.
   */
  @Override
  public <T> T shared(Action<T> action) throws IOException, PsaException {
    return read(action, readsUnlocked() ? UNLOCKED_TRIES : 0);
  }

  @Override
  public <T> T unlocked(Action<T> action) throws IOException, PsaException {
    return read(action, Integer.MAX_VALUE);
  }

  private <T> T read(Action<T> action, int unlockedTries) throws IOException, PsaException {
    for (int tries = 0; tries < unlockedTries; tries++) {
      try (UnlockedLog log = new UnlockedLog()) {
        try {
          return action.run(log);
        } catch (EOFException | PsaException e) {
          boolean passing =
              !(e instanceof PsaException psa) || psa.fault().filter(PASSING::contains).isPresent();
          if (!passing || !log.hasMovedOn()) {
            throw e;
          }
        }
      }
    }
    return exclusively(action);
  }

  private final class TurnLog extends FileLog implements Turn {
    private final Disk.Baton baton;
    private @Nullable Boolean writable;

    TurnLog(Disk.Baton baton) {
      this.baton = baton;
    }

    /** It is about to be written, and need not be opened twice. */
    @Override
    Disk.OpenFile file(boolean write) throws IOException {
      return super.file(write || isWritable());
    }

    @Override
    public boolean isWritable() throws IOException {
      if (writable == null) {
        writable = super.isWritable();
      }
      return writable;
    }

    @Override
    public void syncAppended(Anchor.Head last) throws IOException {

      if (!baton.isVouchedFor(last)) {
        file(true).sync();
      }
    }

    @Override
    public void pass(Anchor.Head last) throws IOException {
      baton.vouchFor(last);
      baton.pass();
    }
  }

  private final class UnlockedLog extends FileLog implements Unlocked {
    private long firstSize = -1;

    @Override
    Disk.OpenFile file(boolean write) throws IOException {
      if (write) {
        throw new IllegalStateException("Changing the log takes its lock.");
      }
      Disk.OpenFile open = super.file(false);
      firstSize = firstSize < 0 ? open.size() : firstSize;
      return open;
    }

    @Override
    public void sync() throws IOException {
      file(false).sync();
    }

    /** Seeds are erased only after an append, and a log that was replaced ends differently. */
    boolean hasMovedOn() throws IOException {
      if (firstSize < 0) {
        return false;
      }
      int length = (int) Math.min(firstSize, Encoding.DIGEST_LENGTH);
      try (FileLog now = new FileLog()) {
        return now.size() != firstSize
            || !Arrays.equals(
                now.read(firstSize - length, length), read(firstSize - length, length));
      } catch (EOFException e) {
        return true;
      }
    }
  }

  private class FileLog implements Log, Closeable {
    private Disk.@Nullable OpenFile open;
    private boolean writing;

    <T> T run(Action<T> action) throws IOException, PsaException {
      try (FileLog log = this) {
        return action.run(log);
      }
    }

    Disk.OpenFile file(boolean write) throws IOException {
      if (open == null || (write && !writing)) {
        close();
        open = disk.open(file, write);
        writing = write;
      }
      return open;
    }

    @Override
    public boolean exists() throws IOException {
      return DirectoryMedium.this.exists();
    }

    @Override
    public boolean isWritable() throws IOException {
      return disk.isWritable(file)
          && (disk.isWritable(lock) || (!disk.exists(lock) && disk.isWritable(directory)));
    }

    @Override
    public long size() throws IOException {
      return file(false).size();
    }

    @Override
    public void read(long position, byte[] into, int offset, int length) throws IOException {
      file(false).read(position, into, offset, length);
    }

    @Override
    public void append(long position, Content commit) throws IOException, PsaException {
      Disk.OpenFile log = file(true);
      if (log.size() > position) {
        cut(log, position);
      }
      try {
        DurableFiles.write(log, position, commit);
        log.sync();
      } catch (IOException | PsaException | RuntimeException e) {
        // After a failed sync the kernel may show bytes that it will never write. Left in place,
        // they would be rolled forward and anchored, and then be missing after a restart.
        try {
          cut(log, position);
        } catch (IOException alsoFailed) {
          e.addSuppressed(alsoFailed);
        }
        throw e;
      }
    }

    private void cut(Disk.OpenFile log, long position) throws IOException {
      log.truncate(position);
      log.sync();
    }

    @Override
    public void erase(List<Range> ranges) throws IOException {
      // An interrupted compaction leaves a draft that holds the same objects.
      if (disk.delete(DurableFiles.draftOf(file))) {
        disk.syncDirectory(directory);
      }
      Disk.OpenFile log = file(true);
      for (Range range : ranges) {
        log.write(range.position(), new byte[range.length()], 0, range.length());
      }
      log.sync();
    }

    @Override
    public void replace(Content content) throws IOException, PsaException {
      DurableFiles.replace(
          disk,
          file,
          out -> {
            content.writeTo(out);
            // The content may read the old log, which must not be open when it is replaced.
            close();
          });
    }

    @Override
    public void sync() throws IOException {
      file(true).sync();
      DurableFiles.syncAncestors(disk, file);
    }

    @Override
    public void close() throws IOException {
      Disk.OpenFile closing = open;
      open = null;
      if (closing != null) {
        closing.close();
      }
    }
  }
}
