package io.psa4j.internal.store.repair;

import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.medium.MemoryMedium;
import io.psa4j.internal.store.format.CommitHeader;
import io.psa4j.internal.store.format.LoggedObject;
import io.psa4j.internal.store.format.ObjectSealer;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.RootRecord;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.format.Window;
import io.psa4j.internal.store.log.Heirs;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.Secrets;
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
   * Returns the objects that open. They read from the log, which must stay open for them.
   *
   * @param spare the bytes of the log's {@link Spare}, which may be damaged or absent too
   */
  static List<LazyObject> scan(StoreName storeName, Medium.Bytes log, byte[] spare, RootKey root)
      throws IOException, PsaException {
    Preamble.refuseNewer(storeName, log);
    Medium.Bytes second = MemoryMedium.bytesOf(spare);
    Ledger reader;
    try {
      reader = new Ledger(storeName, unlock(storeName, log, root));
    } catch (PsaException e) {
      if (!e.is(StoreFault.DAMAGED)) {
        // A spare that is out of date must not let an earlier password in.
        throw e;
      }
      reader = new Ledger(storeName, unlockSpare(storeName, second, root, e));
      if (objects(reader, log).isEmpty()) {
        throw e;
      }
    }
    Map<ObjectName, LazyObject> found = objects(reader, log);
    objects(reader, second).forEach(found::putIfAbsent);
    return new ArrayList<>(found.values());
  }

  private static ObjectSealer unlockSpare(
      StoreName storeName, Medium.Bytes spare, RootKey root, PsaException ofTheLog)
      throws IOException, PsaException {
    try {
      return unlock(new StoreName(StoreKind.SPARE, storeName.location()), spare, root);
    } catch (PsaException e) {
      throw e.is(StoreFault.WRONG_PASSWORD) ? storeName.wrongPassword() : ofTheLog;
    }
  }

  private static Map<ObjectName, LazyObject> objects(Ledger reader, Medium.Bytes log)
      throws IOException {
    ObjectSealer sealer = reader.sealer();
    Map<Long, LazyObject> versions = new LinkedHashMap<>();
    Window window = new Window(log);
    for (long position = Preamble.LENGTH; window.has(position, ObjectSealer.HEAD_LENGTH); ) {
      ObjectSealer.Head head = new ObjectSealer.Head(window.at(position, ObjectSealer.HEAD_LENGTH));
      ObjectInfo info = null;
      if (head.isWithinLimits() && window.has(position, head.sealedLength())) {
        info =
            sealer.openLabel(
                head, log.read(position + ObjectSealer.HEAD_LENGTH, head.labelLength()));
      }
      LoggedObject logged = new LoggedObject(info, 0, position, head.version());
      byte[] data =
          info == null ? null : sealer.openData(ObjectSealer.readSealed(log, logged), logged);
      if (info == null || data == null) {
        position++;
      } else {
        if (info.name().equals(Heirs.NOTE)) {
          versions.keySet().removeAll(Heirs.decode(data).keySet());
        } else {
          versions.put(logged.version(), new LazyObject(info, () -> reader.read(log, logged)));
        }
        Secrets.wipe(data);
        position += head.sealedLength();
      }
    }
    Map<ObjectName, LazyObject> found = new LinkedHashMap<>();
    versions.values().forEach(object -> found.put(object.info().name(), object));
    return found;
  }

  /** Looks at every offset for a commit that carries a root record, since lengths may be lost. */
  private static ObjectSealer unlock(StoreName storeName, Medium.Bytes log, RootKey root)
      throws IOException, PsaException {
    if (log.size() < Preamble.LENGTH) {
      throw storeName.truncated();
    }
    byte[] preamble = log.read(0, Preamble.LENGTH);
    UUID confirmed = Preamble.confirmedId(storeName.kind(), preamble);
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
                .formatted(storeName, records.isEmpty() ? "wrapped master key" : "id"))
        : storeName.wrongRoot(root, records.getFirst().bytes(), store);
  }
}
