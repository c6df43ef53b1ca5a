package io.psa4j.internal.operator;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.file.Placeholder;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.medium.IoFailures;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.text.Text;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tells psa4j's files apart by their first bytes, and writes the one that holds nothing. */
public final class OwnFiles {
  /** What a file is, even if it is damaged or cut short. */
  public enum Kind {
    KEY_STORE,
    PLACEHOLDER,
    BACKUP,
    /** A log or a spare. */
    OTHER_OF_OURS,
    /** What a crash can leave: nothing, or zeros. */
    BLANK,
    FOREIGN
  }

  private static final long ROOM_TO_GROW = 8 << 10;

  private OwnFiles() {}

  public static Kind kindOf(Path file) throws IOException {
    byte[] start = DurableFiles.read(LocalDisk.INSTANCE, file, Preamble.LENGTH);
    if (Arrays.equals(start, new byte[start.length])) {
      return Kind.BLANK;
    } else if (Preamble.resembles(StoreKind.FILE, start)) {
      return Kind.KEY_STORE;
    } else if (Preamble.resembles(StoreKind.PLACEHOLDER, start)) {
      return Kind.PLACEHOLDER;
    } else if (Preamble.resembles(StoreKind.BACKUP, start)) {
      return Kind.BACKUP;
    }
    return Arrays.stream(StoreKind.values()).anyMatch(kind -> Preamble.resembles(kind, start))
        ? Kind.OTHER_OF_OURS
        : Kind.FOREIGN;
  }

  /** Returns whether a file says that it has references, as one in PKCS12 does. */
  public static boolean hasReferences(Path file) {
    try {
      byte[] start =
          Files.isRegularFile(file)
              ? DurableFiles.read(LocalDisk.INSTANCE, file, 1 << 16)
              : new byte[0];
      return KeyReference.isMarked(start, start.length);
    } catch (IOException e) {
      // Whoever needs the file reports this.
      return false;
    }
  }

  /** Returns whether two paths, which need not exist, lead to one file. */
  public static boolean areOne(Path first, Path second) throws IOException {
    return LocalDisk.INSTANCE.canonical(first).equals(LocalDisk.INSTANCE.canonical(second));
  }

  public static void writePlaceholder(Path file) throws IOException, PsaException {
    DurableFiles.replace(
        LocalDisk.INSTANCE, file.toAbsolutePath(), out -> out.write(Placeholder.bytes()));
  }

  /** Reads a settings file, or for null the environment, and words a failure for the user. */
  public static Settings settings(@Nullable Path file, Consumer<String> warnings)
      throws PsaException {
    try {
      return file == null ? Settings.defaults() : Settings.load(file, warnings);
    } catch (IllegalArgumentException e) {
      throw new PsaException(Status.INVALID_ARGUMENT, String.valueOf(e.getMessage()), e);
    } catch (IOException e) {
      throw IoFailures.explain("the settings file " + Text.quote(String.valueOf(file)), e);
    }
  }

  /** keytool finds this out only when the anchor has the change, and perhaps the file is empty. */
  public static void checkRoomFor(Path file) throws IOException, PsaException {
    Path real = LocalDisk.INSTANCE.canonical(file);
    Path target = Files.exists(real) ? real : real.resolveSibling("");
    if (!Files.isWritable(target)) {
      throw new PsaException(
          Status.STORAGE_FAILURE,
          Text.quote(target)
              + " is read-only or missing, so nothing was changed. Check the path and its"
              + " permissions.");
    }
    File disk = target.toFile();
    if (disk.getTotalSpace() > 0 && disk.getUsableSpace() < ROOM_TO_GROW) {
      throw new PsaException(
          Status.INSUFFICIENT_STORAGE,
          "The disk of "
              + Text.quote(file)
              + " is full, so nothing was changed. Free some disk space, then try again.");
    }
  }
}
