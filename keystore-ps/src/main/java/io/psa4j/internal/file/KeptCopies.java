package io.psa4j.internal.file;

import io.psa4j.PsaException;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.store.Image;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.format.MasterKey;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.retention.Retention;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.support.Encoding;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.RootKey;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The contents of the copies that the anchor keeps of one key store file. They follow the file's
 * password: each is sealed anew when that changes.
 *
 * <p>If it was changed on another machine, they cannot be opened here. Each is then wrapped whole
 * under the new password, and takes both to open.
 */
public final class KeptCopies {
  /** Names the id that a file had before, with that id's head then. */
  private static final String FORMER = "former";

  /** Looks at a copy. What it changes there is written back. */
  public interface Visitor {
    void visit(SealedStore contents, Instant displaced, Instant expires) throws PsaException;
  }

  private final AnchorFolder folder;
  private final Copies copies;
  private final MasterKey masterKey;
  private final UUID id;

  KeptCopies(AnchorFolder folder, MasterKey masterKey) {
    this.folder = folder;
    this.copies = new Copies(folder);
    this.masterKey = masterKey;
    this.id = masterKey.origin().store();
  }

  /**
   * Returns whether any copy has yet to follow the password. While a version under another password
   * is still in use here, the latest one may be a colleague's copy, whose password is not the
   * owner's.
   */
  boolean lag() throws IOException {
    for (Copies.Kept copy : copies.kept(id)) {
      if (!isSealed(copy)) {
        return !isInUseUnderAnotherKey();
      }
    }
    return false;
  }

  private boolean isInUseUnderAnotherKey() throws IOException {
    Whereabouts whereabouts = new Whereabouts(folder);
    for (Path file : whereabouts.paths(id)) {
      if (whereabouts.headAt(file, id) != null
          && !masterKey.isOf(folder.read(file, masterKey.startLength()))) {
        return true;
      }
    }
    return false;
  }

  private boolean isSealed(Copies.Kept copy) throws IOException {
    return masterKey.isOf(folder.read(copy.path(), masterKey.startLength()));
  }

  /** Brings every copy under the file's master key. The caller holds the folder's lock. */
  void follow(@Nullable MasterKey former) throws IOException, PsaException {
    dropFormerId();
    reseal(former);
  }

  private void reseal(@Nullable MasterKey former) throws IOException, PsaException {
    copies.dropDrafts(id);
    for (Copies.Kept copy : copies.kept(id)) {
      if (!isSealed(copy)) {
        byte[] bytes = folder.read(copy.path());
        Image image = former == null ? null : open(bytes, former.asRootKey());
        write(copy, image != null ? image.objects() : wrap(bytes));
      }
    }
  }

  /**
   * Gives a file that leaves an id the copies that it had there. The caller holds the folder's
   * lock.
   *
   * @param left the anchored head of that id
   * @param former the file as it was under it
   * @param succeeds whether the file takes the place of that version. If not, another file goes on
   *     with the id, and what that has saved stays its own
   */
  void inherit(Anchor.Head left, Image former, boolean succeeds) throws IOException, PsaException {
    for (Copies.Kept copy : copies.kept(left.store())) {
      byte[] bytes = folder.read(copy.path());
      Anchor.Head head = Image.statedHead(StoreKind.FILE, bytes);
      if (succeeds
          || (head != null
              && head.generation() < former.head().generation()
              && former.masterKey().isOf(bytes))) {
        copies.add(id, bytes, copy.displaced(), copy.expires(), copy.isHeld());
      }
    }
    if (succeeds) {
      copies.keep(id, folder.read(copies.latest(left.store())), /* isHeld= */ false);
      folder.write(folder.path(id, FORMER), Encoding.head(left));
    }
    reseal(former.masterKey());
  }

