package io.psa4j.internal.wiring;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.NoHome;
import io.psa4j.internal.settings.Details;
import io.psa4j.internal.settings.Place;
import io.psa4j.internal.store.Locator;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.store.cache.Upkeep;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.util.HexFormat;

/**
 * The settings of a live store, with the media and the anchor that they name.
 *
 * @param protectedMedia gives the medium of each log of Protected Storage, by its name
 * @param identity tells a directory from another to which its path led before
 */
public record StoreWiring(
    Settings settings,
    Medium medium,
    Anchor anchor,
    ProtectedMedia protectedMedia,
    String identity,
    Upkeep upkeep,
    Locator locator) {
  /** The logs of Protected Storage. */
  public interface ProtectedMedia {
    Medium named(String name) throws PsaException;
  }

  public static StoreWiring of(Settings settings) throws PsaException {
    Disk disk = Host.of(settings).disk();
    Details details = Details.of(settings);
    NoHome.check(details);
    BackendFactory statedStore = new BackendFactory(details.store(), "psa.store", disk);
    BackendFactory anchor =
        Readings.choose(
            new BackendFactory(details.anchor(), "psa.anchor", disk),
            place -> {
              for (BackendFactory each : statedStore.readings()) {
                if (knows(place, identity(settings, each))) {
                  return true;
                }
              }
              return false;
            });
    BackendFactory store =
        Readings.choose(
            statedStore,
            place -> knows(anchor, identity(settings, place)) && place.medium("store").exists());
    // The anchor goes by the store's place, not its id, so that it can miss a store that is gone.
    String identity = identity(settings, store);
    String name = anchorName(identity);
    Locator locator = Locator.NONE;
    if (settings.anchorName().isEmpty() && details.store() instanceof Place.Directory directory) {
      String stated = directory.path().toString();
      locator =
          new PathTrail(
              disk,
              settings.fileAnchor().resolve(anchorName(stated) + ".place"),
              stated,
              identity,
              stated.equals(identity) ? null : anchor.anchor(anchorName(stated)));
    }
    boolean isRemote = store.isRemote() || anchor.isRemote();
    if (isRemote || settings.anchorName().isPresent()) {
      locator =
          new SharedName(
              store,
              anchor.sightings(name, settings.fileAnchor()),
              locator,
              anchor.isRemote(),
              !store.equals(statedStore));
    }
    return new StoreWiring(
        settings,
        store.medium("store"),
        anchor.anchor(name),
        details.protectedStore().equals(details.store())
            ? store::medium
            : protectedMedia(settings, disk),
        store.isRemote() || settings.anchorName().isEmpty() ? identity : store.identity(),
        !disk.isThreadSafe()
            ? Upkeep.BY_CALLERS
            : new Upkeep(isRemote ? Upkeep.Kind.REMOTE : Upkeep.Kind.NEAR, settings.outageGrace()),
        locator);
  }

  /** Returns a wiring with the caller's own medium and anchor. */
  public static StoreWiring of(Settings settings, Medium medium, Anchor anchor)
      throws PsaException {
    return new StoreWiring(
        settings,
        medium,
        anchor,
        protectedMedia(settings, Host.of(settings).disk()),
        "",
        new Upkeep(Upkeep.Kind.NEAR, settings.outageGrace()),
        Locator.NONE);
  }

  public Disk disk() {
    return Host.of(settings).disk();
  }

  /** Returns whether the medium or the anchor is in a database. */
  public boolean isRemote() {
    return upkeep.kind() == Upkeep.Kind.REMOTE;
  }

  /** Returns whether loaded keys are kept fresh in the background. */
  public boolean isWatched() {
    return upkeep.isWatched();
  }

  /** Returns what opens the live store. */
  public StoreOpener opener() {
    return new StoreOpener(
        StoreKind.LIVE,
        medium,
        anchor,
        settings.quota(),
        Host.retention(settings),
        upkeep,
        locator);
  }

  private static String identity(Settings settings, BackendFactory store) throws PsaException {
    return settings.anchorName().isPresent()
        ? "name:" + settings.anchorName().get()
        : store.identity();
  }

  private static boolean knows(BackendFactory anchor, String identity) throws PsaException {
    return anchor.anchor(anchorName(identity)).read().isPresent();
  }

  private static String anchorName(String identity) {
    return "store-" + HexFormat.of().formatHex(JdkCrypto.sha256(identity.getBytes(UTF_8)), 0, 16);
  }

  private static ProtectedMedia protectedMedia(Settings settings, Disk disk) throws PsaException {
    BackendFactory stated =
        new BackendFactory(Details.of(settings).protectedStore(), "psa.protectedStore", disk);
    return name -> Readings.choose(stated, place -> place.medium(name).exists()).medium(name);
  }
}
