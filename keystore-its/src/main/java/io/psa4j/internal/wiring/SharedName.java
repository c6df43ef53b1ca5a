package io.psa4j.internal.wiring;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.medium.Sightings;
import io.psa4j.internal.store.Locator;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Locates the stores whose name in the anchor does not say where they are: those in a database,
 * those whose anchor serves several machines, and those that {@code psa.anchorName} names.
 *
 * @param trail what else is known of the store's path
 * @param isFleetWide whether other machines may use the anchor
 * @param isGuessed whether the store is not where the driver reads its URL to lead
 */
record SharedName(
    BackendFactory store,
    Sightings sightings,
    Locator trail,
    boolean isFleetWide,
    boolean isGuessed)
    implements Locator {
  /** Stands between a place and its origin in a sighting. No printable text has it. */
  private static final String TAB = "\t";

  @Override
  public @Nullable String formerPlace() throws PsaException {
    return trail.formerPlace();
  }

  @Override
  public void requireUnambiguous() throws PsaException {
    if (isGuessed) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "Nothing was changed: the parameters in psa.store name another database than the one with the store, %s. Name host and database before the question mark, and nowhere else."
              .formatted(Text.quote(store.location())));
    }
  }

  @Override
  public Seen seen(UUID id) throws PsaException {
    List<String> here = here();
    Set<String> ownOrigins = new HashSet<>(List.of(Text.printable(store.origin())));
    List<String[]> others = new ArrayList<>();
    boolean wasHere = false;
    for (String sighting : sightings.of(id)) {
      String[] parts = (sighting + TAB).split(TAB, -1);
      if (here.contains(parts[0])) {
        wasHere = true;
        ownOrigins.add(parts[1]);
      } else {
        others.add(parts);
      }
    }
    return new Seen(
        wasHere,
        others.stream().map(parts -> parts[0]).toList(),
        others.stream()
            .filter(parts -> !ownOrigins.contains(parts[1]))
            .map(parts -> parts[0])
            .toList());
  }

  @Override
  public void note(UUID id) {
    trail.note(id);
    try {
      for (String here : here()) {
        if (sightings.of(id).stream().noneMatch(each -> each.startsWith(here + TAB))) {
          sightings.add(id, here + TAB + Text.printable(store.origin()));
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
