package io.psa4j.internal.keyring;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.KeyAttributes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The erasure of what an alias holds and has held.
 *
 * @param id the one key that is meant, or 0 for all
 * @param retiredOnly whether to spare every key that is in use
 */
public record Erasure(StoredKeyring keyring, String alias, int id, boolean retiredOnly) {
  /**
   * One thing that goes.
   *
   * @param number the key's id; for a certificate 0, or less if it is retired
   * @param key null for a trusted certificate, or an entry whose key a salvage could not read
   * @param aliases the entries in use that go with it
   * @param version of its record, which tells it from a later key with the same id
   */
  public record Loss(
      long number,
      Extent extent,
      @Nullable KeyAttributes key,
      List<String> aliases,
      long version) {}

  /** How much goes. */
  public enum Extent {
    IN_USE,
    RETIRED,
    /** A retired entry of the alias, and not its key, which is in use under another name. */
    ENTRY_ONLY
  }

  /** Returns what would go, which may be nothing. */
  public List<Loss> losses() throws PsaException {
    return keyring.store().read(this::losses);
  }

  private List<Loss> losses(View view) throws PsaException {
    Map<Long, Loss> losses = new LinkedHashMap<>();
    EntryRecord entry = keyring.entry(view, alias);
    if (entry != null && !retiredOnly && (id == 0 || id == entry.keyId())) {
      try (KeyRecord key = keyring.record(view, entry.keyId())) {
        losses.put(
            (long) entry.keyId(),
            key == null
                ? new Loss(
                    0, Extent.IN_USE, null, List.of(alias), view.version(keyring.aliasName(alias)))
                : inUse(view, key));
      }
    }
    for (Retirements.Found found : new Retirements(keyring).find(view, alias::equals)) {
      long number = found.number();
      if (id == 0 || id == number) {
        KeyAttributes attributes = found.shown().key().orElse(null);
        try (KeyRecord key = number < 0 ? null : keyring.record(view, (int) number)) {
          // An alias that has passed to another key no longer stands for one that was renamed.
          boolean spared = retiredOnly || (entry != null && id == 0);
          losses.putIfAbsent(
              number,
              key == null || spared
                  ? new Loss(
                      number,
                      key == null ? Extent.RETIRED : Extent.ENTRY_ONLY,
                      attributes,
                      List.of(),
                      view.version(keyring.retiredName(number)))
                  : inUse(view, key));
        }
      }
    }
    return List.copyOf(losses.values());
  }

  private Loss inUse(View view, KeyRecord key) throws PsaException {
    int keyId = key.attributes().id();
    return new Loss(
        keyId,
        Extent.IN_USE,
        key.attributes(),
        key.aliases(),
        view.version(keyring.keyName(keyId)));
  }

  /**
   * Erases it all in one commit.
   *
   * @param agreed what {@link #losses} returned; nothing else goes
   */
  public void run(List<Loss> agreed) throws PsaException {
    keyring
        .store()
        .change(
            transaction -> {
              List<Loss> losses = losses(transaction);
              if (losses.isEmpty()) {
                throw nothing();
              }
              if (!agreed.equals(losses)) {
                throw changed();
              }
              for (Loss loss : losses) {
                erase(transaction, loss);
              }
            });
  }

  private void erase(Transaction transaction, Loss loss) throws PsaException {
    if (loss.extent() != Extent.IN_USE) {
      try (RetiredRecord record = requireNonNull(keyring.retired(transaction, loss.number()))) {
        if (loss.extent() == Extent.RETIRED) {
          keyring.destroy(transaction, record);
        } else {
          keyring.save(transaction, record.without(each -> each.alias().equals(alias)));
        }
      }
    } else if (loss.key() != null) {
      keyring.destroy(transaction, requireNonNull(keyring.record(transaction, loss.key().id())));
    } else {
      transaction.remove(keyring.aliasName(alias));
    }
  }

  /** Reports that there is nothing to destroy. */
  public PsaException nothing() {
    return retiredOnly
        ? Retirements.notRetired(alias, id)
        : new PsaException(
            Status.DOES_NOT_EXIST,
            "No entry has the alias %s%s. 'psa list' and 'psa list --retired' show them."
                .formatted(
                    Text.quote(alias), id == 0 ? "" : " and the id 0x" + Integer.toHexString(id)));
  }

  public PsaException changed() {
    return new PsaException(
        Status.BAD_STATE,
        "The alias %s has changed meanwhile, so nothing was destroyed. Try again."
            .formatted(Text.quote(alias)));
  }
}
