package io.psa4j.internal.operator;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.key.DriverSets;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.settings.Details;
import io.psa4j.internal.settings.Place;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.AnchorSeparation;
import io.psa4j.internal.wiring.RootKeys;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The checks of some settings that need no password and change nothing. Each returns its finding,
 * or throws its problem.
 */
public record Diagnosis(Settings settings) {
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
    Optional<Anchor.Head> anchored = StoreWiring.of(settings).opener().survey();
    return anchored.isEmpty()
        ? "None yet. 'psa init', or its first use, creates it."
        : "Present, and anchored at generation "
            + anchored.get().generation()
            + ". 'psa verify' checks its contents.";
  }

  public String rootKey() throws IOException, PsaException {
    RootKind kind = RootKeys.kind(settings);
    if (kind == RootKind.PASSWORD) {
      return "A password.";
    }
    if (kind == RootKind.PKCS11) {
      // Any more would take the PIN, and a wrong one counts against the token.
      Files.newInputStream(RootKeys.file(settings)).close();
      return "A PKCS#11 token, whose configuration is readable. 'psa verify' tries the token.";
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

  public String separation() throws IOException, PsaException {
    AnchorSeparation separation = AnchorSeparation.of(settings);
    if (!separation.isApart()) {
      throw new PsaException(Status.INVALID_ARGUMENT, separation.verdict());
    }
    return separation.verdict();
  }
}
