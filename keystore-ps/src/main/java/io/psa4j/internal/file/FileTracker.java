package io.psa4j.internal.file;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.store.Image;
import io.psa4j.internal.store.format.MasterKey;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.retention.Retention;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.Host;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The anchor's side of key store files: the latest generation of each, and copies of it.
 *
 * <p>A KeyStore sees only streams, so a file is known by its id and not by its path.
 */
public final class FileTracker {
  /** Names an older version that passes, after the anchored one for as long as which it does. */
  private static final String ACCEPTED = "accepted";

  private static final String FROM = "from-";

  final AnchorFolder folder;
  final Copies copies;
  final Whereabouts whereabouts;
  private final Births births;
  private final Tolerance tolerance;

  /** Touches no disk. */
  public FileTracker(Settings settings) {
    this.folder = new AnchorFolder(settings);
    this.copies = new Copies(folder);
    this.whereabouts = new Whereabouts(folder);
    this.tolerance = new Tolerance(folder);
    this.births = new Births(folder);
  }

  Retention retention() {
    return Host.retention(folder.settings());
  }

  Anchor anchor(UUID id) {
    return folder.anchor(id);
  }

  /**
   * Refuses a file that was just read if it is older than the anchor knows, else tracks it.
   *
   * @param file where it is, if that is known
   * @return the version that its next save must follow
   */
  Anchor.Head admit(StoreName storeName, Image image, byte[] bytes, @Nullable Path file)
      throws PsaException {
    Anchor.Head head = image.head();
    UUID id = head.store();
    Anchor.Head anchored = anchored(id);
    if (anchored == null && folder.settings().strictAnchor()) {
      throw storeName.notAnchored(anchor(id));
    }
    if (anchored != null && !anchored.equals(head)) {
      if (isAccepted(head, anchored)) {
        return anchored;
      }
      requireCurrent(storeName, image, anchored);
    }
    boolean isCommand = !storeName.location().isEmpty();
    if (isCommand
        && file != null
        && anchored != null
        && !anchored.equals(head)
        && original(file, anchored) != null) {
      // Looking at a copy that was changed elsewhere must not outdate the file that is in use here.
      return head;
    }
    tolerance.attempt(
        id,
        () -> {
          if (!head.equals(anchored) || lacksCopy(id)) {
            record(head, bytes, null, found -> requireCurrent(storeName, image, found));
          }
        });
    if (file != null) {
      locate(file, id);
    }
    tidy(head, image.masterKey(), null);
    reportRivals(id);
    return head;
  }

  static void requireCurrent(StoreName storeName, Image image, Anchor.Head anchored)
      throws PsaException {
    image.requireCurrent(anchored);
    if (Ancestry.of(image).excludes(anchored)) {
      throw storeName.rolledBack(image.head(), anchored);
    }
  }

  /** Returns what the anchor holds, or null if it holds nothing or is out of reach. */
  private Anchor.@Nullable Head anchored(UUID id) throws PsaException {
    try {
      return anchor(id).read().orElse(null);
    } catch (PsaException e) {
      tolerance.tolerate(e);
      return null;
    }
  }

  private boolean lacksCopy(UUID id) throws IOException {
    return folder.settings().keepsRecoveryCopy() && !folder.disk().exists(copies.latest(id));
  }

  /** Returns where the anchored version is in use, if a file is at a path not known for it. */
  @Nullable Path original(Path file, Anchor.Head anchored) {
    try {
      return anchored.store().equals(whereabouts.idAt(file))
          ? null
          : whereabouts.holderOf(anchored);
    } catch (IOException e) {
      return null;
    }
  }

  /** Lets an older version pass until the anchor next moves. */
  void accept(Anchor.Head older, byte[] bytes, Anchor.Head anchored) throws PsaException {
    folder.locked(
        () -> {
          copies.keep(older.store(), bytes, /* isHeld= */ false);
          folder.write(folder.path(older.store(), ACCEPTED), pair(older, anchored));
        });
  }

  boolean isAccepted(Anchor.Head older, Anchor.Head anchored) {
    try {
      return Arrays.equals(
          folder.read(folder.path(older.store(), ACCEPTED)), pair(older, anchored));
    } catch (IOException e) {
      return false;
    }
  }

  private static byte[] pair(Anchor.Head older, Anchor.Head anchored) {
    byte[] first = Encoding.head(anchored);
    return ByteBuffer.allocate(2 * first.length).put(first).put(Encoding.head(older)).array();
  }

  /**
   * Records a save, unless someone else has saved since {@code loaded}.
   *
   * @param held a version of which the new one holds everything, or null
   * @return false if the anchor cannot be used, and the save goes on without it
   */
  boolean advance(
      Anchor.@Nullable Head loaded, Anchor.Head next, byte[] bytes, byte @Nullable [] held)
      throws PsaException {
    Check unsurpassed =
        anchored -> {
          if (loaded == null || surpasses(anchored, loaded)) {
            throw new StoreName(StoreKind.FILE, "").superseded();
          }
        };
    Anchor.Head anchored = anchored(next.store());
    if (anchored != null && !anchored.equals(next)) {
      unsurpassed.against(anchored);
    }
    return tolerance.attempt(next.store(), () -> record(next, bytes, held, unsurpassed));
  }

  private static boolean surpasses(Anchor.Head anchored, Anchor.Head loaded) {
    return !anchored.equals(loaded) && anchored.generation() >= loaded.generation();
  }

