package io.psa4j.internal.store.format;

import io.psa4j.PsaException;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The master key as a root key wrapped it, and its place in the log. */
public final class RootRecord {
  private final long position;
  private final byte[] bytes;

  private RootRecord(long position, byte[] bytes) {
    this.position = position;
    this.bytes = bytes;
  }

  public byte[] bytes() {
    return bytes;
  }

  public long position() {
    return position;
  }

  /** Returns the record, or null if it does not match its hash: it is erased, torn or damaged. */
  static @Nullable RootRecord of(long position, byte[] bytes, byte[] hash) {
    return Arrays.equals(JdkCrypto.sha256(bytes), hash) ? new RootRecord(position, bytes) : null;
  }

  public static @Nullable RootRecord read(Medium.Bytes log, long position, int length)
      throws IOException {
    return of(
        position, log.read(position, length), log.read(position + length, Encoding.DIGEST_LENGTH));
  }

  /**
   * Finds the root records worth trying, newest first, without a key. There are two while a
   * password change is unfinished, and only the replayed log can say which of them counts.
   */
  public static List<RootRecord> find(StoreName storeName, Medium.Bytes log)
      throws IOException, PsaException {
    Deque<RootRecord> found = new ArrayDeque<>();
    long size = log.size();
    long position = Preamble.LENGTH;
    CommitHeader header;
    while ((header = CommitHeader.read(log, position, size)) != null
        && header.commitLength() <= size - position) {
      if (header.rootLength() > 0) {
        RootRecord record = read(log, position + CommitHeader.LENGTH, header.rootLength());
        if (record != null) {
          found.addFirst(record);
        }
        if (found.size() > 2) {
          found.removeLast();
        }
      }
      position += header.commitLength();
    }
    if (found.isEmpty()) {
      boolean cutShort = position == Preamble.LENGTH || position < size;
      throw cutShort && Tail.at(log, position, size) != Tail.BROKEN
          ? storeName.truncated()
          : storeName.damaged("its wrapped master key cannot be read");
    }
    return List.copyOf(found);
  }

  /** Returns a sealer for the master key, or null if the root key is not this record's. */
  public @Nullable ObjectSealer unlock(RootKey root, UUID store) throws PsaException {
    return root.unwrap(bytes.clone(), store).map(key -> new ObjectSealer(store, key)).orElse(null);
  }
}
