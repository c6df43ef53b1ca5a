package io.psa4j.internal.medium;

import io.psa4j.PsaException;
import java.util.List;
import java.util.UUID;

/**
 * The places at which the stores under one anchor's name have been opened. They tell a store that
 * has vanished from another with the same name. Nothing is ever trusted on their word.
 */
public interface Sightings {
  /** So many places are kept for a name, since machines come and go. */
  int KEPT = 32;

  /** Returns the places of a store, the latest first. */
  List<String> of(UUID store) throws PsaException;

  /** Adds a place, if this process may. */
  void add(UUID store, String place) throws PsaException;
}
