package io.psa4j.keys;

import java.util.List;

/**
 * Which entries go and which come, if one version of a store takes the place of another.
 *
 * @param going in the order of their names
 * @param coming in the order of their names
 */
public record Difference(List<Line> going, List<Line> coming) {
  /**
   * A key or a trusted certificate under one of its names.
   *
   * @param owner its client's id
   * @param name its alias, or else its id
   * @param isKey false for a trusted certificate
   * @param isRetired whether it is kept only until it expires
   */
  public record Line(int owner, String name, boolean isKey, boolean isRetired) {}

  /** Copies the lists. */
  public Difference {
    going = List.copyOf(going);
    coming = List.copyOf(coming);
  }

  /** Returns whether a key is among what goes. */
  public boolean losesKey() {
    return going.stream().anyMatch(Line::isKey);
  }
}
