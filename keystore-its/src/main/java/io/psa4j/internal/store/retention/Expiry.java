package io.psa4j.internal.store.retention;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.psa4j.AuditEvent;
import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.log.Index;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.support.Secrets;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the objects of {@link Space#RETIRED} until their time, and then has a commit erase them.
 *
 * <p>Such an object's flags are its expiry in seconds since 1970, unsigned, so that the index knows
 * what is due. Its data starts with the words for the audit log.
 */
public final class Expiry {
  private static final ObjectName CLOCK = ObjectName.of(Space.SYSTEM, ObjectName.NO_OWNER, "clock");
  private static final long LAST_SECOND = 0xffffffffL;
  private static final int MAX_DESCRIPTION = 400;

  /** So many go in one commit, which is someone's call. */
  private static final int BATCH = 1_000;

  /**
   * The times of one retirement.
   *
   * @param order greater for each later one, whatever the clock does
   */
  public record Stamp(long order, Instant at, Instant expires) {}

  private record State(TrustedTime time, long lastOrder) {}

  private record Cached(long version, State state) {}

  private final Retention retention;
  private volatile @Nullable Cached cached;

  public Expiry(Retention retention) {
    this.retention = retention;
  }

  public Retention retention() {
    return retention;
  }

  /** Returns the times for an entry that is retired now. */
  public Stamp stamp(Transaction transaction) throws PsaException {
    Instant now = retention.clock().instant();
    State before = state(transaction);
    TrustedTime time =
        (transaction.count(Space.RETIRED) == 0 ? TrustedTime.startingAt(now) : before.time())
            .guarding(retention.period())
            .after(now);
    long order = Math.max(before.lastOrder() + 1, now.toEpochMilli());
    save(transaction, new State(time, order));
    long second = time.atMost(now).plus(retention.period()).plusMillis(999).getEpochSecond();
    return new Stamp(order, now, Instant.ofEpochSecond(Math.min(second, LAST_SECOND)));
  }

  /** Returns the time by which entries have expired. */
  public Instant now(View view) throws PsaException {
    Instant now = retention.clock().instant();
    return state(view).time().after(now).atLeast(now);
  }

  /** Stores an object until a {@linkplain Stamp#expires time}. The body is wiped. */
  public static void keep(
      Transaction transaction, ObjectName name, Instant expires, String description, byte[] body)
      throws PsaException {
    byte[] words =
        description.substring(0, Math.min(description.length(), MAX_DESCRIPTION)).getBytes(UTF_8);
    byte[] data =
        ByteBuffer.allocate(2 + words.length + body.length)
            .putShort((short) words.length)
            .put(words)
            .put(body)
            .array();
    try {
      transaction.put(name, data, 0, (int) expires.getEpochSecond());
    } finally {
      Secrets.wipe(data);
      Secrets.wipe(body);
    }
  }

  /** Returns the body of a kept object, or null if there is none. */
  public static byte @Nullable [] body(View view, ObjectName name) throws PsaException {
    byte[] data = view.get(name);
    return data == null ? null : bodyOf(data);
  }

  /** Returns the body in a kept object's data, and wipes that. */
  public static byte[] bodyOf(byte[] data) {
    byte[] body = Arrays.copyOfRange(data, 2 + ByteBuffer.wrap(data).getShort(), data.length);
    Secrets.wipe(data);
    return body;
  }

  /** A reading must be stored even if nothing is due: it may show that an earlier one was wrong. */
  public boolean hasWork(View view) throws PsaException {
    if (view.count(Space.RETIRED) == 0) {
      return false;
    }
    Instant reading = retention.clock().instant();
    TrustedTime stored = state(view).time();
    TrustedTime time = stored.after(reading);
    return time.isNewsTo(stored) || view.ledger().index().expiresBy(time.atLeast(reading));
  }

  /** Adds the erasure of what has expired to a commit, and returns whether there may be more. */
  public boolean sweep(Transaction transaction) throws PsaException {
    Index index = transaction.ledger().index();
    if (index.space(Space.RETIRED).isEmpty()
        || transaction.lifecycle() == Lifecycle.RECOVERABLE_PSA_ROT_DEBUG) {
      return false;
    }
    Instant reading = retention.clock().instant();
    State before = state(transaction);
    TrustedTime time = before.time().after(reading);
    if (time.isNewsTo(before.time()) || transaction.info(CLOCK) == null) {
      save(transaction, new State(time, before.lastOrder()));
    }
    Instant now = time.atLeast(reading);
    if (!index.expiresBy(now)) {
      return false;
    }
    List<ObjectName> due =
        index.space(Space.RETIRED).values().stream()
            .map(logged -> requireNonNull(logged.info()))
            .filter(info -> !info.expires().isAfter(now) && !transaction.touches(info.name()))
            .map(ObjectInfo::name)
            .limit(BATCH)
            .toList();
    for (ObjectName name : due) {
      byte[] data = requireNonNull(transaction.get(name));
      String description = new String(data, 2, ByteBuffer.wrap(data).getShort(), UTF_8);
      Secrets.wipe(data);
      transaction.remove(name);
      AuditLog.record(transaction, AuditEvent.Type.KEY_EXPIRED, name.owner(), description);
    }
    return due.size() == BATCH;
  }

  private State state(View view) throws PsaException {
    boolean committed = !(view instanceof Transaction changes && changes.touches(CLOCK));
    Cached known = cached;
    if (committed && known != null && known.version() == view.version(CLOCK)) {
      return known.state();
    }
    byte[] data = view.get(CLOCK);
    if (data == null) {
      // A salvage can lose it. The reading is then a leap like any other.
      return new State(TrustedTime.startingAt(Instant.EPOCH).guarding(retention.period()), 0);
    }
    ByteBuffer in = ByteBuffer.wrap(data);
    State state = new State(TrustedTime.decode(in), in.getLong());
    if (committed) {
      cached = new Cached(view.version(CLOCK), state);
    }
    return state;
  }

  private static void save(Transaction transaction, State state) throws PsaException {
    transaction.put(
        CLOCK,
        ByteBuffer.allocate(TrustedTime.LENGTH + Long.BYTES)
            .put(state.time().encode())
            .putLong(state.lastOrder())
            .array());
    transaction.passOn(CLOCK, CLOCK);
  }
}
