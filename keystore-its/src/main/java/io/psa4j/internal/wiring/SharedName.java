package io.psa4j.internal.wiring;

import io.psa4j.PsaException;
import io.psa4j.internal.medium.Sightings;
import io.psa4j.internal.store.Locator;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Locates the stores whose name in the anchor does not say where they are: those in a database,
 * those whose anchor serves several machines, and those that {@code psa.anchorName} names.
 *
 * @param trail what else is known of the store's path
 * @param isFleetWide whether other machines may use the anchor
 */
record SharedName(BackendFactory store, Sightings sightings, Locator trail, boolean isFleetWide)
    implements Locator {
  @Override
  public @Nullable String formerPlace() throws PsaException {
    return trail.formerPlace();
  }

  @Override
  public Seen seen(UUID id) throws PsaException {
    List<String> places = sightings.of(id);
    List<String> here = here();
    return new Seen(
        !Collections.disjoint(places, here),
        places.stream().filter(place -> !here.contains(place)).toList());
  }

  @Override
  public void note(UUID id) {
    trail.note(id);
    try {
      for (String here : here()) {
        if (!sightings.of(id).contains(here)) {
          sightings.add(id, here);
        }
      }
    } catch (PsaException e) {
      // The store works without it, and the next opening tries again.
    }
  }

  private List<String> here() throws PsaException {
    return store.places().stream()
        .map(
            place -> {
              boolean isOfThisMachine = !store.isRemote() || place.startsWith("localhost:");
              return Text.printable(
                  isFleetWide && isOfThisMachine ? place + " on " + machine() : place);
            })
        .toList();
  }

  /** Linux tells it without asking a name server. */
  private static String machine() {
    try {
      Path name = Path.of("/proc/sys/kernel/hostname");
      return Files.isReadable(name)
          ? Files.readString(name).strip()
          : InetAddress.getLocalHost().getHostName();
    } catch (IOException e) {
      return "localhost";
    }
  }
}
