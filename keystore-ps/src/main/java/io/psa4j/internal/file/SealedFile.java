package io.psa4j.internal.file;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.platform.MemoryMedium;
import io.psa4j.internal.platform.PasswordRoot;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.platform.RandomKeyRoot;
import io.psa4j.internal.store.Image;
import io.psa4j.internal.store.Kind;
import io.psa4j.internal.store.Seal;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.Site;
import io.psa4j.internal.store.Subject;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.RootKey;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A key store file in memory. Its contents change freely, and become durable when it is saved. */
public final class SealedFile {
  /** The largest file that is written or read. */
  static final int MAX_LENGTH = 512 << 20;

  /** The file as it was last read or written. */
  private record Saved(
      ByteBuffer bytes,
      Anchor.Head head,
      Anchor.Head contentsHead,
      Seal seal,
      Predicate<PasswordRoot> isItsPassword) {}

  private final FileTracker tracker;
  private final SealedStore contents;
  private @Nullable Saved saved;

  private SealedFile(FileTracker tracker, SealedStore contents, @Nullable Saved saved) {
    this.tracker = tracker;
    this.contents = contents;
    this.saved = saved;
  }

  /** Returns a new, empty file. It touches no disk. */
  public static SealedFile create(FileTracker tracker) throws PsaException {
    Site memory = Site.inMemory(new byte[0], null, tracker.retention());
    RootKey throwaway = new RandomKeyRoot(Primitives.random(Primitives.KEY_LENGTH));
    return new SealedFile(tracker, memory.create(throwaway, List.of()), null);
  }

  /** Reads a file's bytes, with the checks that need no password. */
  public static byte[] read(InputStream in, String location) throws IOException, PsaException {
    return Image.read(new Subject(Kind.FILE, location), in, MAX_LENGTH);
  }

  /** Unlocks what {@link #read} returned, and checks it against the anchor. */
  public static SealedFile open(
      FileTracker tracker, byte[] bytes, String location, PasswordRoot password)
      throws PsaException {
    return open(tracker, bytes, location, password, password.recognizer());
  }

  /**
   * Like {@link #open}, with every check. If the bytes are a version of this file under the same
   * password, that need not be hashed again.
   */
  public SealedFile openAnother(byte[] bytes, PasswordRoot password) throws PsaException {
    Saved known;
    synchronized (this) {
      known = saved;
    }
    RootKey root =
        known != null && known.isItsPassword().test(password)
            ? known.seal().sparing(password)
            : password;
    return open(tracker, bytes, "", root, password.recognizer());
  }

  static SealedFile open(
      FileTracker tracker,
      byte[] bytes,
      String location,
      RootKey root,
      Predicate<PasswordRoot> isItsPassword)
      throws PsaException {
    Subject subject = new Subject(Kind.FILE, location);
    try {
      Image image = unlock(subject, bytes, root);
      tracker.admit(subject, image, bytes);
      Saved saved =
          new Saved(
              ByteBuffer.wrap(bytes), image.head(), image.head(), image.seal(), isItsPassword);
      return new SealedFile(tracker, image.toWorkingCopy(tracker.retention()), saved);
    } catch (IOException e) {
      throw subject.failure(e);
    }
  }

  static Image unlock(Subject subject, byte[] bytes, RootKey root)
      throws IOException, PsaException {
    return Image.open(subject, MemoryMedium.bytesOf(bytes), root);
  }

  public SealedStore contents() {
    return contents;
  }

  /** Returns the id and generation with which the file was last read or saved. */
  public synchronized Optional<Anchor.Head> head() {
    return Optional.ofNullable(saved).map(Saved::head);
  }

  /**
   * Writes the file. The anchor has advanced, and holds a copy, before the first byte is written.
   *
   * @param password null keeps the file's password; a new file then takes the environment's
   */
  public synchronized void save(OutputStream out, char @Nullable [] password)
      throws IOException, PsaException {
    if (saved != null && !PasswordRoot.isGiven(password)) {
      write(out, seal(saved.seal(), saved.isItsPassword()));
    } else {
      try (PasswordRoot root = PasswordRoot.of(password)) {
        saveUnder(root, out);
      }
    }
  }

  /** Like {@link #save}, for a caller who has the password as a root key. */
  public synchronized void saveUnder(PasswordRoot root, OutputStream out)
      throws IOException, PsaException {
    if (saved != null && saved.isItsPassword().test(root)) {
      write(out, seal(saved.seal(), saved.isItsPassword()));
    } else {
      // The file is rewritten anyway, so a new password gets a new master key too.
      UUID id = saved == null ? Primitives.randomId() : saved.head().store();
      write(out, seal(Seal.create(id, root), root.recognizer()));
    }
  }

  private void write(OutputStream out, Saved next) throws IOException, PsaException {
    tracker.advance(
        contents.subject(), saved == null ? null : saved.head(), next.head(), next.bytes().array());
    saved = next;
    out.write(next.bytes().array().clone());
    out.flush();
  }

  private Saved seal(Seal seal, Predicate<PasswordRoot> isItsPassword) throws PsaException {
    Saved last = saved;
    return contents.read(
        view -> {
          if (last != null && last.seal().equals(seal) && last.contentsHead().equals(view.head())) {
            return last;
          }
          ByteArrayOutputStream image = new ByteArrayOutputStream();
          Anchor.Head parent = last == null ? seal.origin() : last.head();
          Anchor.Head head =
              seal.write(
                  image,
                  Kind.FILE,
                  parent,
                  view.items().stream()
                      .filter(item -> item.info().name().space().isCounted())
                      .toList());
          if (image.size() > MAX_LENGTH) {
            throw new PsaException(
                Status.INSUFFICIENT_STORAGE,
                "A key store file can hold 512 MiB. Remove entries, or use the type PSA-ITS.");
          }
          return new Saved(
              ByteBuffer.wrap(image.toByteArray()), head, view.head(), seal, isItsPassword);
        });
  }
}
