package io.psa4j.internal.keyring;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.file.KeptCopies;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.retention.Retention;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.RetiredEntry;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.RootKey;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The retired entries of a key store file: those that its kept copies have and it has not. The file
 * itself holds none, since it travels.
 */
public final class FormerEntries {
  /** An alias with what it holds. */
  private record Holding(String alias, String fingerprint) {}

  /** One stored key. A copy of it under another id has a policy of its own. */
  private record Stored(int id, String fingerprint) {
    static Stored of(KeyRecord key) {
      return new Stored(key.attributes().id(), key.fingerprint());
    }
  }

  private record Former(Holding holding, EntryRecord entry, RetiredEntry shown) {
    Stored key() {
      return new Stored(entry.keyId(), holding.fingerprint());
    }
  }

  private final SealedFile file;
  private final List<? extends RootKey> earlier;
  private final StoredKeyring keyring;
  private final List<Former> found = new ArrayList<>();
  private final Set<Holding> seen = new HashSet<>();
  private final Map<Stored, KeyAttributes> latestPolicies = new HashMap<>();
  private Set<Stored> inUse = Set.of();
  private Set<String> laterAliases = Set.of();
  private int closed;

  /** Counts the erasures in the file's copies, by this object and by others. */
  private final AtomicInteger erasures;

  private record State(Anchor.Head file, int erasures) {}

  private @Nullable State surveyed;

  /**
   * Reads every kept copy.
   *
   * @param earlier passwords that the file had before it was given another elsewhere
   */
  public FormerEntries(SealedFile file, List<? extends RootKey> earlier, AtomicInteger erasures)
      throws PsaException {
    this.file = file;
    this.erasures = erasures;
    this.earlier = earlier;
    this.keyring = keyringOf(file.contents());
    follow();
  }

  private void follow() throws PsaException {
    State state = new State(file.contents().read(View::head), erasures.get());
    if (state.equals(surveyed)) {
      return;
    }
    seen.clear();
    latestPolicies.clear();
    survey(file.contents(), Instant.EPOCH, Instant.EPOCH);
    inUse = Set.copyOf(latestPolicies.keySet());
    found.clear();
    // A file that has never been saved has no copies.
    closed = file.head().isEmpty() ? 0 : file.keptCopies().read(earlier, this::survey);
    surveyed = state;
  }

  private static StoredKeyring keyringOf(SealedStore contents) {
    return new StoredKeyring(contents, Settings.DEFAULT_CLIENT_ID);
  }

  private void survey(SealedStore contents, Instant displaced, Instant expires)
      throws PsaException {
    StoredKeyring copy = keyringOf(contents);
    laterAliases =
        contents.read(
            view -> {
              for (ObjectName name : copy.names(view, Space.KEY).toList()) {
                try (KeyRecord key = requireNonNull(copy.record(view, (int) name.number()))) {
                  latestPolicies.putIfAbsent(Stored.of(key), key.attributes());
                }
              }
              List<String> aliases = copy.names(view, Space.ALIAS).map(ObjectName::text).toList();
              for (String alias : aliases) {
                EntryRecord entry = requireNonNull(copy.entry(view, alias));
                Holding holding = holding(copy, view, alias, entry);
                if (seen.add(holding)) {
                  RetiredEntry.Reason reason =
                      laterAliases.contains(alias)
                          ? RetiredEntry.Reason.REPLACED
                          : RetiredEntry.Reason.DELETED;
                  KeyAttributes policy =
                      latestPolicies.get(new Stored(entry.keyId(), holding.fingerprint()));
                  found.add(
                      new Former(
                          holding,
                          entry,
                          new RetiredEntry(
                              alias, Optional.ofNullable(policy), reason, displaced, expires)));
                }
              }
              return Set.copyOf(aliases);
            });
  }

  private static Holding holding(StoredKeyring copy, View view, String alias, EntryRecord entry)
      throws PsaException {
    try (KeyRecord key = copy.record(view, entry.keyId())) {
      return new Holding(alias, key == null ? entry.fingerprint() : key.fingerprint());
    }
  }

  /** Returns the entries, the latest first. */
  public synchronized List<RetiredEntry> list() throws PsaException {
    follow();
    return found.stream().map(Former::shown).toList();
  }

  /** Returns how many copies did not open, because they need an earlier password or are damaged. */
  public synchronized int closedCopies() throws PsaException {
    follow();
    return closed;
  }

