package io.psa4j.internal.file;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.medium.IoFailures;
import io.psa4j.internal.medium.MemoryMedium;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.root.RandomKeyRoot;
import io.psa4j.internal.store.Image;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.store.format.MasterKey;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.retention.Retention;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.RootKey;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A key store file in memory. Its contents change freely, and become durable when it is saved.
 *
 * <p>A caller may have emptied the file before it saves. So a save that is refused still writes a
 * whole store, and one whose stream fails is taken back.
 */
public final class SealedFile {
  /** The largest file that is written or read. */
  static final int MAX_LENGTH = 512 << 20;

  /** A master key as the file's password wraps it. */
  private record Lock(MasterKey masterKey, Predicate<PasswordRoot> isItsPassword) {}

  /**
   * The file as it was last read or written.
   *
   * @param basis what the next save follows: the head, or the later version that it was accepted
   *     over
   */
  private record Saved(
      ByteBuffer bytes,
      Anchor.Head head,
      Anchor.Head basis,
      Ancestry ancestry,
      Snapshot contents,
      Lock lock) {}

  private interface Sealing {
    Lock choose() throws PsaException;
  }

  private final FileTracker tracker;
  private final SealedStore contents;
  private final Instant began;
  private @Nullable Saved saved;

  /** Where it was read from, if that is known. */
  private final @Nullable Path source;

  private SealedFile(
      FileTracker tracker,
      SealedStore contents,
      Instant began,
      @Nullable Saved saved,
      @Nullable Path source) {
    this.source = source;
    this.tracker = tracker;
    this.contents = contents;
    this.began = began;
    this.saved = saved;
  }

  /** Returns a new, empty file. It touches no disk. */
  public static SealedFile create(FileTracker tracker) throws PsaException {
    return create(tracker, tracker.retention().clock().instant());
  }

  /** Like {@link #create(FileTracker)}, for a caller who found no file at the given time. */
  public static SealedFile create(FileTracker tracker, Instant began) throws PsaException {
    return new SealedFile(tracker, scratch(tracker.retention()), began, null, null);
  }

  /** Returns an empty store in memory. */
  public static SealedStore scratch(Retention retention) throws PsaException {
    RootKey throwaway = new RandomKeyRoot(Secrets.random(JdkCrypto.KEY_LENGTH));
    return StoreOpener.inMemory(new byte[0], null, retention).create(throwaway, List.of());
  }

  /** Reads a file's bytes, with the checks that need no password. */
  public static byte[] read(InputStream in, String location) throws IOException, PsaException {
    return Image.read(new StoreName(StoreKind.FILE, location), in, MAX_LENGTH);
  }

