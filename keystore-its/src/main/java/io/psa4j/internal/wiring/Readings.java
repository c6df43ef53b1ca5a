package io.psa4j.internal.wiring;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.medium.ExplainedFailure;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.util.List;

/**
 * Chooses among the places that a URL may stand for. It is the one that the driver reads in it,
 * unless the first release, which overlooked some parameters, has left its data at the other.
 */
final class Readings {
  private Readings() {}

  /** Looks for data at one place. */
  interface Probe {
    boolean finds(BackendFactory place) throws IOException, PsaException;
  }

  /** Returns the first reading at which a probe finds something, or else the driver's. */
  static BackendFactory choose(BackendFactory stated, Probe probe) throws PsaException {
    List<BackendFactory> readings = stated.readings();
    if (readings.size() == 1) {
      return stated;
    }
    BackendFactory former = readings.get(1);
    boolean hasFormer = finds(former, stated, probe);
    boolean hasStated = finds(stated, hasFormer ? former : stated, probe);
    if (!hasFormer || (hasStated && stated.origin().equals(former.origin()))) {
      return stated;
    }
    if (hasStated) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "%s names %s, which an earlier version took for %s, and both have data of psa4j's. Name the host and database that you mean before the question mark, and nowhere else."
              .formatted(
                  stated.setting(), Text.quote(stated.location()), Text.quote(former.location())));
    }
    System.getLogger("io.psa4j")
        .log(
            System.Logger.Level.WARNING,
            "%s names %s, which has nothing of psa4j's. An earlier version overlooked its parameters, so the data is at %s, and is used there. Write that in %s; for a new store, name host and database before the question mark."
                .formatted(
                    stated.setting(),
                    Text.quote(stated.location()),
                    Text.quote(former.location()),
                    stated.setting()));
    return former;
  }

  /**
   * A place that refuses this user has never had its data. One that is down may have, which matters
   * if it is on the servers of the likely place.
   */
  private static boolean finds(BackendFactory place, BackendFactory likely, Probe probe)
      throws PsaException {
    try {
      return probe.finds(place);
    } catch (IOException | PsaException e) {
      Exception cause = e instanceof ExplainedFailure explained ? explained.explanation() : e;
      if (cause instanceof PsaException psa
          && psa.status() == Status.COMMUNICATION_FAILURE
          && place.sharesServersWith(likely)) {
        throw psa;
      }
      return false;
    }
  }
}
