package io.psa4j.internal.operator;

import io.psa4j.PsaException;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.keys.Difference;
import java.io.IOException;

/** What it took to make an anchor trust a store. */
public enum Adoption {
  NOTHING,
  ANCHORED,
  ACCEPTED_OLDER;

  static Adoption of(StoreRepair.Adoption done) {
    return valueOf(done.name());
  }

  /** Shows a person what an adoption changes, and returns only if it may go on. */
  public interface Consent {
    /**
     * Hears the difference.
     *
     * @param givesUp whether later changes are given up, so that the person must be asked
     * @param isComplete whether the difference names all that goes
     */
    void ask(Difference difference, boolean givesUp, boolean isComplete)
        throws IOException, PsaException;
  }
}
