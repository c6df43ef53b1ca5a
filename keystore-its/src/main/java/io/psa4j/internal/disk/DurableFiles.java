package io.psa4j.internal.disk;

import io.psa4j.PsaException;
import io.psa4j.spi.Medium;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;

/** The sequences of writes and syncs that survive a crash at any step. */
public final class DurableFiles {
  private static final int BUFFER = 1 << 14;

  private static final String DRAFT = ".psa-draft";

  private DurableFiles() {}

  /** Creates a directory and its missing ancestors. {@link #syncAncestors} makes them durable. */
  public static void createDirectories(Disk disk, Path directory) throws IOException {
    Path parent = directory.getParent();
    if (parent != null && !disk.exists(parent)) {
      createDirectories(disk, parent);
    }
    disk.createDirectory(directory);
  }

  /** Makes the path to a file durable, whoever created its directories. */
  public static void syncAncestors(Disk disk, Path file) throws IOException {
    for (Path directory = file.getParent(); directory != null; directory = directory.getParent()) {
      if (disk.isWritable(directory)) {
        disk.syncDirectory(directory);
      }
    }
  }

  /** Returns the file in which {@link #replace} prepares the new content. */
  public static Path draftOf(Path file) {
    return file.resolveSibling(file.getFileName() + DRAFT);
  }

  public static boolean isDraft(Path file) {
    return file.toString().endsWith(DRAFT);
  }

  /**
   * Gives a file new content, and keeps its owner, group and mode. A crash leaves the old or the
   * new, and perhaps a draft.
   */
  public static void replace(Disk disk, Path file, Medium.Content content)
      throws IOException, PsaException {
    Path draft = draftOf(file);
    disk.delete(draft);
    try {
      try (Disk.OpenFile open = disk.createDraft(draft, file)) {
        write(open, 0, content);
        open.sync();
      }
      disk.rename(draft, file);
    } catch (IOException | PsaException | RuntimeException e) {
      try {
        // Durably, because erasing an object does not look for a draft that a crash brings back.
        if (disk.delete(draft)) {
          syncAncestors(disk, draft);
        }
      } catch (IOException alsoFailed) {
        e.addSuppressed(alsoFailed);
      }
      throw e;
    }
    syncAncestors(disk, file);
  }

  /** Returns the start of a file, at most {@code limit} bytes. */
  public static byte[] read(Disk disk, Path file, int limit) throws IOException {
    try (Disk.OpenFile open = disk.open(file, false)) {
      return open.read(0, (int) Math.min(limit, open.size()));
    }
  }

  /** Writes content from a position on, without syncing. */
  public static void write(Disk.OpenFile file, long start, Medium.Content content)
      throws IOException, PsaException {
    OutputStream sink =
        new OutputStream() {
          private long position = start;

          @Override
          public void write(int b) throws IOException {
            write(new byte[] {(byte) b}, 0, 1);
          }

          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            file.write(position, bytes, offset, length);
            position += length;
          }
        };
    OutputStream out = new BufferedOutputStream(sink, BUFFER);
    content.writeTo(out);
    out.flush();
  }
}
