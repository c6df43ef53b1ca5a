package io.psa4j.admin;

import io.psa4j.keys.KeyAttributes;
import java.time.Instant;
import java.util.Optional;

/**
 * A key under one of its names, or a trusted certificate.
 *
 * @param kind which of them it is
 * @param alias empty for a key that has only an id
 * @param key its id and its policy; empty for every kind but {@code KEY}
 * @param expires when the first of its certificates ends, its issuers included; empty if it has
 *     none
 */
public record ListedEntry(
    Kind kind, Optional<String> alias, Optional<KeyAttributes> key, Optional<Instant> expires) {
  /** What an entry holds. Later releases may add values. */
  public enum Kind {
    /** A private or secret key. */
    KEY,
    /** A certificate without a key. */
    TRUSTED_CERTIFICATE,
    /** An alias whose key a salvage could not read. */
    LOST_KEY
  }
}
