package io.psa4j.admin;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.file.FileRepair;
import io.psa4j.internal.keyring.Inventory;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.Difference;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The last saved version of a {@link KeyStoreFile}, which its anchor keeps, beside what the file
 * holds now.
 */
public final class RecoveryCopy {
  /** What is in the file's place. */
  public enum Present {
    /** Nothing that can be read: it is missing, empty or damaged. */
    NOTHING,
    /** A version that the password opens. */
    READABLE,
    /** Something that the password does not open, so the difference cannot name what goes. */
    LOCKED
  }

  private final FileRepair repair;
  private final Path file;
  private final FileRepair.Candidate copy;
  private final Present present;
  private final Difference difference;

  /** Of the file, when it was compared with the copy. */
  private final String fingerprint;

  private RecoveryCopy(
      FileRepair repair,
      Path file,
      FileRepair.Candidate copy,
      Present present,
      Inventory held,
      String fingerprint)
      throws IOException, PsaException {
    this.repair = repair;
    this.file = file;
    this.copy = copy;
    this.present = present;
    this.fingerprint = fingerprint;
    this.difference = held.becoming(Inventory.of(copy.objects()));
  }

  static List<RecoveryCopy> find(
      FileRepair repair, Path file, @Nullable UUID id, PasswordRoot password)
      throws IOException, PsaException {
    String fingerprint = repair.fingerprintOf(file);
    List<FileRepair.Candidate> candidates = candidates(repair, file, id, password);
    List<LazyObject> held = List.of();
    Present present;
    try {
      held = repair.objectsOf(file, password);
      present = held.isEmpty() ? Present.NOTHING : Present.READABLE;
    } catch (PsaException e) {
      if (e.fault().isEmpty()) {
        throw e;
      }
      present = Present.LOCKED;
    }
    Inventory inventory = Inventory.of(held);
    List<RecoveryCopy> copies = new ArrayList<>();
    for (FileRepair.Candidate candidate : candidates) {
      copies.add(new RecoveryCopy(repair, file, candidate, present, inventory, fingerprint));
    }
    return List.copyOf(copies);
  }

  private static List<FileRepair.Candidate> candidates(
      FileRepair repair, Path file, @Nullable UUID id, PasswordRoot password) throws PsaException {
    try {
      return repair.candidates(file, id, password);
    } catch (PsaException e) {
      if (e.is(StoreFault.WRONG_PASSWORD)
          && id == null
          && !repair.objectsOf(file, password).isEmpty()) {
        throw new PsaException(
            StoreFault.WRONG_PASSWORD,
            "This password opens %s, but a later save gave its recovery copy another. Give that one, or run 'psa adopt --accept-older --keystore FILE' to go on from the file."
                .formatted(Text.quote(file)));
      }
      throw e;
    }
  }

  /** Returns the id of the file of which it is a copy. */
  public UUID id() {
    return copy.head().store();
  }

  /** Returns how often that file had been saved. */
  public long generation() {
    return copy.head().generation();
  }

  /** Returns its aliases, sorted. */
  public List<String> aliases() {
    return copy.objects().stream()
        .map(object -> object.info().name())
        .filter(name -> name.space() == Space.ALIAS)
        .map(ObjectName::text)
        .sorted()
        .toList();
  }

  /** Returns whether it was asked for by its id, or can be shown to be this file's. */
  public boolean isCertain() {
    return copy.isShown();
  }

  /** Returns what it would take the place of. */
  public Present present() {
    return present;
  }

  /** Returns which entries would go from the file, and which would come. */
  public Difference difference() {
    return difference;
  }

  /**
   * Returns a path that has this very version now. If that is another, this file is a copy of that
   * one.
   */
  public Optional<Path> inUseAt() throws PsaException {
    return Optional.ofNullable(repair.holderOf(copy));
  }

  /**
   * Writes it to the file, in one step. It discards no key.
   *
   * @return where the file's former bytes now are, unless the copy holds them all
   * @throws PsaException {@code INVALID_ARGUMENT} unless it {@linkplain #isCertain is certain}
   */
  public Optional<Path> recover() throws IOException, PsaException {
    if (!isCertain()) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "Nothing shows that this copy is that of "
              + Text.quote(file)
              + ". Check its aliases, and ask for it by its id.");
    }
    return Turns.take(
        repair.tracker(),
        file,
        () -> {
          if (!repair.fingerprintOf(file).equals(fingerprint)) {
            throw new PsaException(
                StoreFault.SUPERSEDED,
                Text.quote(file)
                    + " was saved by someone else after it was compared with its recovery copy, so"
                    + " nothing was changed. Look at it again.");
          }
          return repair.recover(file, copy);
        });
  }
}
