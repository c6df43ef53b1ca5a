package io.psa4j.internal.file;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.store.Image;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Brings back a key store file from its recovery copy. It discards no key. */
public record FileRepair(FileTracker tracker) {
  /** So many bytes of a preamble have enough of the id to tell it from any other. */
  private static final int TELLING_START = 16;

  /**
   * A recovery copy that a password opens.
   *
   * @param objects what it holds
   * @param isShown whether it was named, or can be shown to be the file's
   */
  public record Candidate(Anchor.Head head, List<LazyObject> objects, boolean isShown) {}

  /** Returns the id in a file's header, or null if the file is missing or has lost it. */
  public @Nullable UUID idOf(Path file) throws PsaException {
    try {
      return Preamble.decode(storeName(file), tracker.folder.read(file, Preamble.LENGTH));
    } catch (IOException e) {
      throw storeName(file).failure(e);
    } catch (PsaException e) {
      if (e.is(StoreFault.TRUNCATED) || e.is(StoreFault.DAMAGED)) {
        return null;
      }
      throw e;
    }
  }

  /**
   * Returns the copies that the password opens: the one that is shown to be this file's, or else
   * all that could be.
   *
   * @param id the copy to consider, or null to go by what is left of the file
   */
  public List<Candidate> candidates(Path file, @Nullable UUID id, RootKey root)
      throws PsaException {
    List<TrackedFiles.Tracked> tracked =
        new TrackedFiles(tracker).list().stream().filter(TrackedFiles.Tracked::hasCopy).toList();
    try {
      UUID shown = id != null ? id : toldByRemains(file, tracked);
      UUID noted = shown != null ? null : tracker.whereabouts.idAt(file);
      List<Candidate> candidates = new ArrayList<>();
      PsaException refusal = null;
      for (TrackedFiles.Tracked each : tracked) {
        // Since the note was made, a program may have put a store of its own in that place.
        if (shown != null
            ? each.id().equals(shown)
            : noted == null || each.id().equals(noted) || each.paths().isEmpty()) {
          Path copy = tracker.copies.latest(each.id());
          try {
            Image image = SealedFile.unlock(storeName(copy), tracker.folder.read(copy), root);
            candidates.add(new Candidate(image.head(), image.objects(), shown != null));
          } catch (PsaException e) {
            refusal = refusal == null || !e.is(StoreFault.WRONG_PASSWORD) ? e : refusal;
          }
        }
      }
      if (candidates.isEmpty()) {
        throw refusal != null ? refusal : noCopy(file);
      }
      Candidate first = candidates.get(0);
      return candidates.size() == 1 && first.head().store().equals(noted)
          ? List.of(new Candidate(first.head(), first.objects(), true))
          : candidates;
    } catch (IOException e) {
      throw storeName(file).failure(e);
    }
  }

  private static PsaException noCopy(Path file) {
    return new PsaException(
        Status.DOES_NOT_EXIST,
        "The anchor has no recovery copy of %s. Check psa.anchor or psa.fileAnchor, or use a backup of the file."
            .formatted(Text.quote(file)));
  }

  /** Returns the id that a file's header, or a part of it, or its last bytes give away. */
  private @Nullable UUID toldByRemains(Path file, List<TrackedFiles.Tracked> tracked)
      throws IOException, PsaException {
    byte[] remains = tracker.folder.read(file);
    for (TrackedFiles.Tracked each : tracked) {
      byte[] copy = tracker.folder.read(tracker.copies.latest(each.id()));
      int mismatch = Arrays.mismatch(remains, copy);
      int tail = copy.length - Encoding.DIGEST_LENGTH;
      if (mismatch < 0
          ? remains.length > 0
          : mismatch >= TELLING_START
              || (tail > 0
                  && remains.length == copy.length
                  && Arrays.equals(remains, tail, copy.length, copy, tail, copy.length))) {
        return each.id();
      }
    }
    return startsBlank(remains) ? null : idOf(file);
  }

  /** A crash can leave a file of zeros, which is no reason to take it for something else. */
  private static boolean startsBlank(byte[] remains) {
    int length = Math.min(remains.length, Preamble.LENGTH);
    return Arrays.equals(remains, 0, length, new byte[length], 0, length);
  }

  /**
   * Returns what a file holds, whatever the anchor thinks of it.
   *
   * @return nothing if it is damaged
   * @throws PsaException {@code WRONG_PASSWORD} if it is whole, and under another password
   */
  public List<LazyObject> objectsOf(Path file, RootKey root) throws PsaException {
    try {
      byte[] bytes = tracker.folder.read(file);
      return startsBlank(bytes)
          ? List.of()
          : SealedFile.unlock(storeName(file), bytes, root).objects();
    } catch (IOException e) {
      throw storeName(file).failure(e);
    } catch (PsaException e) {
      if (e.is(StoreFault.TRUNCATED) || e.is(StoreFault.DAMAGED)) {
        return List.of();
      }
      throw e;
    }
  }

  /** Returns what tells the file's present bytes from any others. */
  public String fingerprintOf(Path file) throws IOException {
    return HexFormat.of().formatHex(JdkCrypto.sha256(tracker.folder.read(file)));
  }

  /** Returns another path at which a recovery copy is in use, or null if none is known. */
  public @Nullable Path holderOf(Candidate candidate) throws PsaException {
    try {
      return tracker.whereabouts.holderOf(candidate.head());
    } catch (IOException e) {
      throw tracker.folder.failure(e);
    }
  }

  /**
   * Writes a recovery copy to the file.
   *
   * @return where the file's former bytes were kept, unless the copy holds them all
   */
  public Optional<Path> recover(Path file, Candidate candidate) throws PsaException {
    Disk disk = tracker.folder.disk();
    try {
      byte[] copy = tracker.folder.read(tracker.copies.latest(candidate.head().store()));
      if (!candidate.head().equals(Image.statedHead(StoreKind.FILE, copy))) {
        throw storeName(file).superseded();
      }
      Path aside = null;
      byte[] former = tracker.folder.read(file);
      int mismatch = Arrays.mismatch(former, copy);
      if (mismatch >= 0 && mismatch < former.length) {
        for (int n = 1; aside == null || disk.exists(aside); n++) {
          aside = file.resolveSibling(file.getFileName() + ".replaced-" + n);
        }
        tracker.folder.write(disk.canonical(aside), former);
      }
      tracker.folder.write(disk.canonical(file), copy);
      return Optional.ofNullable(aside);
    } catch (IOException e) {
      throw storeName(file).failure(e);
    }
  }

  private static StoreName storeName(Path file) {
    return new StoreName(StoreKind.FILE, file.toString());
  }
}
