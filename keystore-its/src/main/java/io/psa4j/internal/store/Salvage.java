package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.platform.Encoding;
import io.psa4j.internal.platform.MemoryMedium;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * Finds what is still readable in a damaged log, without relying on its commits.
 *
 * <p>Each object authenticates itself, and a removed one has lost its seed or is named in a note of
 * {@link Heirs}, so a scan for objects that open brings back nothing that was removed from this
 * copy. It cannot tell how old the copy is.
 */
final class Salvage {
  private Salvage() {}

  /**
   * Returns the objects that open. The items read from the log, which must stay open for them.
   *
   * @param spare the bytes of the log's {@link Spare}, which may be damaged or absent too
   */
  static List<Item> scan(Subject subject, Medium.Bytes log, byte[] spare, RootKey root)
      throws IOException, PsaException {
    Preamble.refuseNewer(subject, log);
    Medium.Bytes second = MemoryMedium.bytesOf(spare);
    Ledger reader;
    try {
      reader = new Ledger(subject, unlock(subject, log, root));
    } catch (PsaException e) {
      if (!e.is(StoreFault.DAMAGED)) {
        // A spare that is out of date must not let an earlier password in.
        throw e;
      }
      reader = new Ledger(subject, unlockSpare(subject, second, root, e));
      if (objects(reader, log).isEmpty()) {
        throw e;
      }
    }
    Map<ObjectName, Item> found = objects(reader, log);
    objects(reader, second).forEach(found::putIfAbsent);
    return new ArrayList<>(found.values());
  }

  private static ObjectSealer unlockSpare(
      Subject subject, Medium.Bytes spare, RootKey root, PsaException ofTheLog)
      throws IOException, PsaException {
    try {
      return unlock(new Subject(Kind.SPARE, subject.location()), spare, root);
    } catch (PsaException e) {
      throw e.is(StoreFault.WRONG_PASSWORD) ? subject.wrongPassword() : ofTheLog;
    }
  }

  private static Map<ObjectName, Item> objects(Ledger reader, Medium.Bytes log) throws IOException {
    ObjectSealer sealer = reader.sealer;
    Map<Long, Item> versions = new LinkedHashMap<>();
    Window window = new Window(log);
    for (long position = Preamble.LENGTH; window.has(position, ObjectSealer.HEAD_LENGTH); ) {
      ObjectSealer.Head head = new ObjectSealer.Head(window.at(position, ObjectSealer.HEAD_LENGTH));
      ObjectInfo info = null;
      if (head.isWithinLimits() && window.has(position, head.sealedLength())) {
        info =
            sealer.openLabel(
                head, log.read(position + ObjectSealer.HEAD_LENGTH, head.labelLength()));
      }
      Slot slot = new Slot(info, 0, position, head.version());
      byte[] data = info == null ? null : sealer.openData(ObjectSealer.readSealed(log, slot), slot);
      if (info == null || data == null) {
        position++;
      } else {
        if (info.name().equals(Heirs.NOTE)) {
          versions.keySet().removeAll(Heirs.decode(data).keySet());
        } else {
          versions.put(slot.version(), new Item(info, () -> reader.read(log, slot)));
        }
        Primitives.wipe(data);
        position += head.sealedLength();
      }
    }
    Map<ObjectName, Item> found = new LinkedHashMap<>();
    versions.values().forEach(item -> found.put(item.info().name(), item));
    return found;
  }

  /** Looks at every offset for a commit that carries a root record, since lengths may be lost. */
  private static ObjectSealer unlock(Subject subject, Medium.Bytes log, RootKey root)
      throws IOException, PsaException {
    if (log.size() < Preamble.LENGTH) {
      throw subject.truncated();
    }
    byte[] preamble = log.read(0, Preamble.LENGTH);
    UUID confirmed = Preamble.confirmedId(subject.kind(), preamble);
    UUID store = confirmed != null ? confirmed : Preamble.statedId(preamble);
    Deque<RootRecord> records = new ArrayDeque<>();
    Window window = new Window(log);
    for (long at = Preamble.LENGTH; window.has(at, CommitHeader.LENGTH); at++) {
      ByteBuffer bytes = window.at(at, CommitHeader.LENGTH);
      int length = bytes.getInt(CommitHeader.ROOT_LENGTH_OFFSET);
      long start = at + CommitHeader.LENGTH;
      if (length > 0
          && length <= RootKey.MAX_RECORD_LENGTH
          && window.has(start, length + Encoding.DIGEST_LENGTH)) {
        RootRecord record = RootRecord.read(log, start, length);
        if (record != null) {
          records.addFirst(record);
        }
      }
    }
    for (RootRecord record : records.stream().limit(2).toList()) {
      ObjectSealer sealer = record.unlock(root, store);
      if (sealer != null) {
        return sealer;
      }
    }
    // The wrapping is bound to the id, so without a sure id a failure says nothing of the password.
    throw records.isEmpty() || confirmed == null
        ? new PsaException(
            StoreFault.DAMAGED,
            "The %s is damaged beyond salvage: its %s is lost. Use a backup."
                .formatted(subject, records.isEmpty() ? "wrapped master key" : "id"))
        : subject.wrongRoot(root, records.getFirst().bytes, store);
  }
}