  /** The copies under a former id are this file's too, unless another file has gone on with it. */
  private void dropFormerId() throws IOException, PsaException {
    for (Path note = folder.path(id, FORMER); folder.disk().exists(note); ) {
      Anchor.Head given = Encoding.head(ByteBuffer.wrap(folder.read(note)));
      boolean unused =
          folder.anchor(given.store()).read().equals(Optional.of(given))
              && new Whereabouts(folder).holderOf(given) == null;
      if (unused) {
        copies.drop(given.store());
      }
      folder.delete(List.of(note));
      note = unused ? folder.path(given.store(), FORMER) : note;
    }
  }

  /**
   * Shows each copy, the latest first.
   *
   * @param earlier passwords that the file had, for the copies that are wrapped
   * @return how many did not open
   */
  public int read(List<? extends RootKey> earlier, Visitor visitor) throws PsaException {
    try {
      return visit(earlier, visitor);
    } catch (IOException e) {
      throw folder.failure(e);
    }
  }

  /** Like {@link #read}, for a visitor who erases something. */
  public void change(List<? extends RootKey> earlier, Visitor visitor) throws PsaException {
    folder.locked(
        () -> {
          dropFormerId();
          copies.dropDrafts(id);
          visit(earlier, visitor);
        });
  }

  private int visit(List<? extends RootKey> earlier, Visitor visitor)
      throws IOException, PsaException {
    List<RootKey> roots = new ArrayList<>(List.of(masterKey.asRootKey()));
    roots.addAll(earlier);
    List<Copies.Kept> kept = copies.kept(id);
    int closed = 0;
    for (int i = kept.size() - 1; i >= 0; i--) {
      Copies.Kept copy = kept.get(i);
      Image image = unwrap(folder.read(copy.path()), roots);
      if (image == null) {
        closed++;
        continue;
      }
      try (SealedStore contents = image.toWorkingCopy(Retention.NONE)) {
        Anchor.Head before = contents.read(View::head);
        visitor.visit(contents, copy.displaced(), copy.expires());
        contents.read(view -> view.head().equals(before) || write(copy, view.objects()));
      }
    }
    return closed;
  }

  private boolean write(Copies.Kept copy, List<LazyObject> objects)
      throws IOException, PsaException {
    // At the first generation, the anchor can never take it for a later version.
    DurableFiles.replace(
        folder.disk(),
        copy.path(),
        out -> masterKey.write(out, StoreKind.FILE, masterKey.origin(), objects));
    return true;
  }

  private static List<LazyObject> wrap(byte[] bytes) {
    List<LazyObject> pieces = new ArrayList<>();
    for (int at = 0; at < bytes.length; at += ObjectInfo.MAX_SIZE) {
      int end = Math.min(bytes.length, at + ObjectInfo.MAX_SIZE);
      pieces.add(LazyObject.of(piece(pieces.size()), 0, Arrays.copyOfRange(bytes, at, end)));
    }
    return pieces;
  }

  private static ObjectName piece(int number) {
    return ObjectName.of(Space.SYSTEM, ObjectName.NO_OWNER, "wrapped " + number);
  }

  /** Returns the innermost image, or null if the root keys do not reach it. */
  private static @Nullable Image unwrap(byte[] bytes, List<RootKey> roots)
      throws IOException, PsaException {
    for (int i = 0; i < roots.size(); i++) {
      Image image = open(bytes, roots.get(i));
      if (image != null) {
        // Most copies share a master key, and a password is slow to hash.
        roots.set(i, image.masterKey().sparing(roots.get(i)));
        ByteArrayOutputStream inner = new ByteArrayOutputStream();
        byte[] piece;
        for (int number = 0; (piece = image.get(piece(number))) != null; number++) {
          inner.write(piece);
        }
        return inner.size() == 0 ? image : unwrap(inner.toByteArray(), roots);
      }
    }
    return null;
  }

  private static @Nullable Image open(byte[] bytes, RootKey root) throws IOException {
    try {
      return SealedFile.unlock(new StoreName(StoreKind.FILE, ""), bytes, root);
    } catch (PsaException e) {
      return null;
    }
  }
}
