package io.psa4j.internal.jca.keystore;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.jca.common.References;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.key.Keyring;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.RootKeys;
import java.io.IOException;
import java.security.PrivateKey;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the keys of references. Each store is unlocked once, and stays so while the provider lives.
 */
public final class ReferenceResolver implements References {
  /** Strangers' references could name endless files, and have endless things wrong with them. */
  private static final int MAX_UNPROVEN_FILES = 8;

  private static final int MAX_REPORTED = 1_000;

  /** Holding the entry keeps its key loaded, so that resolving it again waits for nobody. */
  private record Resolved(JcaEntries.Parsed entry, Keyring keyring, long changeCount) {}

  private final Stores stores;
  private final LiveConnector connector;
  private final Supplier<char @Nullable []> passwords;
  private final Unlocks unlocks;
  private final Map<String, ReferencedFile> files = new ConcurrentHashMap<>();
  private final Map<KeyReference, Resolved> resolved = new ConcurrentHashMap<>();
  private final Set<String> reported = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Keyring live;

  public ReferenceResolver(
      Stores stores, LiveConnector connector, Supplier<char @Nullable []> passwords) {
    this.stores = stores;
    this.connector = connector;
    this.passwords = passwords;
    this.unlocks = new Unlocks(stores, passwords);
  }

  @Override
  public PrivateKey resolve(KeyReference reference) throws PsaException {
    try {
      JcaEntries.Parsed entry =
          reference.file().isEmpty() ? inLiveStore(reference) : inFile(reference);
      return JcaKeys.referenced(requireNonNull(entry.key()), reference.encode());
    } catch (IOException e) {
      throw report(
          reference,
          new PsaException(
              Status.STORAGE_FAILURE,
              Text.describe(e) + ". Check that this program may read it.",
              e));
    } catch (PsaException e) {
      throw report(reference, e);
    }
  }

  /**
   * JKS, the PKIX key manager and most readers of PEM swallow the exception, so it is logged too.
   */
  private PsaException report(KeyReference reference, PsaException cause) {
    String message = "psa4j cannot follow " + reference + ". " + cause.getMessage();
    if (reported.size() < MAX_REPORTED && reported.add(message)) {
      System.getLogger("io.psa4j").log(System.Logger.Level.WARNING, message);
    }
    return cause
        .fault()
        .map(fault -> new PsaException(fault, message))
        .orElseGet(() -> new PsaException(cause.status(), message, cause));
  }

  private JcaEntries.Parsed inFile(KeyReference reference) throws IOException, PsaException {
    ReferencedFile file = files.get(reference.file());
    if (file == null) {
      if (files.values().stream().filter(each -> !each.hasServed()).count() >= MAX_UNPROVEN_FILES) {
        files.values().removeIf(each -> !each.hasServed());
      }
      file =
          files.computeIfAbsent(
              reference.file(),
              path -> new ReferencedFile(stores, new Unlocks(stores, passwords), path));
    }
    return file.resolve(reference);
  }

  private JcaEntries.Parsed inLiveStore(KeyReference reference) throws PsaException {
    Keyring keyring = connected(null);
    try {
      return in(keyring, reference);
    } catch (PsaException e) {
      // A restore has put another store in its place, which the same password may open.
      if (!e.is(StoreFault.SUPERSEDED)) {
        throw e;
      }
      return in(connected(keyring), reference);
    }
  }

  private Keyring connected(@Nullable Keyring outdated) throws PsaException {
    Keyring known = live;
    if (known != null && !known.equals(outdated)) {
      return known;
    }
    synchronized (unlocks) {
      known = live;
      if (known == null || known.equals(outdated)) {
        known = unlocks.run(RootKeys.kind(stores.settings()), connector::existing);
        live = known;
      }
      return known;
    }
  }

  private JcaEntries.Parsed in(Keyring keyring, KeyReference reference) throws PsaException {
    long changeCount = keyring.aliases().changeCount();
    Resolved known = resolved.get(reference);
    if (known != null
        && known.keyring().equals(keyring)
        && known.changeCount() == changeCount
        && serves(known.entry())) {
      return known.entry();
    }
    JcaEntries.Parsed entry;
    try {
      entry = new JcaEntries.Parsed(reference.alias(), keyring.resolve(reference));
    } catch (PsaException e) {
      if (e.status() == Status.INVALID_HANDLE) {
        resolved.remove(reference);
      }
      throw e;
    }
    resolved.put(reference, new Resolved(entry, keyring, changeCount));
    return entry;
  }

  private static boolean serves(JcaEntries.Parsed entry) {
    try {
      requireNonNull(entry.stored().key()).checkAlive();
      return true;
    } catch (PsaException e) {
      // Its time may have run out, which changes nothing in the store.
      return false;
    }
  }
}
