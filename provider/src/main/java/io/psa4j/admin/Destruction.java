package io.psa4j.admin;

import io.psa4j.PsaException;
import io.psa4j.internal.keyring.Erasure;
import io.psa4j.internal.keyring.FormerEntries;
import io.psa4j.keys.KeyAttributes;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An erasure that is prepared, so that someone can be shown what goes. Nothing goes before {@link
 * #run}.
 */
public final class Destruction {
  /**
   * One thing that goes.
   *
   * @param extent how much of it
   * @param key empty for a trusted certificate
   * @param aliases the entries in use that go with it
   */
  public record Loss(Extent extent, Optional<KeyAttributes> key, List<String> aliases) {}

  /** How much goes. */
  public enum Extent {
    /** A key or certificate that is in use. */
    IN_USE,
    /** One that is retired. */
    RETIRED,
    /** A retired entry, and not its key, which is in use under another name. */
    ENTRY_ONLY
  }

  private final Backing backing;
  private final @Nullable FormerEntries former;
  private final Erasure erasure;
  private final List<Erasure.Loss> stored;
  private final List<Erasure.Loss> inCopies;
  private final int unreadableCopies;

  Destruction(Backing backing, @Nullable FormerEntries former, Erasure erasure)
      throws PsaException {
    this.backing = backing;
    this.former = former;
    this.erasure = erasure;
    this.stored = erasure.losses();
    this.inCopies = former == null ? List.of() : former.losses(erasure.alias(), erasure.id());
    this.unreadableCopies = former == null ? 0 : former.closedCopies();
    if (stored.isEmpty() && inCopies.isEmpty()) {
      throw erasure.nothing();
    }
  }

  /** Returns what goes, which is never nothing. */
  public List<Loss> losses() {
    // What a file has retired since it was opened is both in its working copy and in a kept one.
    Set<Long> ids =
        stored.stream()
            .filter(loss -> loss.extent() != Erasure.Extent.IN_USE)
            .map(Erasure.Loss::number)
            .collect(Collectors.toSet());
    return Stream.concat(
            stored.stream(), inCopies.stream().filter(loss -> !ids.contains(loss.number())))
        .map(
            loss ->
                new Loss(
                    Extent.valueOf(loss.extent().name()),
                    Optional.ofNullable(loss.key()),
                    loss.aliases()))
        .toList();
  }

  /**
   * Returns how many kept copies of a file it does not reach. See {@link
   * RetiredEntries#unreadableCopies}.
   */
  public int unreadableCopies() {
    return unreadableCopies;
  }

  /**
   * Erases it, but for what the {@linkplain #unreadableCopies unreadable copies} of a file hold.
   * This cannot be undone. After a failure, plan it anew.
   *
   * @throws PsaException {@code BAD_STATE} if the alias has changed since, and then nothing goes
   */
  public void run() throws PsaException {
    // A change between the two steps would look like a part of the destruction.
    synchronized (backing) {
      // A file goes before its copies, since saving it makes one more.
      backing.durably(this::eraseStored);
      if (former != null) {
        former.erase(erasure.alias(), erasure.id());
      }
    }
  }

  private boolean eraseStored() throws PsaException {
    if (former != null && !inCopies.equals(former.losses(erasure.alias(), erasure.id()))) {
      throw erasure.changed();
    }
    if (!stored.isEmpty()) {
      erasure.run(stored);
    }
    return true;
  }
}
