package io.psa4j.internal.store.retention;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;

/**
 * The time by which things expire, which a wrong clock cannot move far. All in milliseconds.
 *
 * <p>A reading within the margin of the last trusted one is trusted. Any other is a leap, which a
 * long pause and a wrong clock both make. It is trusted once the clock has run on from it for the
 * margin, and forgotten if the clock comes back before that.
 *
 * @param margin a quarter of the longest retention, and at least a minute
 * @param leapStart the first reading since a leap, or {@link #NO_LEAP}
 * @param leapEnd the latest reading that has followed it without another leap
 */
public record TrustedTime(long margin, long trusted, long leapStart, long leapEnd) {
  public static final int LENGTH = 4 * Long.BYTES;

  private static final long NO_LEAP = Long.MIN_VALUE;
  private static final long MIN_MARGIN = Duration.ofMinutes(1).toMillis();

  /** Trusts the present reading, as is right while there is nothing to lose. */
  public static TrustedTime startingAt(Instant now) {
    return new TrustedTime(MIN_MARGIN, now.toEpochMilli(), NO_LEAP, NO_LEAP);
  }

  public static TrustedTime decode(ByteBuffer in) {
    return new TrustedTime(in.getLong(), in.getLong(), in.getLong(), in.getLong());
  }

  public byte[] encode() {
    return ByteBuffer.allocate(LENGTH)
        .putLong(margin)
        .putLong(trusted)
        .putLong(leapStart)
        .putLong(leapEnd)
        .array();
  }

  /** Returns this with a margin that suits something which is kept for the given time. */
  public TrustedTime guarding(Duration retention) {
    return new TrustedTime(Math.max(margin, retention.toMillis() / 4), trusted, leapStart, leapEnd);
  }

  /** Takes a reading of the clock into account. */
  public TrustedTime after(Instant reading) {
    long now = reading.toEpochMilli();
    if (Math.abs(now - trusted) <= margin) {
      return new TrustedTime(margin, Math.max(trusted, now), NO_LEAP, NO_LEAP);
    }
    if (leapStart == NO_LEAP || now < leapStart - margin) {
      return new TrustedTime(margin, trusted, now, now);
    }
    if (now - leapStart < margin) {
      return new TrustedTime(margin, trusted, leapStart, Math.max(leapEnd, now));
    }
    return new TrustedTime(margin, leapEnd, NO_LEAP, NO_LEAP).after(reading);
  }

  /** Returns the time that has certainly come, given the latest reading. */
  public Instant atLeast(Instant reading) {
    return Instant.ofEpochMilli(Math.min(trusted, reading.toEpochMilli()));
  }

  /** Returns the time from which to count a retention, which a slow clock must not shorten. */
  public Instant atMost(Instant reading) {
    return Instant.ofEpochMilli(Math.max(trusted, reading.toEpochMilli()));
  }

  /** Returns whether this has moved far enough from a stored state to be worth storing. */
  public boolean isNewsTo(TrustedTime stored) {
    return margin != stored.margin
        || leapStart != stored.leapStart
        || Math.abs(trusted - stored.trusted) > margin / 8
        || leapEnd - stored.leapEnd > margin / 8;
  }
}
