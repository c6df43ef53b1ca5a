package io.psa4j;

import java.time.Instant;

/**
 * One entry of a store's audit log.
 *
 * @param time when it happened, by the writer's clock
 * @param type what happened
 * @param clientId the owner on whose behalf it happened
 * @param detail which key or state it concerned; it may quote an alias, and never a secret
 */
public record AuditEvent(Instant time, Type type, int clientId, String detail) {
  /** What the log records. Later releases may add values. */
  public enum Type {
    STORE_CREATED,
    STORE_ADOPTED,
    STORE_RESTORED,
    OLDER_COPY_ACCEPTED,
    PASSWORD_CHANGED,
    LIFECYCLE_CHANGED,
    KEY_CREATED,
    KEY_COPIED,
    KEY_EXPORTED,
    KEY_DESTROYED,
    ROOT_KEY_CHANGED,
    KEY_RESTRICTED,
    /** An entry was deleted or replaced, and is kept for {@code psa.retention}. */
    KEY_RETIRED,
    /** A retired entry came back. */
    KEY_UNDELETED,
    /** A retired entry was erased at the end of its time. */
    KEY_EXPIRED
  }
}
