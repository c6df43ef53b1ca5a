package io.psa4j.internal.file;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.store.Image;
import io.psa4j.internal.store.format.MasterKey;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.RootKey;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The deliberate ways to make the anchor trust a key store file. None of them discards a key. */
public final class FileAdoption {
  /** What the anchor thinks of the file. */
  public enum Standing {
    /** It is the latest version, or a later one. */
    CURRENT,
    /** The anchor has no sound record of it. */
    UNKNOWN,
    /** It is older, or a copy that went its own way. */
    REFUSED
  }

  private final FileTracker tracker;
  private final AnchorFolder folder;
  private final Path file;
  private final StoreName storeName;
  private final RootKey root;
  private final byte[] bytes;
  private final Image image;
  private final UUID id;

  /** Reads and unlocks the file, and changes nothing. */
  public FileAdoption(FileTracker tracker, Path file, RootKey root) throws PsaException {
    this.tracker = tracker;
    this.folder = tracker.folder;
    this.file = file;
    this.storeName = new StoreName(StoreKind.FILE, file.toString());
    try {
      this.bytes = DurableFiles.read(folder.disk(), file, SealedFile.MAX_LENGTH + 1);
      this.image = SealedFile.unlock(storeName, bytes, root);
    } catch (IOException e) {
      throw storeName.failure(e);
    }
    this.root = image.masterKey().sparing(root);
    this.id = image.head().store();
  }

  public List<LazyObject> objects() {
    return image.objects();
  }

  /** Returns what the recovery copy holds, or nothing if there is none that the password opens. */
  public Optional<List<LazyObject>> latestObjects() {
    try {
      return Optional.of(new FileRepair(tracker).candidates(file, id, root).get(0).objects());
    } catch (PsaException e) {
      return Optional.empty();
    }
  }

  public Standing standing() throws PsaException {
    Anchor.Head anchored = anchored();
    if (anchored == null) {
      return Standing.UNKNOWN;
    }
    try {
      if (!tracker.isAccepted(image.head(), anchored)) {
        requireCurrent(anchored);
      }
      return Standing.CURRENT;
    } catch (PsaException e) {
      if (e.is(StoreFault.ROLLED_BACK)) {
        return Standing.REFUSED;
      }
      throw e;
    }
  }

  private void requireCurrent(Anchor.Head anchored) throws PsaException {
    FileTracker.requireCurrent(storeName, image, anchored);
  }

  private Anchor.@Nullable Head anchored() throws PsaException {
    try {
      return tracker.anchor(id).read().orElse(null);
    } catch (PsaException e) {
      if (e.is(StoreFault.NOT_ANCHORED)) {
        return null;
      }
      throw e;
    }
  }

  /**
   * Tracks the file from here on. An older one gets a new id, so that the latest version stays
   * valid and recoverable. If it cannot be written, it passes as it is until the anchor next moves.
   */
  public StoreRepair.Adoption adopt(boolean acceptOlder) throws PsaException {
    Anchor.Head anchored = anchored();
    if (anchored != null && tracker.isAccepted(image.head(), anchored)) {
      return StoreRepair.Adoption.NOTHING;
    }
    if (anchored != null && acceptOlder && standing() == Standing.REFUSED) {
      if (!tryToRenew(anchored)) {
        tracker.accept(image.head(), bytes, anchored);
      }
      return StoreRepair.Adoption.ACCEPTED_OLDER;
    }
    if (anchored == null) {
      tracker.anchor(id).forget();
    }
    tracker.record(image.head(), bytes, null, this::requireCurrent);
    tracker.tidy(image.head(), image.masterKey(), null);
    tracker.locate(file, id);
    return anchored == null ? StoreRepair.Adoption.ANCHORED : StoreRepair.Adoption.NOTHING;
  }

  /**
   * A file on a full disk, or one that is mounted by itself, only shows that when it is replaced.
   */
  private boolean tryToRenew(Anchor.Head anchored) throws PsaException {
    try {
      if (!isWritable()) {
        return false;
      }
      renew(anchored, /* succeeds= */ true);
      return true;
    } catch (IOException e) {
      if (image.head().equals(tracker.whereabouts.headAt(file, id))) {
        return false;
      }
      throw storeName.failure(e);
    }
  }

  private boolean isWritable() throws IOException {
    Disk disk = folder.disk();
    return disk.isWritable(file)
        && disk.isWritable(requireNonNull(disk.canonical(file).getParent()));
  }

  /**
   * Gives the file an id and a master key of its own.
   *
   * @return the original that this file's saves had outdated, and that now passes again
   */
  public Optional<Path> separate() throws PsaException {
    try {
      if (!isWritable()) {
        throw new PsaException(
            Status.STORAGE_FAILURE,
            "%s or its directory is read-only, so it cannot get an identity of its own. Make it writable, separate the other copy, or run 'psa adopt --accept-older --keystore FILE'."
                .formatted(Text.quote(file)));
      }
      Anchor.Head anchored = anchored();
      boolean isLatest = image.head().equals(anchored);
      Path original = isLatest ? outdatedOriginal() : null;
      renew(anchored, /* succeeds= */ isLatest && original == null);
      if (original != null) {
        byte[] its = folder.read(original);
        tracker.rewind(
            image.head(), SealedFile.unlock(storeName, its, root).head(), its, /* keep= */ false);
      }
      return Optional.ofNullable(original);
    } catch (IOException e) {
      throw storeName.failure(e);
    }
  }

  /** Looks where the id has been seen, and failing that beside this file. */
  private @Nullable Path outdatedOriginal() throws IOException {
    Path real = folder.disk().canonical(file);
    for (List<Path> paths :
        List.of(
            tracker.whereabouts.paths(id), folder.disk().list(requireNonNull(real.getParent())))) {
      Path newest = null;
      long generation = 0;
      for (Path path : paths) {
        Anchor.Head head = tracker.whereabouts.headAt(path, id);
        if (head != null
            && head.generation() > generation
            && !folder.disk().canonical(path).equals(real)
            && opens(path)) {
          newest = path;
          generation = head.generation();
        }
      }
      if (newest != null) {
        return generation < image.head().generation() ? newest : null;
      }
    }
    return null;
  }

  private boolean opens(Path other) {
    try {
      return !Ancestry.of(image)
          .excludes(SealedFile.unlock(storeName, folder.read(other), root).head());
    } catch (IOException | PsaException e) {
      return false;
    }
  }

  /** Writes the file anew under another id. See {@link KeptCopies#inherit}. */
  private void renew(Anchor.@Nullable Head left, boolean succeeds)
      throws IOException, PsaException {
    UUID fresh = Secrets.randomId();
    MasterKey masterKey = MasterKey.create(fresh, root);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Anchor.Head head =
        masterKey.write(
            out, StoreKind.FILE, masterKey.origin(), Ancestry.NONE.around(image.objects(), fresh));
    byte[] renewed = out.toByteArray();
    try {
      tracker.advance(null, head, renewed, null);
      if (left != null && tracker.anchor(fresh).read().isPresent()) {
        folder.locked(() -> new KeptCopies(folder, masterKey).inherit(left, image, succeeds));
      }
      folder.write(folder.disk().canonical(file), renewed);
    } catch (IOException | PsaException e) {
      if (image.head().equals(tracker.whereabouts.headAt(file, id))) {
        forget(fresh, e);
      }
      throw e;
    }
    tracker.renewed(id, fresh);
    tracker.locate(file, fresh);
  }

  private void forget(UUID unused, Exception failure) {
    try {
      new TrackedFiles(tracker).forget(unused);
    } catch (PsaException e) {
      failure.addSuppressed(e);
    }
  }
}
