package io.psa4j.internal.disk;

import static java.nio.file.StandardOpenOption.READ;

import io.psa4j.internal.medium.NoSpaceException;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.UserDefinedFileAttributeView;

/**
 * Tells the system's errors apart in any language.
 *
 * <p>The JDK gives no error number, only its translated text. So where no fact will do, a harmless
 * call that always ends in the wanted error supplies the text to compare with.
 */
final class SystemErrors {
  /** A file system refuses writes a little before its last block. */
  private static final long SLACK = 1 << 16;

  private static final Path FULL = Path.of("/dev/full");
  private static final Path PROC = Path.of("/proc/sys");

  private SystemErrors() {}

  private interface Call {
    void run() throws IOException;
  }

  /** Returns the failure of a change to a path, as a {@link NoSpaceException} if it is one. */
  static IOException classify(IOException e, Path path, long bytesNeeded) {
    boolean untyped =
        e.getClass() == IOException.class || e.getClass() == FileSystemException.class;
    if (untyped && (lacksRoom(path, bytesNeeded) || failsAlike(e, SystemErrors::overfill))) {
      String file = e instanceof FileSystemException named ? named.getFile() : null;
      return new NoSpaceException(file, reason(e), e);
    }
    return e;
  }

  private static boolean lacksRoom(Path path, long bytesNeeded) {
    if (!path.getFileSystem().equals(FileSystems.getDefault())) {
      return false;
    }
    File directory = path.toAbsolutePath().resolveSibling("").toFile();
    // A read-only file system has no room either, and freeing some would not help.
    return directory.canWrite()
        && directory.getTotalSpace() > 0
        && directory.getUsableSpace() < bytesNeeded + SLACK;
  }

  /** Ends in ENOSPC, as does a disk with free bytes and no free inode. */
  private static void overfill() throws IOException {
    if (Files.readAttributes(FULL, BasicFileAttributes.class).isOther()) {
      try (OutputStream out = new FileOutputStream(FULL.toFile())) {
        out.write(0);
      }
    }
  }

  /** Returns whether a sync failed with EINVAL or ENOTSUP: the file system has none to offer. */
  static boolean isUnsupportedSync(IOException e) {
    if (!Files.isDirectory(PROC)) {
      // Nothing to ask, as on macOS, whose C library does not translate.
      return reason(e).equals("Invalid argument") || reason(e).equals("Operation not supported");
    }
    return failsAlike(e, SystemErrors::syncProc) || failsAlike(e, SystemErrors::readProcAttribute);
  }

  /** Ends in EINVAL. */
  private static void syncProc() throws IOException {
    try (AsynchronousFileChannel channel = AsynchronousFileChannel.open(PROC, READ)) {
      channel.force(true);
    }
  }

  /** Ends in ENOTSUP. */
  private static void readProcAttribute() throws IOException {
    UserDefinedFileAttributeView view =
        Files.getFileAttributeView(PROC, UserDefinedFileAttributeView.class);
    if (view != null) {
      int unused = view.size("psa4j");
    }
  }

  private static boolean failsAlike(IOException e, Call call) {
    try {
      call.run();
      return false;
    } catch (IOException known) {
      // The JDK puts words of its own before some.
      return reason(known).equals(reason(e)) || reason(known).endsWith(": " + reason(e));
    }
  }

  private static String reason(IOException e) {
    String reason = e instanceof FileSystemException named ? named.getReason() : e.getMessage();
    return reason == null ? e.toString() : reason;
  }
}
