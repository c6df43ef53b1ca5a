package io.psa4j.keys;

import java.time.Instant;
import java.util.Optional;

/**
 * A KeyStore entry that was deleted or replaced, and can still be brought back.
 *
 * @param alias the name that it had
 * @param key its key's id and policy; empty for a trusted certificate
 * @param reason why it left
 * @param retired when it left, by the writer's clock
 * @param expires from when it may be erased
 */
public record RetiredEntry(
    String alias, Optional<KeyAttributes> key, Reason reason, Instant retired, Instant expires) {
  /** Why an entry left. Later releases may add values. */
  public enum Reason {
    /** It was deleted. Programs that hold its key cannot use it. */
    DELETED,
    /** Another took its alias. Programs that hold its key go on using it. */
    REPLACED
  }
}
