package io.psa4j.internal.backend.directory;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.medium.IoFailures;
import io.psa4j.internal.medium.SharedAnchor;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * An anchor in a small file.
 *
 * <p>The file has two slots, written in turn and in place, so that advancing costs one sync and a
 * torn write leaves the other slot whole. The store is then one commit ahead, and rolls forward.
 */
public final class FileAnchor implements SharedAnchor {
  private static final byte[] MAGIC = "PSA4JANC".getBytes(US_ASCII);
  private static final int VERSION = 1;
  private static final int SLOT_LENGTH = 8 + 4 + 8 + 16 + 8 + 32 + 4;

  /** The slots lie in different sectors. */
  private static final int SLOT_DISTANCE = 512;

  private record Slot(long sequence, Head head) {
    long position() {
      return (sequence & 1) * SLOT_DISTANCE;
    }
  }

  private final Disk disk;
  private final Path directory;
  private final Path file;
  private final Path lock;

  /** The last slot that this object wrote and synced. */
  private volatile @Nullable Slot synced;

  public FileAnchor(Disk disk, Path directory, String name) {
    this.disk = disk;
    this.directory = directory;
    this.file = directory.resolve(name + ".anchor");
    this.lock = directory.resolve(name + ".lock");
  }

  @Override
  public String location() {
    return directory.toString();
  }

  @Override
  public Optional<Head> read() throws PsaException {
    try {
      return Optional.ofNullable(latest()).map(Slot::head);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public boolean compareAndSet(@Nullable Head expected, Head next) throws PsaException {
    try {
      if (!disk.exists(lock)) {
        DurableFiles.createDirectories(disk, directory);
      }
      return disk.inTurn(lock, baton -> set(expected, next, baton));
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public boolean tryAdvance(Head expected, Head next) throws PsaException {
    AtomicBoolean done = new AtomicBoolean();
    try {
      return disk.ifFree(
              lock, () -> done.compareAndSet(false, set(expected, next, Disk.Baton.NONE)))
          && done.get();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private boolean set(@Nullable Head expected, Head next, Disk.Baton baton)
      throws IOException, PsaException {
    Slot current = latest();
    if (!Objects.equals(current == null ? null : current.head(), expected)) {
      return false;
    }
    boolean hasCompany = synced != null && !synced.equals(current);
    synced =
        current == null
            ? create(next)
            : advance(
                current,
                next,
                current.equals(synced) || (hasCompany && baton.isVouchedFor(noteOf(current))));
    if (hasCompany) {
      baton.vouchFor(noteOf(synced));
    }
    return true;
  }

  /** One commit can be in both slots, so the note names the slot's sequence number too. */
  private static Head noteOf(Slot slot) {
    return new Head(slot.head().store(), slot.sequence(), slot.head().digest());
  }

  private Slot create(Head head) throws IOException, PsaException {
    Slot second = new Slot(1, head);
    DurableFiles.replace(
        disk,
        file,
        out -> {
          out.write(Arrays.copyOf(encode(new Slot(0, head)), SLOT_DISTANCE));
          out.write(encode(second));
        });
    return second;
  }

  private Slot advance(Slot current, Head head, boolean isSynced) throws IOException {
    Slot next = new Slot(current.sequence() + 1, head);
    try (Disk.OpenFile open = disk.open(file, true)) {
      if (!isSynced) {
        // Its writer may have died before syncing, and this slot is the one to fall back on.
        open.syncContent();
        if (current.sequence() == 1) {
          DurableFiles.syncAncestors(disk, file);
        }
      }
      try {
        boolean grows = open.size() < next.position() + SLOT_LENGTH;
        open.write(next.position(), encode(next), 0, SLOT_LENGTH);
        if (grows) {
          open.sync();
        } else {
          open.syncContent();
        }
      } catch (IOException e) {
        // The kernel may show a slot that it will never write. Were that taken for the latest, the
        // next advance would overwrite the only one that is really on the disk.
        try {
          open.write(next.position(), new byte[SLOT_LENGTH], 0, SLOT_LENGTH);
          open.sync();
        } catch (IOException alsoFailed) {
          e.addSuppressed(alsoFailed);
        }
        throw e;
      }
    }
    return next;
  }

  @Override
  public void forget() throws PsaException {
    try {
      if (disk.exists(file) && disk.locked(lock, () -> disk.delete(file))) {
        disk.syncDirectory(directory);
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public boolean isWritable() {
    try {
      if (disk.exists(file)) {
        return disk.isWritable(file) && disk.isWritable(directory);
      }
      return canCreate();
    } catch (IOException e) {
      // A failing disk is not a read-only one, which callers go on without. The write will say so.
      return true;
    }
  }

  private boolean canCreate() throws IOException {
    try {
      DurableFiles.createDirectories(disk, directory);
      return disk.isWritable(directory);
    } catch (FileSystemException e) {
      return false;
    }
  }

  private @Nullable Slot latest() throws IOException, PsaException {
    if (!disk.exists(file)) {
      return null;
    }
    int length = SLOT_DISTANCE + SLOT_LENGTH;
    byte[] bytes = Arrays.copyOf(DurableFiles.read(disk, file, length), length);
    Slot first = decode(ByteBuffer.wrap(bytes, 0, SLOT_LENGTH).slice());
    Slot second = decode(ByteBuffer.wrap(bytes, SLOT_DISTANCE, SLOT_LENGTH).slice());
    if (first == null && second == null) {
      throw new PsaException(
          StoreFault.NOT_ANCHORED,
          ("The anchor %s is damaged, so the store's age cannot be checked. If the store is the"
                  + " latest copy, run 'psa adopt' (with --keystore FILE for a key store file).")
              .formatted(Text.quote(file)));
    }
    return first == null || (second != null && second.sequence() > first.sequence())
        ? second
        : first;
  }

  private static byte[] encode(Slot slot) {
    ByteBuffer out = ByteBuffer.allocate(SLOT_LENGTH).put(MAGIC).putInt(VERSION);
    out.putLong(slot.sequence()).put(Encoding.head(slot.head()));
    return Encoding.withChecksum(out.array());
  }

  private @Nullable Slot decode(ByteBuffer in) throws PsaException {
    byte[] bytes = new byte[SLOT_LENGTH];
    in.get(0, bytes);
    if (!Encoding.checksumHolds(bytes) || !Arrays.equals(bytes, 0, 8, MAGIC, 0, 8)) {
      return null;
    }
    if (in.position(MAGIC.length).getInt() != VERSION) {
      throw new PsaException(
          StoreFault.NEWER_FORMAT,
          "The anchor " + Text.quote(file) + " has a newer format. Upgrade psa4j to use it.");
    }
    return new Slot(in.getLong(), Encoding.head(in));
  }

  private PsaException failure(IOException e) {
    return IoFailures.explain("the anchor (psa.anchor) at " + Text.quote(directory), e);
  }
}
