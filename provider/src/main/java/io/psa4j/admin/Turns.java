package io.psa4j.admin;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.file.FileTracker;
import io.psa4j.internal.file.TrackedFiles;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Lets one editor of a file work at a time. */
final class Turns {
  /** Two threads that nested their turns in opposite orders would wait for each other for good. */
  private static final ThreadLocal<Path> TAKEN = new ThreadLocal<>();

  private Turns() {}

  static <T extends @Nullable Object> T take(FileTracker tracker, Path file, Disk.Locked<T> work)
      throws IOException, PsaException {
    if (TAKEN.get() != null) {
      throw new PsaException(
          Status.BAD_STATE,
          "This thread is still editing "
              + Text.quote(TAKEN.get())
              + ". Change a file only after that edit has returned.");
    }
    TAKEN.set(file);
    try {
      return new TrackedFiles(tracker).exclusively(file, work);
    } finally {
      TAKEN.remove();
    }
  }
}