  /** Like {@link #read(InputStream, String)}, from a path. */
  public static byte[] read(Disk disk, Path file) throws IOException, PsaException {
    if (Files.isDirectory(file)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          Text.quote(file)
              + " is a directory. For a live store, set psa.store and leave --keystore out.");
    }
    try (InputStream in = disk.stream(file)) {
      return read(in, file.toString());
    }
  }

  /**
   * Unlocks what {@link #read} returned, and checks it against the anchor.
   *
   * @param location the file's path, or empty for a stream
   */
  public static SealedFile open(
      FileTracker tracker, byte[] bytes, String location, PasswordRoot password)
      throws PsaException {
    return open(tracker, bytes, location, password, password.recognizer());
  }

  /** Reads the file at a path, unlocks it, and checks it against the anchor. */
  public static SealedFile open(FileTracker tracker, Path file, PasswordRoot password)
      throws IOException, PsaException {
    return open(tracker, read(tracker.folder.disk(), file), file.toString(), password);
  }

  /**
   * Like {@link #open}, with every check. If the bytes are a version of this file under the same
   * password, that need not be hashed again.
   */
  public SealedFile openAnother(byte[] bytes, String location, PasswordRoot password)
      throws PsaException {
    Saved known;
    synchronized (this) {
      known = saved;
    }
    RootKey root =
        known != null && known.lock().isItsPassword().test(password)
            ? known.lock().masterKey().sparing(password)
            : password;
    return open(tracker, bytes, location, root, password.recognizer());
  }

  static SealedFile open(
      FileTracker tracker,
      byte[] bytes,
      String location,
      RootKey root,
      Predicate<PasswordRoot> isItsPassword)
      throws PsaException {
    StoreName storeName = new StoreName(StoreKind.FILE, location);
    try {
      Image image = unlock(storeName, bytes, root);
      Path source =
          location.isEmpty()
              ? tracker.whereabouts.behindStream(bytes, image.head().store())
              : Path.of(location);
      Anchor.Head basis = tracker.admit(storeName, image, bytes, source);
      Ancestry ancestry = Ancestry.of(image);
      Lock lock = new Lock(image.masterKey(), isItsPassword);
      SealedStore contents = image.toWorkingCopy(tracker.retention());
      Saved saved =
          new Saved(
              ByteBuffer.wrap(bytes),
              image.head(),
              basis,
              ancestry,
              contents.read(Snapshot::of),
              lock);
      return new SealedFile(tracker, contents, Instant.EPOCH, saved, source);
    } catch (IOException e) {
      throw storeName.failure(e);
    }
  }

  static Image unlock(StoreName storeName, byte[] bytes, RootKey root)
      throws IOException, PsaException {
    return Image.open(storeName, MemoryMedium.bytesOf(bytes), root);
  }

  public SealedStore contents() {
    return contents;
  }

  /** Returns the id and generation with which the file was last read or saved. */
  public synchronized Optional<Anchor.Head> head() {
    return Optional.ofNullable(saved).map(Saved::head);
  }

  /** Returns the earlier copies of a file that has been read or saved. */
  public synchronized KeptCopies keptCopies() {
    return new KeptCopies(tracker.folder, requireNonNull(saved).lock().masterKey());
  }

  /** Refuses if the recovery copy is not what was last read or saved, and so may hold more. */
  public synchronized void requireTracked() throws PsaException {
    Saved last = requireNonNull(saved);
    tracker.requireCopy(last.head(), last.bytes().array());
  }

  /** Saves for a caller who gave the present password, if there is one. */
  public void save(OutputStream out, char @Nullable [] password) throws IOException, PsaException {
    save(out, password, /* mayChangePassword= */ true);
  }

  /**
   * Writes the file. The anchor has advanced, and holds a copy, before the first byte is written.
   *
   * @param password null keeps the file's password; a new file then takes the environment's
   * @param mayChangePassword whether the caller gave the present password itself
   */
  public synchronized void save(
      OutputStream out, char @Nullable [] password, boolean mayChangePassword)
      throws IOException, PsaException {
    Saved last = saved;
    write(
        out,
        () -> {
          if (last != null && !PasswordRoot.isGiven(password)) {
            return last.lock();
          }
          try (PasswordRoot root = tracker.folder.host().password(password)) {
            return lockFor(root, mayChangePassword);
          }
        });
  }

  /** Saves in the place of a path's file, so that no crash leaves half of it. */
  public synchronized void saveTo(Path file, PasswordRoot password) throws PsaException {
    Saved last = saved;
    try {
      DurableFiles.replace(
          tracker.folder.disk(),
          file,
          out -> write(out, () -> lockFor(password, /* mayChange= */ false)));
    } catch (IOException e) {
      takeBack(last, e);
      throw IoFailures.explain("the key store file " + Text.quote(file), e);
    }
    tracker.locate(file, requireNonNull(saved).head().store());
  }

  private Lock lockFor(PasswordRoot root, boolean mayChange) throws PsaException {
    Saved last = saved;
    if (last != null && last.lock().isItsPassword().test(root)) {
      return last.lock();
    }
    if (last != null && !mayChange) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "The key store file was opened with PSA_PASSWORD, and is being saved with another"
              + " password, so nothing was changed. Save it with its own; to change the password,"
              + " pass the present one to load.");
    }
    if (last != null) {
      root.requireNotWiped();
    }
    // The file is rewritten anyway, so a new password gets a new master key too.
    UUID id = last == null ? Secrets.randomId() : last.head().store();
    return new Lock(MasterKey.create(id, root), root.recognizer());
  }

  private void write(OutputStream out, Sealing sealing) throws IOException, PsaException {
    Saved last = saved;
    Saved next;
    try {
      next = seal(sealing.choose());
      track(last, next);
    } catch (PsaException | RuntimeException | OutOfMemoryError e) {
      if (last != null) {
        Anchor.Head renewed = tracker.renewedAt(source, last.head().store());
        writeBack(tracker, last.bytes().array(), renewed != null ? renewed : last.basis(), out, e);
      }
      throw e;
    }
    saved = next;
    try {
      out.write(next.bytes().array().clone());
      out.flush();
    } catch (IOException | RuntimeException e) {
      takeBack(last, e);
      throw e;
    }
    Path target = tracker.whereabouts.behindStream(next.bytes().array(), next.head().store());
    if (target != null) {
      tracker.locate(target, next.head().store());
    }
    if (last == null) {
      tracker.born(next.head().store(), began);
    }
    tracker.tidy(
        next.head(),
        next.lock().masterKey(),
        last == null || last.lock().equals(next.lock()) ? null : last.lock().masterKey());
  }

  private void track(@Nullable Saved last, Saved next) throws PsaException {
    if (tracker.renewedAt(source, next.head().store()) != null) {
      throw contents.storeName().superseded();
    }
    if (!next.basis().equals(next.head())) {
      // An accepted older version is unchanged, and the later one stays the anchored one.
      if (tracker.successor(next.basis()) != null) {
        throw contents.storeName().superseded();
      }
      return;
    }
    byte[] held =
        last != null && next.contents().holds(last.contents()) ? last.bytes().array() : null;
    boolean tracked =
        tracker.advance(
            last == null ? null : last.basis(), next.head(), next.bytes().array(), held);
    if (!tracked
        && last != null
        && !last.lock().equals(next.lock())
        && new TrackedFiles(tracker)
            .find(last.head().store())
            .filter(file -> file.hasCopy() || file.kept() > 0)
            .isPresent()) {
      throw new PsaException(
          Status.STORAGE_FAILURE,
          "The anchor at %s cannot be written, and its copies of the file would go on opening with the old password, so nothing was changed. Make it writable or free some space there, then try again."
              .formatted(Text.quote(tracker.folder.directory())));
    }
  }

  /** The file may be untouched, and must then still be the latest. */
  private void takeBack(@Nullable Saved last, Exception failure) {
    Saved failed = saved;
    if (last == null || failed == null || failed.head().equals(last.head())) {
      return;
    }
    try {
      tracker.rewind(failed.head(), last.head(), last.bytes().array(), /* keep= */ false);
    } catch (PsaException e) {
      failure.addSuppressed(e);
    }
    // If the anchor still has the failed version, the next save must follow that.
    if (tracker.successor(last.head()) == null) {
      saved =
          new Saved(
              last.bytes(),
              last.head(),
              last.head(),
              last.ancestry(),
              last.contents(),
              last.lock());
    }
  }

  /** Gives the stream of a refused save the file as it was read, or its successor. */
  public static void writeBack(
      FileTracker tracker, byte[] read, OutputStream out, Throwable refusal) {
    writeBack(tracker, read, requireNonNull(Image.statedHead(StoreKind.FILE, read)), out, refusal);
  }

  private static void writeBack(
      FileTracker tracker, byte[] read, Anchor.Head basis, OutputStream out, Throwable refusal) {
    try {
      byte[] successor = tracker.successor(basis);
      out.write(successor != null ? successor : read.clone());
      out.flush();
    } catch (IOException e) {
      refusal.addSuppressed(e);
    }
  }

  private Saved seal(Lock lock) throws PsaException {
    Saved last = saved;
    return contents.read(
        view -> {
          if (last != null
              && last.lock().equals(lock)
              && last.contents().head().equals(view.head())) {
            return last;
          }
          Anchor.Head parent = last == null ? lock.masterKey().origin() : last.basis();
          Ancestry ancestry = last == null ? Ancestry.NONE : last.ancestry().with(last.head());
          ByteArrayOutputStream image = new ByteArrayOutputStream();
          Anchor.Head head =
              lock.masterKey()
                  .write(
                      image,
                      StoreKind.FILE,
                      parent,
                      ancestry.around(view.objects(), parent.store()));
          if (image.size() > MAX_LENGTH) {
            throw new PsaException(
                Status.INSUFFICIENT_STORAGE,
                "A key store file can hold 512 MiB. Remove entries, or use the type PSA-ITS.");
          }
          return new Saved(
              ByteBuffer.wrap(image.toByteArray()), head, head, ancestry, Snapshot.of(view), lock);
        });
  }
}
