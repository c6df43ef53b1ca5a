package io.psa4j.admin;

import io.psa4j.PsaException;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.keyring.Erasure;
import io.psa4j.internal.keyring.FormerEntries;
import io.psa4j.internal.keyring.Retirements;
import io.psa4j.keys.RetiredEntry;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What has been deleted or replaced, and is kept for {@code psa.retention}: by the live store
 * itself, and for a file in the anchor's copies of it. Thread-safe. The case of an alias does not
 * count.
 *
 * <pre>{@code
 * try (PsaStore store = PsaStore.open(Settings.defaults(), password)) {
 *   Entries.of(store).retired().undelete("server");
 * }
 * }</pre>
 */
public final class RetiredEntries {
  /** In the place of a key's id: whichever key it is. */
  public static final int ANY_KEY = 0;

  private final Backing backing;

  /** Null for the live store. */
  private final @Nullable FormerEntries former;

  RetiredEntries(Backing backing, @Nullable FormerEntries former) {
    this.backing = backing;
    this.former = former;
  }

  /** Returns those that have not expired, the latest first. */
  public List<RetiredEntry> list() throws PsaException {
    return former != null ? former.list() : new Retirements(backing.keyring()).list();
  }

  /**
   * Returns how many kept copies of a file are left out, because they need an earlier password or
   * are damaged.
   */
  public int unreadableCopies() throws PsaException {
    return former == null ? 0 : former.closedCopies();
  }

  /** Brings back the latest retired entry of an alias, under that alias. */
  public RetiredEntry undelete(String alias) throws PsaException {
    return undelete(alias, ANY_KEY, alias);
  }

  /**
   * Brings back the latest retired entry of an alias, as the same key with the same policy.
   *
   * @param keyId which of the alias's keys, or {@link #ANY_KEY}
   * @param as the alias that it gets
   * @return the entry as it was listed
   * @throws PsaException {@code DOES_NOT_EXIST} if there is none; {@code ALREADY_EXISTS} if the
   *     alias that it is to get is taken
   */
  public RetiredEntry undelete(String alias, int keyId, String as) throws PsaException {
    String from = Aliases.normalize(alias);
    String to = Aliases.normalize(as);
    return backing.durably(
        () ->
            former != null
                ? former.undelete(from, keyId, to)
                : new Retirements(backing.keyring()).undelete(from, keyId, to));
  }

  /**
   * Prepares to erase the key that an alias holds, or else has held, with all its aliases, and
   * every retired key of that alias.
   *
   * @param keyId just one of those keys, or {@link #ANY_KEY}
   * @throws PsaException {@code DOES_NOT_EXIST} if the alias is neither in use nor retired
   */
  public Destruction planDestruction(String alias, int keyId) throws PsaException {
    return new Destruction(
        backing,
        former,
        new Erasure(backing.keyring(), Aliases.normalize(alias), keyId, /* retiredOnly= */ false));
  }

  /** Like {@link #planDestruction}, but spares every key that is in use. */
  public Destruction planDestructionOfRetired(String alias, int keyId) throws PsaException {
    return new Destruction(
        backing,
        former,
        new Erasure(backing.keyring(), Aliases.normalize(alias), keyId, /* retiredOnly= */ true));
  }

  /**
   * Erases every client's expired entries in the live store. Opening or changing it does so too.
   */
  public void eraseExpired() throws PsaException {
    if (former == null) {
      backing.keyring().store().eraseExpired();
    }
  }
}
