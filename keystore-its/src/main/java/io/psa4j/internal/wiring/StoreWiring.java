package io.psa4j.internal.wiring;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.NoHome;
import io.psa4j.internal.settings.Details;
import io.psa4j.internal.settings.Place;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.util.HexFormat;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a live store, with the media and the anchor that they name.
 *
 * @param protectedMedia gives the medium of each log of Protected Storage, by its name
 * @param isRemote whether the medium or the anchor is in a database
 * @param trail null unless the anchor knows the store by its directory
 */
public record StoreWiring(
    Settings settings,
    Medium medium,
    Anchor anchor,
    Function<String, Medium> protectedMedia,
    boolean isRemote,
    StoreOpener.@Nullable PathMemory trail) {
  public static StoreWiring of(Settings settings) throws PsaException {
    Disk disk = Host.of(settings).disk();
    Details details = Details.of(settings);
    NoHome.check(details);
    BackendFactory store = new BackendFactory(details.store(), "psa.store", disk);
    BackendFactory anchor = new BackendFactory(details.anchor(), "psa.anchor", disk);
    BackendFactory second =
        details.protectedStore().equals(details.store()) ? store : protectedBackend(settings, disk);
    // The anchor goes by the store's place, not its id, so that it can miss a store that is gone.
    String identity =
        settings.anchorName().isPresent()
            ? "name:" + settings.anchorName().get()
            : store.identity();
    PathTrail trail = null;
    if (settings.anchorName().isEmpty() && details.store() instanceof Place.Directory directory) {
      String stated = directory.path().toString();
      trail =
          new PathTrail(
              disk,
              settings.fileAnchor().resolve(anchorName(stated) + ".place"),
              stated,
              identity,
              stated.equals(identity) ? null : anchor.anchor(anchorName(stated)));
    }
    return new StoreWiring(
        settings,
        store.medium("store"),
        anchor.anchor(anchorName(identity)),
        second::medium,
        store.isRemote() || anchor.isRemote(),
        trail);
  }

  /** Returns a wiring with the caller's own medium and anchor. */
  public static StoreWiring of(Settings settings, Medium medium, Anchor anchor)
      throws PsaException {
    BackendFactory second = protectedBackend(settings, Host.of(settings).disk());
    return new StoreWiring(settings, medium, anchor, second::medium, false, null);
  }

  public Disk disk() {
    return Host.of(settings).disk();
  }

  /** Returns what opens the live store. */
  public StoreOpener opener() {
    return new StoreOpener(
        StoreKind.LIVE,
        medium,
        anchor,
        settings.quota(),
        Host.retention(settings),
        isRemote ? settings.outageGrace() : null,
        trail);
  }

  private static String anchorName(String identity) {
    return "store-" + HexFormat.of().formatHex(JdkCrypto.sha256(identity.getBytes(UTF_8)), 0, 16);
  }

  private static BackendFactory protectedBackend(Settings settings, Disk disk) throws PsaException {
    return new BackendFactory(Details.of(settings).protectedStore(), "psa.protectedStore", disk);
  }
}