  /**
   * Returns a keyring in memory with just one key that has left the file, or null if no copy has
   * it.
   *
   * @throws PsaException {@code INVALID_HANDLE} if the key was deleted, and not replaced
   */
  synchronized @Nullable StoredKeyring replaced(int id, Instant now) throws PsaException {
    Former former =
        found.stream()
            .filter(each -> id != 0 && each.entry().keyId() == id)
            .findFirst()
            .orElse(null);
    if (former == null || !now.isBefore(former.shown().expires())) {
      return null;
    }
    if (former.shown().reason() == RetiredEntry.Reason.DELETED) {
      throw new PsaException(
          Status.INVALID_HANDLE,
          "The key was deleted with its entry %s. Bring it back with 'psa undelete --keystore FILE'."
              .formatted(Text.quote(former.holding().alias())));
    }
    StoredKeyring alone =
        StoredKeyring.withoutDestroyKey(
            SealedFile.scratch(Retention.NONE), Settings.DEFAULT_CLIENT_ID);
    file.keptCopies()
        .read(
            earlier,
            (contents, displaced, expires) -> {
              try (KeyRecord key =
                  contents
                      .read(view -> Optional.ofNullable(keyringOf(contents).record(view, id)))
                      .orElse(null)) {
                if (key != null && Stored.of(key).equals(former.key())) {
                  alone
                      .store()
                      .change(
                          transaction -> {
                            // The first copy is the latest, and has the policy that counts.
                            if (transaction.info(alone.keyName(id)) == null) {
                              alone.save(
                                  transaction, key.withAliases(List.of(former.holding().alias())));
                              alone.save(transaction, former.holding().alias(), former.entry());
                            }
                          });
                }
              }
            });
    return alone;
  }

  private Stream<Former> of(String alias, int id) {
    return found.stream()
        .filter(
            each ->
                each.holding().alias().equals(alias) && (id == 0 || each.entry().keyId() == id));
  }

  /** Like {@link Retirements#undelete}. The caller saves the file. */
  public synchronized RetiredEntry undelete(String alias, int id, String as) throws PsaException {
    follow();
    Former former = of(alias, id).findFirst().orElseThrow(() -> Retirements.notRetired(alias, id));
    int keyId = former.entry().keyId();
    List<KeyRecord> versions = new ArrayList<>();
    try {
      KeptCopies.Visitor collect =
          (contents, displaced, expires) ->
              contents
                  .read(view -> Optional.ofNullable(keyringOf(contents).record(view, keyId)))
                  .ifPresent(versions::add);
      collect.visit(file.contents(), Instant.EPOCH, Instant.EPOCH);
      file.keptCopies().read(earlier, collect);
      // The latest version has the policy that counts.
      KeyRecord key =
          versions.stream()
              .filter(each -> Stored.of(each).equals(former.key()))
              .findFirst()
              .orElse(null);
      if (key == null && keyId != 0) {
        throw Retirements.notRetired(alias, id);
      }
      file.contents().change(transaction -> bringBack(transaction, as, former, key));
      return former.shown();
    } finally {
      versions.forEach(KeyRecord::close);
    }
  }

  private void bringBack(Transaction transaction, String as, Former former, @Nullable KeyRecord key)
      throws PsaException {
    Retirements.checkFree(keyring, transaction, as);
    keyring.save(transaction, as, former.entry());
    if (key != null && inUse.contains(former.key())) {
      keyring.save(transaction, key.withAlias(as));
    } else if (key != null) {
      keyring.checkFree(transaction, key.attributes().id());
      keyring.save(transaction, key.withAliases(List.of(as)));
    }
  }

  /** Returns what a destruction would take from the kept copies. */
  public synchronized List<Erasure.Loss> losses(String alias, int id) throws PsaException {
    follow();
    return of(alias, id)
        .map(
            each ->
                new Erasure.Loss(
                    each.entry().keyId(),
                    inUse.contains(each.key()) ? Erasure.Extent.ENTRY_ONLY : Erasure.Extent.RETIRED,
                    each.shown().key().orElse(null),
                    List.of(),
                    /* version= */ 0))
        .toList();
  }

  /**
   * Erases from the kept copies the former entries of an alias, and what the file has lost since
   * {@link #losses} was last asked. The caller has saved the file.
   */
  public synchronized void erase(String alias, int id) throws PsaException {
    try {
      eraseFromCopies(alias, id);
    } finally {
      erasures.incrementAndGet();
    }
  }

  private void eraseFromCopies(String alias, int id) throws PsaException {
    file.requireTracked();
    Set<Stored> keys = new HashSet<>(inUse);
    Set<Holding> entries = new HashSet<>();
    of(alias, id).forEach(each -> entries.add(each.holding()));
    of(alias, id).map(Former::key).forEach(keys::add);
    boolean aliasIsFree =
        file.contents()
            .read(
                view -> {
                  for (ObjectName name : keyring.names(view, Space.KEY).toList()) {
                    try (KeyRecord key =
                        requireNonNull(keyring.record(view, (int) name.number()))) {
                      keys.remove(Stored.of(key));
                    }
                  }
                  return id == 0 && view.info(keyring.aliasName(alias)) == null;
                });
    file.keptCopies()
        .change(
            earlier,
            (contents, displaced, expires) ->
                contents.change(
                    transaction -> {
                      StoredKeyring copy = keyringOf(contents);
                      for (Stored each : keys) {
                        try (KeyRecord key = copy.record(transaction, each.id())) {
                          if (key != null && Stored.of(key).equals(each)) {
                            copy.destroy(transaction, key);
                          }
                        }
                      }
                      EntryRecord entry = copy.entry(transaction, alias);
                      if (entry != null
                          && (aliasIsFree
                              || entries.contains(holding(copy, transaction, alias, entry)))) {
                        new Retirements(copy)
                            .release(transaction, alias, RetiredEntry.Reason.DELETED);
                      }
                    }));
  }
}
