package io.psa4j.attestation;

import static java.util.Objects.requireNonNull;

/** A claim's value that has no Java counterpart, such as a tagged item or null, as its encoding. */
public record RawCbor(Bytes encoding) {
  /** Checks that there is an encoding. */
  public RawCbor {
    requireNonNull(encoding);
  }
}
