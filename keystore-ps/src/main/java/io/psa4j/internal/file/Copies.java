package io.psa4j.internal.file;

import io.psa4j.PsaException;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.store.retention.TrustedTime;
import io.psa4j.internal.support.Encoding;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The recovery copy of each key store file, and the earlier ones that are kept for {@code
 * psa.retention}. What changes them runs under the folder's lock.
 */
record Copies(AnchorFolder folder) {
  private static final String KIND = "copy";
  private static final int CLOCK_LENGTH = TrustedTime.LENGTH + 4;
  private static final Pattern DETAIL =
      Pattern.compile("(\\d{1,18})-(\\d{1,12})-(\\d{1,12})(-held)?");

  /** Of the copies that add nothing to their successors, so many stay. */
  private static final int HELD_KEPT = 16;

  /**
   * A copy that was displaced.
   *
   * @param isHeld whether its successor holds all that it does
   */
  record Kept(Path path, UUID id, long order, Instant displaced, Instant expires, boolean isHeld) {}

  Path latest(UUID id) {
    return folder.path(id, KIND);
  }

  /** Returns the kept copies of a file, the earliest first. */
  List<Kept> kept(UUID id) throws IOException {
    return kept().stream().filter(each -> each.id().equals(id)).toList();
  }

  private List<Kept> kept() throws IOException {
    List<Kept> kept = new ArrayList<>();
    for (AnchorFolder.Note note : folder.notes(KIND)) {
      Matcher detail = DETAIL.matcher(note.detail());
      if (detail.matches()) {
        kept.add(
            new Kept(
                note.path(),
                note.id(),
                Long.parseLong(detail.group(1)),
                Instant.ofEpochSecond(Long.parseLong(detail.group(2))),
                Instant.ofEpochSecond(Long.parseLong(detail.group(3))),
                detail.group(4) != null));
      }
    }
    kept.sort(Comparator.comparingLong(Kept::order));
    return kept;
  }

  /**
   * Makes some bytes the recovery copy, and keeps the one that they displace.
   *
   * @param held a version of which they hold everything, or null
   */
  void replace(UUID id, byte[] bytes, byte @Nullable [] held) throws IOException, PsaException {
    if (!folder.settings().keepsRecoveryCopy()) {
      drop(id);
      return;
    }
    byte[] former = folder.read(latest(id));
    if (!Arrays.equals(former, bytes)) {
      keep(id, former, Arrays.equals(former, held));
    }
    // Even if it is the same: its writer may have died before syncing.
    folder.write(latest(id), bytes);
  }

  /** Keeps a version of a file for the time in the settings. */
  void keep(UUID id, byte[] bytes, boolean isHeld) throws IOException, PsaException {
    Duration retention = folder.settings().retention();
    if (bytes.length == 0 || retention.isZero() || !folder.settings().keepsRecoveryCopy()) {
      return;
    }
    Instant now = folder.host().clock().instant();
    TrustedTime time =
        (kept().isEmpty() ? TrustedTime.startingAt(now) : storedTime()).guarding(retention);
    Instant expires = see(time, now).atMost(now).plus(retention).plusMillis(999);
    add(id, bytes, now, expires, isHeld);
    List<Path> held = kept(id).stream().filter(Kept::isHeld).map(Kept::path).toList();
    folder.delete(held.subList(0, Math.max(0, held.size() - HELD_KEPT)));
  }

  void add(UUID id, byte[] bytes, Instant displaced, Instant expires, boolean isHeld)
      throws IOException, PsaException {
    long order = kept(id).stream().mapToLong(Kept::order).max().orElse(0) + 1;
    String detail =
        order
            + "-"
            + Math.max(0, displaced.getEpochSecond())
            + "-"
            + Math.max(0, expires.getEpochSecond());
    folder.write(folder.path(id, KIND + "-" + detail + (isHeld ? "-held" : "")), bytes);
  }

  /** Deletes every copy of a file. */
  void drop(UUID id) throws IOException {
    folder.delete(Stream.concat(kept(id).stream().map(Kept::path), Stream.of(latest(id))).toList());
    dropDrafts(id);
  }

  /** Deletes what interrupted writes have left of a file's copies. */
  void dropDrafts(UUID id) throws IOException {
    String start = latest(id).getFileName().toString();
    folder.delete(
        folder.disk().list(folder.directory()).stream()
            .filter(
                path ->
                    path.getFileName().toString().startsWith(start) && DurableFiles.isDraft(path))
            .toList());
  }

  /** Returns whether a copy of any file has expired, or the clock's reading is to be stored. */
  boolean isDue() throws IOException {
    List<Kept> kept = kept();
    if (kept.isEmpty()) {
      return false;
    }
    Instant reading = folder.host().clock().instant();
    TrustedTime stored = storedTime();
    TrustedTime time = stored.after(reading);
    return time.isNewsTo(stored)
        || kept.stream().anyMatch(each -> !each.expires().isAfter(time.atLeast(reading)));
  }

  /** Deletes the copies that have expired, of every file. */
  void expire() throws IOException, PsaException {
    Instant reading = folder.host().clock().instant();
    Instant now = see(storedTime(), reading).atLeast(reading);
    folder.delete(
        kept().stream().filter(each -> !each.expires().isAfter(now)).map(Kept::path).toList());
  }

  private TrustedTime see(TrustedTime before, Instant reading) throws IOException, PsaException {
    TrustedTime time = before.after(reading);
    byte[] bytes = Encoding.withChecksum(Arrays.copyOf(time.encode(), CLOCK_LENGTH));
    if (!folder.disk().exists(clock())) {
      folder.write(clock(), bytes);
    } else if (time.isNewsTo(storedTime())) {
      // In place, so that copies which have filled the disk can still expire.
      try (Disk.OpenFile file = folder.disk().open(clock(), true)) {
        file.write(0, bytes, 0, CLOCK_LENGTH);
        file.sync();
      }
    }
    return time;
  }

  private TrustedTime storedTime() throws IOException {
    byte[] stored = folder.read(clock(), CLOCK_LENGTH);
    return stored.length == CLOCK_LENGTH && Encoding.checksumHolds(stored)
        ? TrustedTime.decode(ByteBuffer.wrap(stored))
        : TrustedTime.startingAt(Instant.EPOCH).guarding(folder.settings().retention());
  }

  private Path clock() {
    return folder.directory().resolve("files.clock");
  }
}
