package io.psa4j.internal.operator;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.key.DriverSets;
import io.psa4j.internal.medium.SharedMedium;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.settings.Details;
import io.psa4j.internal.settings.Place;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.store.format.RootRecord;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.AnchorSeparation;
import io.psa4j.internal.wiring.BackendFactory;
import io.psa4j.internal.wiring.RootKeys;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * The checks of some settings that need no password and change nothing. Each returns its finding,
 * or throws its problem.
 */
public record Diagnosis(Settings settings) {
  private static final Duration LOCK_PATIENCE = Duration.ofSeconds(3);

  /** Returns each setting's name, with its value and where that came from. */
  public Map<String, String> inForce() {
    Map<String, String> values = new LinkedHashMap<>();
    for (Details.InForce each : Details.of(settings).inForce()) {
      values.put(
          each.name(),
          (each.value().isEmpty() ? "none" : each.value()) + " (from " + each.origin() + ")");
    }
    return values;
  }

  public List<String> drivers() {
    return DriverSets.of(settings).describe();
  }

  public String store() throws IOException, PsaException {
    Optional<Anchor.Head> anchored = StoreWiring.of(settings).opener().presence().survey();
    return anchored.isEmpty()
        ? "None yet. 'psa init', or its first use, creates it."
        : "Present, and anchored at generation "
            + anchored.get().generation()
            + ". 'psa verify' checks its contents.";
  }

  /** Checks the store's database, if it is in one. */
  public Optional<String> storeServer() throws PsaException {
    return BackendFactory.checkUp(Details.of(settings).store(), "psa.store");
  }

  /** Checks the database of Protected Storage, if it has one of its own. */
  public Optional<String> protectedServer() throws PsaException {
    Details details = Details.of(settings);
    return details.protectedStore().equals(details.store())
        ? Optional.empty()
        : BackendFactory.checkUp(details.protectedStore(), "psa.protectedStore");
  }

  /** Checks the anchor's database or TPM, if it is in one. */
  public Optional<String> anchorServer() throws PsaException {
    return BackendFactory.checkUp(Details.of(settings).anchor(), "psa.anchor");
  }

  /** Checks that writers get their turn, if there is a store that can be reached. */
  public Optional<String> lock() throws PsaException {
    try {
      if (isFreeSoon(StoreWiring.of(settings).medium())) {
        return Optional.empty();
      }
    } catch (IOException | PsaException e) {
      // The other checks report this.
      return Optional.empty();
    }
    throw new PsaException(
        Status.STORAGE_FAILURE,
        "A writer has held the store's lock for %s seconds, so others wait. Loaded keys and readers go on. Find it %s, and let it finish or end it."
            .formatted(
                LOCK_PATIENCE.toSeconds(),
                Details.of(settings).store() instanceof Place.Directory
                    ? "with fuser or lslocks on store.lock"
                    : "in pg_locks"));
  }

  private static boolean isFreeSoon(Medium medium) throws IOException, PsaException {
    long deadline = System.nanoTime() + LOCK_PATIENCE.toNanos();
    long size = medium.exists() ? medium.shared(Medium.Log::size) : -1;
    while (size >= 0 && !SharedMedium.ifFree(medium, log -> true)) {
      if (System.nanoTime() - deadline > 0) {
        // Writers who keep the lock busy are not stuck.
        return medium.shared(Medium.Log::size) != size;
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
    }
    return true;
  }

  public String rootKey() throws IOException, PsaException {
    RootKind kind = RootKeys.kind(settings);
    if (kind == RootKind.PASSWORD) {
      return "A password.";
    }
    if (kind == RootKind.PKCS11) {
      // Any more would take the PIN, and a wrong one counts against the token.
      return RootKeys.checkToken(settings, rootRecord());
    }
    try (ClosableRootKey root = RootKeys.of(settings, null)) {
      // Wrapping would leave a key in a TPM. Failing to unwrap shows as well that it answers.
      root.unwrap(Arrays.copyOf(new byte[] {kind.code()}, 128), Secrets.randomId());
    }
    if (kind == RootKind.KEY_FILE
        && Details.of(settings).store() instanceof Place.Directory store
        && RootKeys.file(settings)
            .toRealPath()
            .startsWith(LocalDisk.INSTANCE.canonical(store.path()))) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The key file is inside the store, so a copy of the store opens by itself. Move it out.");
    }
    return kind == RootKind.TPM ? "A TPM, which answers." : "A key file, which is readable.";
  }

  private byte[] rootRecord() {
    try {
      StoreOpener opener = StoreWiring.of(settings).opener();
      return opener.medium().exists()
          ? opener.medium().shared(log -> RootRecord.find(opener.storeName(), log).get(0).bytes())
          : new byte[0];
    } catch (IOException | PsaException e) {
      // The check of the store reports this.
      return new byte[0];
    }
  }

  public String separation() throws IOException, PsaException {
    AnchorSeparation separation = AnchorSeparation.of(settings);
    if (!separation.isApart()) {
      throw new PsaException(Status.INVALID_ARGUMENT, separation.verdict());
    }
    return separation.verdict();
  }
}
