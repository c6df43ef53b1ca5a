package io.psa4j.testing;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.PsaStore;
import java.nio.file.Path;
import java.util.Map;

/** A store and its anchor in a real temporary folder. */
public final class Folder {
  private Folder() {}

  public static Settings settings(Path folder) {
    return Settings.of(
        Map.of(
            "psa.store", folder.resolve("store").toString(),
            "psa.protectedStore", folder.resolve("store/protected").toString(),
            "psa.anchor", folder.resolve("anchor").toString()));
  }

  public static PsaStore open(Path folder) throws PsaException {
    return open(settings(folder));
  }

  /** Opens with a root key that needs no stretching. */
  public static PsaStore open(Settings settings) throws PsaException {
    StoreWiring wiring = StoreWiring.of(settings);
    return PsaStore.open(settings, Machine.ROOT, wiring.medium(), wiring.anchor());
  }
}
