package io.psa4j.internal.disk;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The real file system.
 *
 * <p>It avoids {@link FileChannel}'s reads and writes, because an interrupt would close the channel
 * in the middle of a commit.
 */
public final class LocalDisk implements Disk {
  public static final Disk INSTANCE = new LocalDisk();

  private LocalDisk() {}

  @Override
  public boolean exists(Path path) throws IOException {
    try {
      Files.readAttributes(path, BasicFileAttributes.class);
      return true;
    } catch (NoSuchFileException e) {
      return false;
    } catch (FileSystemException e) {
      for (Path parent = path.getParent(); parent != null; parent = parent.getParent()) {
        if (Files.exists(parent) && !Files.isDirectory(parent)) {
          return false;
        }
      }
      throw e;
    }
  }

  @Override
  public boolean isWritable(Path path) {
    return Files.isWritable(path);
  }

  @Override
  public Path canonical(Path path) throws IOException {
    NoHome.check(path);
    Path absolute = path.toAbsolutePath();
    Path parent = absolute.getParent();
    return parent == null || exists(absolute)
        ? absolute.toRealPath()
        : canonical(parent).resolve(absolute.getFileName());
  }

  @Override
  public InputStream stream(Path file) throws IOException {
    return Files.newInputStream(file);
  }

  @Override
  public boolean isRegularFile(Path path) {
    return Files.isRegularFile(path);
  }

  @Override
  public List<Path> justPassedThrough(long length) {
    return OpenFiles.atTheirEnd(length);
  }

  @Override
  public OpenFile open(Path file, boolean write) throws IOException {
    if (!exists(file)) {
      // RandomAccessFile would create it, and with the default permissions.
      throw new NoSuchFileException(file.toString());
    }
    if (!file.getFileSystem().equals(FileSystems.getDefault())) {
      return ChannelFile.open(file, write);
    }
    RandomAccessFile bytes = new RandomAccessFile(file.toFile(), write ? "rw" : "r");
    try {
      return new Handle(
          file, bytes, write ? AsynchronousFileChannel.open(file, StandardOpenOption.WRITE) : null);
    } catch (IOException e) {
      bytes.close();
      throw e;
    }
  }

  @Override
  public OpenFile create(Path file) throws IOException {
    return create(file, () -> FileOwnership.inherit(file));
  }

  @Override
  public OpenFile createDraft(Path draft, Path file) throws IOException {
    return create(draft, () -> FileOwnership.keep(draft, file));
  }

  private interface Step {
    void run() throws IOException;
  }

  private static void needingRoom(Path path, long bytes, Step step) throws IOException {
    try {
      step.run();
    } catch (IOException e) {
      throw SystemErrors.classify(e, path, bytes);
    }
  }

  /** The file is opened first, because its final mode may not let this process write. */
  private OpenFile create(Path file, Step giveAccess) throws IOException {
    createEmpty(file);
    OpenFile open = open(file, true);
    try {
      giveAccess.run();
      return open;
    } catch (IOException | RuntimeException e) {
      try (open) {
        throw e;
      }
    }
  }

  /** It follows no link: one that is in the file's place counts as the file. */
  private static void createEmpty(Path file) throws IOException {
    NoHome.check(file);
    needingRoom(file, 0, () -> Files.createFile(file, ownerOnly(file, "rw-------")));
  }

  @Override
  public void createDirectory(Path directory) throws IOException {
    NoHome.check(directory);
    try {
      needingRoom(
          directory, 0, () -> Files.createDirectory(directory, ownerOnly(directory, "rwx------")));
    } catch (FileAlreadyExistsException e) {
      if (!Files.isDirectory(directory)) {
        throw new NotDirectoryException(directory.toString());
      }
      return;
    }
    FileOwnership.inherit(directory);
  }

  @Override
  public void rename(Path from, Path to) throws IOException {
    needingRoom(
        to,
        0,
        () ->
            Files.move(
                from, to, StandardCopyOption.ATOMIC_MOVE, StandardCopyOption.REPLACE_EXISTING));
  }

