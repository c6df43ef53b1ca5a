package io.psa4j.internal.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.platform.Disk;
import io.psa4j.internal.platform.DurableFiles;
import io.psa4j.internal.platform.FileAnchor;
import io.psa4j.internal.platform.Host;
import io.psa4j.internal.store.Image;
import io.psa4j.internal.store.Kind;
import io.psa4j.internal.store.Retention;
import io.psa4j.internal.store.Subject;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The anchor's side of key store files: the latest generation of each, and a copy of it.
 *
 * <p>A KeyStore sees only streams, so a file is known by its id and not by its path.
 */
public final class FileTracker {
  private static final String PREFIX = "file-";
  private static final Pattern FILE_NAME =
      Pattern.compile(
          PREFIX + "(\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12})\\.(anchor|copy)");

  private final Settings settings;
  private final Disk disk;
  private final Path directory;
  private final AtomicBoolean warned = new AtomicBoolean();

  /** Touches no disk. */
  public FileTracker(Settings settings, Disk disk) {
    this.settings = settings;
    this.disk = disk;
    this.directory = settings.fileAnchor();
  }

  Retention retention() {
    return Retention.of(settings, Host.LOCAL);
  }

  Disk disk() {
    return disk;
  }

  public Anchor anchor(UUID id) {
    return new FileAnchor(disk, directory, PREFIX + id);
  }

  Path copy(UUID id) {
    return directory.resolve(PREFIX + id + ".copy");
  }

  /** Returns whether there is a recovery copy of the file. */
  public boolean hasCopy(UUID id) throws PsaException {
    try {
      return disk.exists(copy(id));
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Returns the ids of the files of which the anchor has a record or a copy. */
  public List<UUID> tracked() throws PsaException {
    try {
      return (disk.exists(directory) ? disk.list(directory) : List.<Path>of())
          .stream()
              .map(path -> FILE_NAME.matcher(path.getFileName().toString()))
              .filter(Matcher::matches)
              .map(name -> UUID.fromString(name.group(1)))
              .distinct()
              .toList();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Refuses a file that was just read if it is older than the anchor knows, else tracks it. */
  void admit(Subject subject, Image image, byte[] bytes) throws PsaException {
    Anchor anchor = anchor(image.head().store());
    Optional<Anchor.Head> anchored = anchor.read();
    if (anchored.isPresent()) {
      image.requireCurrent(anchored.get());
    } else if (settings.strictAnchor()) {
      throw subject.notAnchored(anchor);
    }
    if (canTrack(anchor) && !anchored.equals(Optional.of(image.head()))) {
      try {
        record(image.head(), bytes, image::requireCurrent);
      } catch (PsaException e) {
        // A full disk under the anchor must not keep the owner from reading the file.
        if (e.status() != Status.INSUFFICIENT_STORAGE || settings.strictAnchor()) {
          throw e;
        }
        warnOnce(e.getMessage() + " Until then an older copy of the file may go unnoticed.");
      }
    }
  }

  /** Records a save, unless someone else has saved since {@code loaded}. */
  void advance(Subject subject, Anchor.@Nullable Head loaded, Anchor.Head next, byte[] bytes)
      throws PsaException {
    Anchor anchor = anchor(next.store());
    Check unsurpassed =
        anchored -> {
          if (loaded == null
              || (!anchored.equals(loaded) && anchored.generation() >= loaded.generation())) {
            throw subject.superseded();
          }
        };
    if (canTrack(anchor)) {
      record(next, bytes, unsurpassed);
    } else {
      unsurpassed.against(anchor.read());
    }
  }

  /** Tracks a file from here on, whatever the settings say of unknown files. */
  void adopt(Image image, byte[] bytes) throws PsaException {
    record(image.head(), bytes, image::requireCurrent);
  }

  private interface Check {
    void against(Anchor.Head anchored) throws PsaException;

    default void against(Optional<Anchor.Head> anchored) throws PsaException {
      if (anchored.isPresent()) {
        against(anchored.get());
      }
    }
  }

  /** The copy goes first: the anchor must never name a generation that exists nowhere on disk. */
  private void record(Anchor.Head head, byte[] bytes, Check check) throws PsaException {
    Anchor anchor = anchor(head.store());
    locked(
        () -> {
          Optional<Anchor.Head> anchored = anchor.read();
          boolean level = anchored.equals(Optional.of(head));
          if (!level) {
            check.against(anchored);
          }
          Path copy = copy(head.store());
          if (!settings.keepsRecoveryCopy()) {
            dropCopy(copy);
          } else {
            // Even when level: the caller may be about to truncate the file, and the copy may be
            // missing, damaged, or from a save that never finished.
            DurableFiles.replace(disk, copy, out -> out.write(bytes));
          }
          if (!level && !anchor.compareAndSet(anchored.orElse(null), head)) {
            throw new Subject(Kind.FILE, "").superseded();
          }
          return true;
        });
  }

  /** Drops the record of a file and the copy of it, and returns whether there was either. */
  public boolean forget(UUID id) throws PsaException {
    if (!tracked().contains(id)) {
      return false;
    }
    return locked(
        () -> {
          dropCopy(copy(id));
          anchor(id).forget();
          return true;
        });
  }

  /**
   * Runs work while no other {@code psa} command writes a file. The anchor tells a stale writer
   * only once the file has an id: two that both found no file would each make a store, and the
   * later would overwrite the earlier.
   */
  public <T> T exclusively(Path file, Disk.Locked<T> work) throws IOException, PsaException {
    try {
      DurableFiles.createDirectories(disk, directory);
    } catch (IOException e) {
      // Opening or saving the file reports an anchor that cannot be used.
      return work.run();
    }
    UUID name = UUID.nameUUIDFromBytes(disk.canonical(file).toString().getBytes(UTF_8));
    return disk.locked(directory.resolve("keytool-" + name + ".lock"), work);
  }

  private void dropCopy(Path copy) throws IOException {
    boolean hadDraft = disk.delete(DurableFiles.draftOf(copy));
    if (disk.delete(copy) || hadDraft) {
      disk.syncDirectory(directory);
    }
  }

  private boolean locked(Disk.Locked<Boolean> work) throws PsaException {
    try {
      DurableFiles.createDirectories(disk, directory);
      return disk.locked(directory.resolve("files.lock"), work);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private boolean canTrack(Anchor anchor) throws PsaException {
    if (anchor.isWritable()) {
      return true;
    }
    String problem =
        "The anchor at %s is read-only, so an older copy of a key store file may go unnoticed. Point %s at a writable directory"
            .formatted(Text.quote(directory), setting());
    if (settings.strictAnchor()) {
      throw new PsaException(Status.STORAGE_FAILURE, problem + ", or turn psa.strictAnchor off.");
    }
    warnOnce(problem + ".");
    return false;
  }

  private void warnOnce(String message) {
    if (!warned.getAndSet(true)) {
      System.getLogger("io.psa4j").log(Level.WARNING, message);
    }
  }

  private PsaException failure(IOException e) {
    return DurableFiles.failure("the anchor (" + setting() + ") at " + Text.quote(directory), e);
  }

  /** Returns the name of the setting that chose the directory. */
  String setting() {
    return settings.anchor().equals(directory.toString()) ? "psa.anchor" : "psa.fileAnchor";
  }
}
