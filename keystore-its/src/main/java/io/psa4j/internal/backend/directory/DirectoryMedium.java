package io.psa4j.internal.backend.directory;

import io.psa4j.PsaException;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.disk.NoHome;
import io.psa4j.internal.medium.HasSpare;
import io.psa4j.internal.medium.LocalMedium;
import io.psa4j.spi.Medium;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A log in one file of a directory.
 *
 * <p>No file stays open between calls: a KeyStore has no {@code close}, and Windows could not
 * replace the log while another process held it.
 */
public final class DirectoryMedium implements LocalMedium, HasSpare {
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
    if (!disk.exists(lock)) {
      DurableFiles.createDirectories(disk, directory);
    }
    return disk.locked(
        lock,
        () -> {
          try (FileLog log = new FileLog()) {
            return action.run(log);
          }
        });
  }

  @Override
  public @Nullable Unlocked openUnlocked() throws IOException {
    return disk.replacesOpenFiles(file) ? disk.open(file, false) : null;
  }

  private final class FileLog implements Log, Closeable {
    private Disk.@Nullable OpenFile open;
    private boolean writing;

    private Disk.OpenFile file(boolean write) throws IOException {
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
    public boolean isWritable() {
      return disk.isWritable(file) && disk.isWritable(lock);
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
