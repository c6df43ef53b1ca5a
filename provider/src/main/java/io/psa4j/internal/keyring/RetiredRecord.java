package io.psa4j.internal.keyring;

import io.psa4j.PsaException;
import io.psa4j.internal.store.retention.Expiry;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.RetiredEntry;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The retired entries of one key, or one retired certificate, as they are stored. Closing it wipes
 * the key's bytes.
 *
 * @param number its name: the key's id, or a random negative number for a certificate
 * @param identity the key's, which tells it from a later one with that id
 * @param key the key itself once it has lost its last name, and until then null
 * @param entries the earliest first; never empty when stored
 */
record RetiredRecord(long number, UUID identity, @Nullable KeyRecord key, List<Departure> entries)
    implements AutoCloseable {
  /**
   * A key that passes through endless aliases forgets the earliest, so that deleting never fails.
   */
  private static final int MAX_ENTRIES_LENGTH = 1 << 20;

  /** The position is the stored code. */
  private static final List<RetiredEntry.Reason> REASONS =
      List.of(RetiredEntry.Reason.DELETED, RetiredEntry.Reason.REPLACED);

  /** One entry, with why and when it left. */
  record Departure(
      String alias, EntryRecord entry, RetiredEntry.Reason reason, Expiry.Stamp stamp) {}

  boolean isCertificate() {
    return number < 0;
  }

  Departure latest() {
    return entries.get(entries.size() - 1);
  }

  Instant expires() {
    return entries.stream()
        .map(each -> each.stamp().expires())
        .max(Instant::compareTo)
        .orElseThrow();
  }

  RetiredRecord withKey(@Nullable KeyRecord other) {
    return new RetiredRecord(number, identity, other, entries);
  }

  RetiredRecord without(Predicate<Departure> gone) {
    return new RetiredRecord(
        number, identity, key, entries.stream().filter(gone.negate()).toList());
  }

  /** Adds the latest entry, in the place of an earlier one with its alias. */
  RetiredRecord with(Departure latest) {
    Deque<Departure> kept = new ArrayDeque<>(List.of(latest));
    long length = length(latest);
    for (int i = entries.size() - 1; i >= 0; i--) {
      Departure earlier = entries.get(i);
      length += length(earlier);
      if (!earlier.alias().equals(latest.alias()) && length <= MAX_ENTRIES_LENGTH) {
        kept.addFirst(earlier);
      }
    }
    return new RetiredRecord(number, identity, key, List.copyOf(kept));
  }

  private static int length(Departure departure) {
    return departure.alias().length() + departure.entry().encode().length;
  }

  byte[] encode() {
    byte[] secret = key == null ? new byte[0] : key.encode();
    RecordWriter out = new RecordWriter();
    out.bytes(Encoding.uuid(identity));
    out.number(entries.size());
    for (Departure each : entries) {
      out.text(each.alias());
      out.bytes(each.entry().encode());
      out.number(REASONS.indexOf(each.reason()));
      out.wideNumber(each.stamp().order());
      out.time(each.stamp().at());
      out.time(each.stamp().expires());
    }
    out.bytes(secret);
    try {
      return out.finish();
    } finally {
      Secrets.wipe(secret);
    }
  }

  /** Reads a record, and wipes the array. */
  static RetiredRecord decode(long number, byte[] encoded) throws PsaException {
    try {
      RecordReader in = new RecordReader(encoded);
      UUID identity = Encoding.uuid(ByteBuffer.wrap(in.bytes()));
      List<Departure> entries = new ArrayList<>();
      for (int count = in.number(); count > 0; count--) {
        entries.add(
            new Departure(
                in.text(),
                EntryRecord.decode(in.bytes()),
                REASONS.get(in.number()),
                new Expiry.Stamp(in.wideNumber(), in.time(), in.time())));
      }
      byte[] secret = in.bytes();
      KeyRecord key = secret.length == 0 ? null : KeyRecord.decode((int) number, secret);
      return new RetiredRecord(number, identity, key, entries);
    } finally {
      Secrets.wipe(encoded);
    }
  }

  @Override
  public void close() {
    if (key != null) {
      key.close();
    }
  }
}
