package io.psa4j.admin;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.file.FileRepair;
import io.psa4j.internal.file.FileTracker;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.keyring.Inventory;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.Host;
import io.psa4j.keys.StoreContents;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A key store file of the type {@code PSA}, known by its path. Unlike a {@code KeyStore}, which
 * sees only streams, it replaces the file in one step, and takes turns with the {@code psa} command
 * and with other programs that use this class.
 *
 * <pre>{@code
 * KeyStoreFile file = KeyStoreFile.at(Path.of("server.psa"), Settings.defaults());
 * List<ListedEntry> listed = file.read(password, Entries::list);
 * file.edit(password, entries -> entries.retired().undelete("server"));
 * }</pre>
 *
 * <p>A null password stands for the one in {@code PSA_PASSWORD}. Thread-safe.
 */
public final class KeyStoreFile {
  /**
   * Work on a file's entries. They, and the keys that they give, are valid until it returns.
   *
   * @param <T> its result
   */
  public interface Work<T extends @Nullable Object> {
    /** Does the work. An edit cannot start another, or a recovery. */
    T run(Entries entries) throws IOException, PsaException;
  }

  private final Path path;
  private final Host host;
  private final Disk disk;
  private final FileTracker tracker;

  private KeyStoreFile(Path path, Settings settings) {
    this.path = path;
    this.host = Host.of(settings);
    this.disk = host.disk();
    this.tracker = new FileTracker(settings);
  }

  /** Names a file, which need not exist, and the settings that say where its anchor is. */
  public static KeyStoreFile at(Path path, Settings settings) {
    return new KeyStoreFile(path, settings);
  }

  /** Returns whether there is anything at the path. */
  public boolean exists() throws IOException {
    return disk.exists(path);
  }

  /**
   * Makes the checks that need no password, so that a wrong file is refused before one is asked
   * for.
   */
  public void checkReadable() throws IOException, PsaException {
    if (!disk.exists(path) || disk.isRegularFile(path) || Files.isDirectory(path)) {
      // Anything else is a pipe, which can be read only once.
      SealedFile.read(disk, path);
    }
  }

  /** Refuses, without a password, if the file could not be created or replaced. */
  public void checkWritable() throws IOException, PsaException {
    Path real = disk.canonical(path);
    Path directory = real.resolveSibling("");
    if (!disk.exists(directory) || disk.isRegularFile(directory)) {
      throw new PsaException(
          Status.DOES_NOT_EXIST,
          "The directory of "
              + Text.quote(path)
              + " does not exist. Create it, or check the path.");
    }
    if (!disk.isWritable(directory) || (disk.exists(real) && !disk.isWritable(real))) {
      throw new PsaException(
          Status.STORAGE_FAILURE,
          Text.quote(path) + " or its directory is read-only. Check their permissions.");
    }
  }

  /** Runs work that changes nothing. A change fails with {@code BAD_STATE}. */
  public <T extends @Nullable Object> T read(char @Nullable [] password, Work<T> work)
      throws IOException, PsaException {
    try (PasswordRoot root = host.password(password);
        OpenFile file =
            new OpenFile(SealedFile.open(tracker, path, root), host, root, path, null)) {
      return work.run(new Entries(file));
    }
  }

  /**
   * Runs work on the file, which must exist, while no other editor does. Each change saves it, and
   * one whose save fails ends the entries.
   */
  public <T extends @Nullable Object> T edit(char @Nullable [] password, Work<T> work)
      throws IOException, PsaException {
    return edit(password, /* create= */ false, work);
  }

  /** Like {@link #edit}, and the first change creates a file that is not there. */
  public <T extends @Nullable Object> T editOrCreate(char @Nullable [] password, Work<T> work)
      throws IOException, PsaException {
    return edit(password, /* create= */ true, work);
  }

  private <T extends @Nullable Object> T edit(
      char @Nullable [] password, boolean create, Work<T> work) throws IOException, PsaException {
    checkWritable();
    Path real = disk.canonical(path);
    try (PasswordRoot root = host.password(password)) {
      return Turns.take(
          tracker,
          real,
          () -> {
            // Another editor may have made or changed the file while this one waited.
            SealedFile sealed =
                create && !disk.exists(real)
                    ? SealedFile.create(tracker)
                    : SealedFile.open(tracker, path, root);
            try (OpenFile file = new OpenFile(sealed, host, root, path, real)) {
              return work.run(new Entries(file));
            }
          });
    }
  }

  /**
   * Decrypts every object, and checks the file's age.
   *
   * @throws PsaException with a {@linkplain PsaException#fault() fault} if the file is refused
   */
  public StoreContents verify(char @Nullable [] password) throws IOException, PsaException {
    try (PasswordRoot root = host.password(password);
        SealedStore contents = SealedFile.open(tracker, path, root).contents()) {
      return Inventory.count(Integrity.verified(contents));
    }
  }

  /**
   * Returns the recovery copy of a file that is cut short, damaged, old or missing. If nothing
   * shows which is this file's, it returns every one that the password opens, and none of them
   * {@linkplain RecoveryCopy#isCertain is certain}.
   *
   * @throws PsaException {@code DOES_NOT_EXIST} if the anchor has none
   */
  public List<RecoveryCopy> recoveryCopies(char @Nullable [] password)
      throws IOException, PsaException {
    return recoveryCopies(password, null);
  }

  /** Like {@link #recoveryCopies}, for a caller who knows the file's id. */
  public RecoveryCopy recoveryCopy(char @Nullable [] password, UUID id)
      throws IOException, PsaException {
    return recoveryCopies(password, id).get(0);
  }

  private List<RecoveryCopy> recoveryCopies(char @Nullable [] password, @Nullable UUID id)
      throws IOException, PsaException {
    try (PasswordRoot root = host.password(password)) {
      return RecoveryCopy.find(new FileRepair(tracker), path, id, root);
    }
  }
}
