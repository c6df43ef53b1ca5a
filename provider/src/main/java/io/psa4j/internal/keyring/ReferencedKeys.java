package io.psa4j.internal.keyring;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.text.Text;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Makes references to the keys of a keyring, and finds the keys again. */
public record ReferencedKeys(StoredKeyring keyring) {
  /**
   * Returns the reference to a private key of this keyring.
   *
   * @param file as the reference is to have it
   * @param store the id under which the store is saved
   */
  public KeyReference refer(String alias, Aliases.Entry entry, String file, UUID store)
      throws PsaException {
    StoredKey key = (StoredKey) requireNonNull(entry.key());
    return new KeyReference(
        file,
        keyring.keyName(0).owner(),
        store,
        KeyRecord.lineage(key.identity),
        key.attributes().id(),
        alias,
        entry.algorithm(),
        KeyReference.printOf(key));
  }

  Aliases.Entry resolve(KeyReference reference) throws PsaException {
    SealedStore store = keyring.store();
    Candidates loaded = store.fetch(view -> Optional.of(candidates(view, reference))).orElseThrow();
    Aliases.Entry entry = loaded.serving(reference);
    if (entry != null) {
      return entry;
    }
    // Memory may be a second behind the commit for which the reference was written.
    Candidates latest = store.read(view -> candidates(view, reference));
    try {
      entry = latest.named(reference);
    } catch (PsaException e) {
      throw e.status() != Status.INVALID_HANDLE
          ? e
          : new PsaException(
              e.status(),
              e.getMessage() + " For another key, write the reference anew with 'psa reference'.",
              e);
    }
    if (entry == null) {
      throw missing(reference, latest.isItsStore());
    }
    return entry;
  }

  /** The keys under a reference's alias and under its id, in that order. */
  private record Candidates(List<Aliases.Entry> entries, boolean isItsStore) {
    Aliases.@Nullable Entry named(KeyReference reference) throws PsaException {
      for (Aliases.Entry entry : entries) {
        StoredKey key = (StoredKey) requireNonNull(entry.key());
        if ((isItsStore || KeyRecord.lineage(key.identity) == reference.lineage())
            && key.attributes().type().isKeyPair()
            && key.attributes().type().spake2pFamily().isEmpty()
            && KeyReference.printOf(key).equals(reference.publicKey())) {
          return entry;
        }
      }
      return null;
    }

    Aliases.@Nullable Entry serving(KeyReference reference) {
      try {
        return named(reference);
      } catch (PsaException e) {
        // A look at the latest state gives the reason.
        return null;
      }
    }
  }

  private Candidates candidates(View view, KeyReference reference) throws PsaException {
    List<Aliases.Entry> entries = new ArrayList<>();
    view.keepLoaded(keyring.aliasName(reference.alias()));
    EntryRecord present = keyring.entry(view, reference.alias());
    StoredKey held =
        present == null || present.keyId() == 0 ? null : keyring.find(view, present.keyId());
    if (present != null && held != null) {
      entries.add(entry(held, present));
    }
    if (present == null || present.keyId() != reference.id()) {
      byId(view, reference).ifPresent(entries::add);
    }
    return new Candidates(entries, view.head().store().equals(reference.store()));
  }

  private Optional<Aliases.Entry> byId(View view, KeyReference reference) throws PsaException {
    try (KeyRecord record = keyring.record(view, reference.id())) {
      if (record != null) {
        EntryRecord other =
            record.aliases().isEmpty() ? null : keyring.entry(view, record.aliases().get(0));
        return Optional.of(
            entry(
                keyring.handle(record).keepLoaded(view),
                other != null
                    ? other
                    : new EntryRecord(
                        reference.id(), reference.algorithm(), List.of(), Instant.EPOCH)));
      }
    }
    try (RetiredRecord retired =
        reference.id() > 0 ? keyring.retired(view, reference.id()) : null) {
      return retired == null || retired.key() == null
          ? Optional.empty()
          : Optional.of(
              entry(keyring.handle(retired.key()).keepLoaded(view), retired.latest().entry()));
    }
  }

  private static Aliases.Entry entry(StoredKey key, EntryRecord entry) {
    return new Aliases.Entry(key, entry.algorithm(), entry.certificates(), entry.created(), 0);
  }

  /**
   * Returns the key that a file has retired, if it was replaced, or null if no kept copy has it.
   */
  public static Aliases.@Nullable Entry formerly(
      SealedFile file, KeyReference reference, Instant now) throws PsaException {
    StoredKeyring former =
        new FormerEntries(file, List.of(), new AtomicInteger()).replaced(reference.id(), now);
    return former == null ? null : former.resolve(reference);
  }

  private PsaException missing(KeyReference reference, boolean isItsStore) throws PsaException {
    int owner = keyring.keyName(0).owner();
    String why;
    if (owner != reference.clientId()) {
      why =
          "The key belongs to client %s, and psa.clientId is %s here. Set it to that client."
              .formatted(reference.clientId(), owner);
    } else if (isItsStore) {
      why =
          "The store no longer has the key: it was destroyed, or has left and is no longer kept."
              + " Write the reference anew with 'psa reference', or get the key from a backup.";
    } else {
      why =
          "The store does not have the key, and is not the one for which the reference was written."
              + " "
              + (reference.file().isEmpty()
                  ? "Check psa.store, which leads to "
                      + Text.quote(keyring.store().storeName().location())
                  : "Check that the right file is there")
              + ". If that is right, write the reference anew with 'psa reference'.";
    }
    return new PsaException(Status.INVALID_HANDLE, why);
  }
}
