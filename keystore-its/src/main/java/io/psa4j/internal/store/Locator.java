package io.psa4j.internal.store;

import io.psa4j.PsaException;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Knows where a store has been before, which its anchor does not. */
public interface Locator {
  Locator NONE = new Locator() {};

  /**
   * Where a store has been opened.
   *
   * @param others the other places, the latest first
   * @param copies those of them that are known not to be this one under another address
   */
  record Seen(boolean here, List<String> others, List<String> copies) {}

  /** Returns the other place to which the path led when it last led to a store, or null. */
  default @Nullable String formerPlace() throws PsaException {
    return null;
  }

  /** Where the anchor's name stands for this place alone, any store under it was here. */
  default Seen seen(UUID store) throws PsaException {
    return new Seen(true, List.of(), List.of());
  }

  /** Refuses if the settings can be taken to name another place than this. */
  default void requireUnambiguous() throws PsaException {}

  /** Notes that a store is here, if this process may. */
  default void note(UUID store) {}
}
