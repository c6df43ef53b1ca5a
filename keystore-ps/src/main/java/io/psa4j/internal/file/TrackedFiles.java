package io.psa4j.internal.file;

import io.psa4j.PsaException;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** What the {@code psa} command, which knows paths, asks of the anchor. */
public record TrackedFiles(FileTracker tracker) {
  /**
   * What the anchor has of one file.
   *
   * @param kept how many earlier copies
   * @param paths where it has been seen
   */
  public record Tracked(UUID id, boolean hasCopy, int kept, List<Path> paths) {}

  /** Returns the files of which the anchor has a record or a copy. */
  public List<Tracked> list() throws PsaException {
    try {
      List<Tracked> all = new ArrayList<>();
      for (UUID id : ids()) {
        all.add(describe(id));
      }
      return all;
    } catch (IOException e) {
      throw tracker.folder.failure(e);
    }
  }

  /** Returns what the anchor has of a file: nothing if it does not know it, or is out of reach. */
  public Optional<Tracked> find(UUID id) {
    try {
      return ids().contains(id) ? Optional.of(describe(id)) : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private List<UUID> ids() throws IOException {
    return tracker.folder.notes().stream()
        .filter(note -> List.of("anchor", "copy").contains(note.kind()))
        .map(AnchorFolder.Note::id)
        .distinct()
        .toList();
  }

  private Tracked describe(UUID id) throws IOException {
    return new Tracked(
        id,
        tracker.folder.disk().exists(tracker.copies.latest(id)),
        tracker.copies.kept(id).size(),
        tracker.whereabouts.paths(id));
  }

  /** Drops the record of a file and every copy of it. */
  public void forget(UUID id) throws PsaException {
    AnchorFolder folder = tracker.folder;
    folder.locked(
        () -> {
          tracker.copies.drop(id);
          tracker.anchor(id).forget();
          folder.delete(
              folder.notes().stream()
                  .filter(note -> note.id().equals(id) && !note.kind().equals("lock"))
                  .map(AnchorFolder.Note::path)
                  .toList());
        });
  }

  /**
   * Runs work while no other {@code psa} command writes a file. The anchor tells a stale writer
   * only once the file has an id: two that both found no file would each make a store, and the
   * later would overwrite the earlier.
   */
  public <T> T exclusively(Path file, Disk.Locked<T> work) throws IOException, PsaException {
    Disk disk = tracker.folder.disk();
    Path directory = tracker.folder.directory();
    AtomicBoolean started = new AtomicBoolean();
    Path lock = directory.resolve("keytool-" + tracker.whereabouts.nameOf(file) + ".lock");
    try {
      DurableFiles.createDirectories(disk, directory);
      return disk.locked(
          lock,
          () -> {
            started.set(true);
            return work.run();
          });
    } catch (IOException e) {
      if (started.get() || isUsable(disk, lock)) {
        throw e;
      }
      // Opening or saving the file reports an anchor that cannot be used.
      return work.run();
    }
  }

  /** A lock that can be opened has failed because someone holds it. */
  private static boolean isUsable(Disk disk, Path lock) {
    return disk.isRegularFile(lock) && disk.isWritable(lock);
  }

  /**
   * Runs another program on a file, and takes back what that does to the anchor by mistake: a save
   * that never reached the file, or the outdating of an original by a look at its copy.
   *
   * @param changes whether the program is to save the file
   */
  public <T> T supervise(Path file, boolean changes, Disk.Locked<T> program)
      throws IOException, PsaException {
    Anchor.Head before = anchoredFor(file);
    Path holder = before == null ? null : changes ? file : tracker.original(file, before);
    T result = program.run();
    Anchor.Head after = anchoredFor(file);
    if (after == null) {
      return result;
    }
    if (before != null
        && holder != null
        && !after.equals(before)
        && before.equals(tracker.whereabouts.headAt(holder, after.store()))) {
      tracker.rewind(after, before, tracker.folder.read(holder), /* keep= */ changes);
    } else if (after.equals(tracker.whereabouts.headAt(file, after.store()))) {
      tracker.locate(file, after.store());
    }
    return result;
  }

  private Anchor.@Nullable Head anchoredFor(Path file) {
    try {
      UUID id =
          tracker.folder.disk().isRegularFile(file) ? new FileRepair(tracker).idOf(file) : null;
      return id == null ? null : tracker.anchor(id).read().orElse(null);
    } catch (PsaException e) {
      // It is no key store file, or the program reports what is wrong.
      return null;
    }
  }
}
