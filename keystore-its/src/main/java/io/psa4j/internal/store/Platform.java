package io.psa4j.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.platform.Disk;
import io.psa4j.internal.platform.Host;
import io.psa4j.internal.platform.NoHome;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.settings.Details;
import io.psa4j.internal.settings.Place;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.util.HexFormat;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Where a live store stands: its settings, the machine, and the media and anchor that they name.
 *
 * @param protectedMedia gives the medium of each log of Protected Storage, by its name
 * @param isRemote whether the medium or the anchor is in a database
 * @param trail null unless the anchor knows the store by its directory
 */
public record Platform(
    Settings settings,
    Host host,
    Medium medium,
    Anchor anchor,
    Function<String, Medium> protectedMedia,
    boolean isRemote,
    @Nullable Trail trail) {
  public static Platform of(Settings settings) throws PsaException {
    return of(settings, Host.LOCAL);
  }

  public static Platform of(Settings settings, Host host) throws PsaException {
    Disk disk = host.disk();
    Details details = Details.of(settings);
    NoHome.check(details);
    Places store = new Places(details.store(), "psa.store", disk);
    Places anchor = new Places(details.anchor(), "psa.anchor", disk);
    Places second =
        details.protectedStore().equals(details.store()) ? store : protectedPlaces(settings, disk);
    // The anchor goes by the store's place, not its id, so that it can miss a store that is gone.
    String identity =
        settings.anchorName().isPresent()
            ? "name:" + settings.anchorName().get()
            : store.identity();
    Trail trail = null;
    if (settings.anchorName().isEmpty() && details.store() instanceof Place.Directory directory) {
      String stated = directory.path().toString();
      trail =
          new Trail(
              disk,
              settings.fileAnchor().resolve(anchorName(stated) + ".place"),
              stated,
              identity,
              stated.equals(identity) ? null : anchor.anchor(anchorName(stated)));
    }
    return new Platform(
        settings,
        host,
        store.medium("store"),
        anchor.anchor(anchorName(identity)),
        second::medium,
        store.isRemote() || anchor.isRemote(),
        trail);
  }

  /** Returns a platform on the caller's own medium and anchor. */
  public static Platform of(Settings settings, Medium medium, Anchor anchor) throws PsaException {
    Places second = protectedPlaces(settings, Host.LOCAL.disk());
    return new Platform(settings, Host.LOCAL, medium, anchor, second::medium, false, null);
  }

  public Disk disk() {
    return host.disk();
  }

  private static String anchorName(String identity) {
    return "store-" + HexFormat.of().formatHex(Primitives.sha256(identity.getBytes(UTF_8)), 0, 16);
  }

  private static Places protectedPlaces(Settings settings, Disk disk) throws PsaException {
    return new Places(Details.of(settings).protectedStore(), "psa.protectedStore", disk);
  }
}