  @Override
  public boolean delete(Path path) throws IOException {
    return Files.deleteIfExists(path);
  }

  @Override
  public List<Path> list(Path directory) throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      return entries.sorted().toList();
    }
  }

  @Override
  public void syncDirectory(Path directory) throws IOException {
    if (!isPosix(directory)) {
      // Windows, for one, cannot open a directory.
      return;
    }
    AsynchronousFileChannel channel;
    try {
      channel = AsynchronousFileChannel.open(directory, StandardOpenOption.READ);
    } catch (AccessDeniedException | UnsupportedOperationException e) {
      // An ancestor may be closed to this user, and another provider may have no such channels.
      return;
    }
    try (channel) {
      channel.force(true);
    } catch (IOException e) {
      // Some file systems cannot sync a directory at all.
      if (!SystemErrors.isUnsupportedSync(e)) {
        throw SystemErrors.classify(e, directory.resolve("."), 0);
      }
    }
  }

  @Override
  public boolean replacesOpenFiles(Path file) {
    return isPosix(file);
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }

  @Override
  public <T> T locked(Path lockFile, Locked<T> work) throws IOException, PsaException {
    return new LockFile(this, lockFile).hold(LockFile.Mode.ALONE, turn -> work.run());
  }

  @Override
  public boolean ifFree(Path lockFile, Locked<?> work) throws IOException, PsaException {
    try {
      new LockFile(this, lockFile).hold(LockFile.Mode.IF_FREE, turn -> work.run());
      return true;
    } catch (LockFile.Taken e) {
      return false;
    }
  }

  @Override
  public <T> T inTurn(Path lockFile, InTurn<T> work) throws IOException, PsaException {
    return new LockFile(this, lockFile).hold(LockFile.Mode.IN_TURN, work);
  }

  static void createLock(Path lockFile) throws IOException {
    try {
      createEmpty(lockFile);
    } catch (FileAlreadyExistsException e) {
      // Another process was first, or it is a link to nothing, which then fails to open.
      return;
    }
    FileOwnership.inherit(lockFile);
  }

  private static boolean isPosix(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }

  /** Without POSIX permissions a new file inherits those of its directory. */
  private static FileAttribute<?>[] ownerOnly(Path path, String permissions) {
    return isPosix(path)
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
        }
        : new FileAttribute<?>[0];
  }

  /**
   * Syncs go through a channel: {@code FileDescriptor.sync} hides why it failed, and on macOS it
   * leaves the data in the drive's cache.
   */
  private record Handle(Path path, RandomAccessFile file, @Nullable AsynchronousFileChannel channel)
      implements OpenFile {
    @Override
    public long size() throws IOException {
      return file.length();
    }

    @Override
    public void read(long position, byte[] into, int offset, int length) throws IOException {
      file.seek(position);
      file.readFully(into, offset, length);
    }

    @Override
    public void write(long position, byte[] bytes, int offset, int length) throws IOException {
      file.seek(position);
      needingRoom(path, length, () -> file.write(bytes, offset, length));
    }

    @Override
    public void truncate(long size) throws IOException {
      needingRoom(path, 0, () -> file.setLength(size));
    }

    @Override
    public void sync() throws IOException {
      if (channel != null) {
        needingRoom(path, 0, () -> channel.force(true));
        return;
      }
      try (AsynchronousFileChannel reading =
          AsynchronousFileChannel.open(path, StandardOpenOption.READ)) {
        needingRoom(path, 0, () -> reading.force(true));
      }
    }

    /** It spares the file system a journal entry for the time of the change. */
    @Override
    public void syncContent() throws IOException {
      needingRoom(path, 0, () -> requireNonNull(channel).force(false));
    }

    @Override
    public void close() throws IOException {
      try (channel) {
        // NFS reports a full disk as late as this.
        needingRoom(path, 0, file::close);
      }
    }
  }
}
