package io.psa4j.internal.store.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.support.Secrets;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The audit log of the live store: one sealed object an event, in the commit that it records. */
public final class AuditLog {
  /** The log keeps at least this many of the latest events. */
  static final int KEPT = 10_000;

  /** Old events go this many at a time, because erasing costs a commit one more sync. */
  static final int SLACK = 1_000;

  private static final int MAX_DETAIL = 400;

  /** The position is the stored code, so types are only ever added at the end. */
  private static final List<AuditEvent.Type> CODES =
      List.of(
          AuditEvent.Type.STORE_CREATED,
          AuditEvent.Type.STORE_ADOPTED,
          AuditEvent.Type.STORE_RESTORED,
          AuditEvent.Type.OLDER_COPY_ACCEPTED,
          AuditEvent.Type.PASSWORD_CHANGED,
          AuditEvent.Type.LIFECYCLE_CHANGED,
          AuditEvent.Type.KEY_CREATED,
          AuditEvent.Type.KEY_COPIED,
          AuditEvent.Type.KEY_EXPORTED,
          AuditEvent.Type.KEY_DESTROYED,
          AuditEvent.Type.ROOT_KEY_CHANGED,
          AuditEvent.Type.KEY_RESTRICTED,
          AuditEvent.Type.KEY_RETIRED,
          AuditEvent.Type.KEY_UNDELETED,
          AuditEvent.Type.KEY_EXPIRED);

  /**
   * The first release fails on a code that it does not know. So a later type is stored as the
   * nearest one that it does, with its own code in the object's flags.
   */
  private static final Map<AuditEvent.Type, AuditEvent.Type> NEAREST =
      Map.of(
          AuditEvent.Type.KEY_RETIRED, AuditEvent.Type.KEY_DESTROYED,
          AuditEvent.Type.KEY_UNDELETED, AuditEvent.Type.KEY_CREATED,
          AuditEvent.Type.KEY_EXPIRED, AuditEvent.Type.KEY_DESTROYED);

  private AuditLog() {}

  /** Returns an event for a store that is written whole. */
  public static LazyObject event(AuditEvent.Type type, int clientId, String detail) {
    return LazyObject.of(newName(), flags(type), encode(type, clientId, detail));
  }

  /**
   * Adds an event to a commit of the live store. A key store file keeps no log: it travels, and
   * reading it must not change it.
   */
  public static void record(
      Transaction transaction, AuditEvent.Type type, int clientId, String detail)
      throws PsaException {
    if (transaction.ledger().storeName().kind() == StoreKind.LIVE) {
      transaction.put(newName(), encode(type, clientId, detail), 0, flags(type));
    }
  }

  /** Drops the oldest events if the transaction would leave too many. */
  public static void trim(Transaction transaction) throws PsaException {
    List<ObjectName> added = transaction.written(Space.AUDIT);
    int total = transaction.count(Space.AUDIT) + added.size();
    if (total > KEPT + SLACK) {
      Stream.concat(transaction.names(Space.AUDIT).stream(), added.stream())
          .limit(total - KEPT)
          .forEach(transaction::remove);
    }
  }

  /** Returns the events, oldest first. */
  public static List<AuditEvent> read(View view) throws PsaException {
    List<AuditEvent> events = new ArrayList<>();
    for (ObjectName name : view.names(Space.AUDIT)) {
      ByteBuffer in = ByteBuffer.wrap(requireNonNull(view.get(name)));
      Instant time = Instant.ofEpochMilli(in.getLong());
      int nearest = in.get();
      int own = requireNonNull(view.info(name)).flags();
      AuditEvent.Type type = CODES.get(own > 0 && own < CODES.size() ? own : nearest);
      events.add(new AuditEvent(time, type, in.getInt(), UTF_8.decode(in).toString()));
    }
    return List.copyOf(events);
  }

  private static int flags(AuditEvent.Type type) {
    return NEAREST.containsKey(type) ? CODES.indexOf(type) : 0;
  }

  private static ObjectName newName() {
    return new ObjectName(Space.AUDIT, ObjectName.NO_OWNER, Secrets.random(16));
  }

  private static byte[] encode(AuditEvent.Type type, int clientId, String detail) {
    byte[] text = detail.substring(0, Math.min(detail.length(), MAX_DETAIL)).getBytes(UTF_8);
    return ByteBuffer.allocate(8 + 1 + 4 + text.length)
        .putLong(System.currentTimeMillis())
        .put((byte) CODES.indexOf(NEAREST.getOrDefault(type, type)))
        .putInt(clientId)
        .put(text)
        .array();
  }
}