  /** Returns the version that has surpassed a loaded one, or null if there is none to be had. */
  byte @Nullable [] successor(Anchor.Head loaded) {
    try {
      Anchor.Head anchored = anchor(loaded.store()).read().orElse(loaded);
      byte[] copy =
          surpasses(anchored, loaded) ? folder.read(copies.latest(loaded.store())) : new byte[0];
      return anchored.equals(Image.statedHead(StoreKind.FILE, copy)) ? copy : null;
    } catch (IOException | PsaException e) {
      return null;
    }
  }

  /** Refuses what the anchor has seen and a new version does not follow. */
  interface Check {
    void against(Anchor.Head anchored) throws PsaException;
  }

  /** The copy goes first: the anchor must never name a generation that exists nowhere on disk. */
  void record(Anchor.Head head, byte[] bytes, byte @Nullable [] held, Check check)
      throws PsaException {
    Anchor anchor = anchor(head.store());
    folder.locked(
        () -> {
          Anchor.Head anchored = anchor.read().orElse(null);
          boolean level = head.equals(anchored);
          if (anchored != null && !level) {
            check.against(anchored);
          }
          // Even when level: the caller may be about to truncate the file, and the copy may be
          // missing, damaged, or from a save that never finished.
          copies.replace(head.store(), bytes, held);
          if (!level && !anchor.compareAndSet(anchored, head)) {
            throw new StoreName(StoreKind.FILE, "").superseded();
          }
        });
  }

  /**
   * Makes an earlier version the latest again, unless the anchor has moved on from {@code from}.
   * The anchor goes first here, since that needs no room, and the version is in its own file.
   *
   * @param keep whether the version that gives way is kept
   */
  void rewind(Anchor.Head from, Anchor.Head to, byte[] bytes, boolean keep) throws PsaException {
    folder.locked(
        () -> {
          if (anchor(to.store()).compareAndSet(from, to)) {
            if (keep || !folder.settings().keepsRecoveryCopy()) {
              copies.replace(to.store(), bytes, null);
            } else {
              folder.write(copies.latest(to.store()), bytes);
            }
          }
        });
  }

  /**
   * Brings the kept copies under the latest version's password, and deletes what has expired.
   *
   * @param former the master key before that, if the password has just been changed here
   */
  void tidy(Anchor.Head head, MasterKey masterKey, @Nullable MasterKey former) {
    KeptCopies kept = new KeptCopies(folder, masterKey);
    try {
      if ((former != null || kept.lag() || copies.isDue()) && anchor(head.store()).isWritable()) {
        folder.locked(
            () -> {
              copies.expire();
              if ((former != null || kept.lag())
                  && anchor(head.store()).read().equals(Optional.of(head))) {
                kept.follow(former);
              }
            });
      }
    } catch (IOException e) {
      // Whoever tracks the file has warned of an anchor that is out of reach.
    } catch (PsaException e) {
      tolerance.warnOnce(
          "tidy",
          e.getMessage() + " Until then, kept copies may outlast their time or their password.");
    }
  }

  /** Notes the first save of a file. Without the note, only a warning is lost. */
  void born(UUID id, Instant began) {
    Tolerance.quietly(() -> births.note(id, began));
  }

  private void reportRivals(UUID id) {
    Tolerance.quietly(
        () -> {
          for (UUID rival : births.unseenRivals(id)) {
            tolerance.warnOnce(
                rival.toString(),
                "Another key store was created at the same time as this one, and has not been opened since. If both were meant for one file, this one has overwritten it: 'psa recover --id %s --keystore FILE' writes it to a new FILE. If not, opening it ends this warning."
                    .formatted(rival));
          }
          births.seen(id);
        });
  }

  /** Notes that a path has a file. */
  void locate(Path file, UUID id) {
    Tolerance.quietly(
        () -> {
          if (folder.disk().isRegularFile(file)) {
            whereabouts.note(file, id);
          }
        });
  }

  /** Notes that a file has left one id for another. */
  void renewed(UUID former, UUID fresh) {
    Tolerance.quietly(() -> folder.disk().create(folder.path(fresh, FROM + former)).close());
  }

  /** Returns the origin of the id that the file at a path has taken in place of one, or null. */
  Anchor.@Nullable Head renewedAt(@Nullable Path file, UUID former) {
    try {
      UUID fresh = file == null ? null : whereabouts.idAt(file);
      return fresh != null && folder.disk().exists(folder.path(fresh, FROM + former))
          ? new Anchor.Head(fresh, 0, "0".repeat(2 * Encoding.DIGEST_LENGTH))
          : null;
    } catch (IOException e) {
      return null;
    }
  }

  /** Refuses if there is a recovery copy other than this version. */
  void requireCopy(Anchor.Head head, byte[] bytes) throws PsaException {
    try {
      byte[] copy = folder.read(copies.latest(head.store()));
      if (copy.length > 0 && !Arrays.equals(copy, bytes)) {
        throw new PsaException(
            Status.STORAGE_FAILURE,
            "The anchor at %s has another version of the file as its recovery copy, so the key is not erased there. Make the anchor writable or free some space there, and repeat the command on the latest version."
                .formatted(Text.quote(folder.directory())));
      }
    } catch (IOException e) {
      throw folder.failure(e);
    }
  }
}
