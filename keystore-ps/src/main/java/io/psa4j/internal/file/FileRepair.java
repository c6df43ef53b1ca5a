package io.psa4j.internal.file;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.platform.DurableFiles;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.store.Image;
import io.psa4j.internal.store.Kind;
import io.psa4j.internal.store.Preamble;
import io.psa4j.internal.store.Seal;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.Site;
import io.psa4j.internal.store.Subject;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.RootKey;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The deliberate ways back for a key store file that is refused. None of them discards a key. */
public record FileRepair(FileTracker tracker) {
  /**
   * A recovery copy that a password opens.
   *
   * @param contents what it holds, for telling it from the others
   */
  public record Candidate(Anchor.Head head, SealedStore contents) {}

  /** Returns the id in a file's header, or null if the file is missing or has lost it. */
  public @Nullable UUID idOf(Path file) throws PsaException {
    try {
      return Preamble.decode(subject(file), start(file));
    } catch (PsaException e) {
      if (e.is(StoreFault.TRUNCATED) || e.is(StoreFault.DAMAGED)) {
        return null;
      }
      throw e;
    }
  }

  /**
   * Returns the copies that could be this file's and that the password opens.
   *
   * @param id the copy to consider, or null to go by what is left of the file
   */
  public List<Candidate> candidates(Path file, @Nullable UUID id, RootKey root)
      throws PsaException {
    byte[] start = start(file);
    // A crash can leave a file of zeros, which is no reason to take it for something else.
    UUID wanted = id != null || Arrays.equals(start, new byte[start.length]) ? id : idOf(file);
    List<UUID> ids = wanted != null ? List.of(wanted) : narrow(tracker.tracked(), start);
    List<Candidate> candidates = new ArrayList<>();
    PsaException refusal = null;
    for (UUID each : ids) {
      if (tracker.hasCopy(each)) {
        try {
          Image image =
              SealedFile.unlock(subject(tracker.copy(each)), bytes(tracker.copy(each)), root);
          candidates.add(new Candidate(image.head(), image.toWorkingCopy(tracker.retention())));
        } catch (PsaException e) {
          refusal = refusal == null || !e.is(StoreFault.WRONG_PASSWORD) ? e : refusal;
        } catch (IOException e) {
          throw subject(tracker.copy(each)).failure(e);
        }
      }
    }
    if (candidates.isEmpty()) {
      throw refusal != null
          ? refusal
          : new PsaException(
              Status.DOES_NOT_EXIST,
              "The anchor has no recovery copy of %s. Check psa.anchor or psa.fileAnchor, or use a backup of the file."
                  .formatted(Text.quote(file)));
    }
    return candidates;
  }

  /** A file that was cut short still starts with some of its id. */
  private static List<UUID> narrow(List<UUID> ids, byte[] start) {
    List<UUID> matching =
        ids.stream().filter(id -> isPrefix(start, Preamble.encode(Kind.FILE, id))).toList();
    return matching.isEmpty() ? ids : matching;
  }

  /**
   * Writes a recovery copy to the file.
   *
   * @return where the file's former bytes were kept, unless the copy holds them all
   */
  public Optional<Path> recover(Path file, Candidate candidate) throws PsaException {
    byte[] copy = bytes(tracker.copy(candidate.head().store()));
    try {
      Path aside = null;
      byte[] former = tracker.disk().exists(file) ? bytes(file) : new byte[0];
      if (!isPrefix(former, copy)) {
        for (int n = 1; aside == null || tracker.disk().exists(aside); n++) {
          aside = file.resolveSibling(file.getFileName() + ".replaced-" + n);
        }
        write(aside, former);
      }
      write(file, copy);
      return Optional.ofNullable(aside);
    } catch (IOException e) {
      throw subject(file).failure(e);
    }
  }

  /**
   * Makes the anchor trust a file. An older copy gets a new id and goes on as a file of its own, so
   * that the latest copy stays valid and recoverable.
   */
  public Site.Adoption adopt(Path file, RootKey root, boolean acceptOlder) throws PsaException {
    byte[] bytes = bytes(file);
    try {
      Image image = SealedFile.unlock(subject(file), bytes, root);
      Anchor anchor = tracker.anchor(image.head().store());
      try {
        boolean known = anchor.read().isPresent();
        tracker.adopt(image, bytes);
        return known ? Site.Adoption.NOTHING : Site.Adoption.ANCHORED;
      } catch (PsaException e) {
        if (e.is(StoreFault.NOT_ANCHORED)) {
          anchor.forget();
          tracker.adopt(image, bytes);
          return Site.Adoption.ANCHORED;
        }
        if (!acceptOlder || !e.is(StoreFault.ROLLED_BACK)) {
          throw e;
        }
      }
      Seal seal = Seal.create(Primitives.randomId(), root);
      ByteArrayOutputStream renewed = new ByteArrayOutputStream();
      Anchor.Head head = seal.write(renewed, Kind.FILE, seal.origin(), image.items());
      tracker.advance(subject(file), null, head, renewed.toByteArray());
      write(file, renewed.toByteArray());
      return Site.Adoption.ACCEPTED_OLDER;
    } catch (IOException e) {
      throw subject(file).failure(e);
    }
  }

  private void write(Path file, byte[] bytes) throws IOException, PsaException {
    DurableFiles.replace(tracker.disk(), tracker.disk().canonical(file), out -> out.write(bytes));
  }

  private byte[] start(Path file) throws PsaException {
    try {
      return tracker.disk().exists(file)
          ? DurableFiles.read(tracker.disk(), file, Preamble.LENGTH)
          : new byte[0];
    } catch (IOException e) {
      throw subject(file).failure(e);
    }
  }

  private byte[] bytes(Path file) throws PsaException {
    try {
      return DurableFiles.read(tracker.disk(), file, SealedFile.MAX_LENGTH + 1);
    } catch (IOException e) {
      throw subject(file).failure(e);
    }
  }

  private static boolean isPrefix(byte[] start, byte[] whole) {
    return start.length <= whole.length
        && Arrays.equals(start, 0, start.length, whole, 0, start.length);
  }

  private static Subject subject(Path file) {
    return new Subject(Kind.FILE, file.toString());
  }
}
