package io.psa4j.internal.store;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Changes that become one commit, or none if the work throws. {@link #info} and {@link #get} see
 * them.
 */
public final class Transaction extends View {
  private final Map<ObjectName, Item> written = new LinkedHashMap<>();
  private final Map<ObjectName, Slot> retired = new LinkedHashMap<>();
  private final Map<ObjectName, ObjectName> heirs = new HashMap<>();
  private final List<byte[]> copies = new ArrayList<>();
  boolean wantsCompaction;
  private byte[] root = CommitWriter.NO_ROOT;

  Transaction(Ledger ledger, Medium.Bytes log) {
    super(ledger, log);
  }

  @Override
  public @Nullable ObjectInfo info(ObjectName name) throws PsaException {
    Item item = written.get(name);
    return item != null ? item.info() : retired.containsKey(name) ? null : super.info(name);
  }

  @Override
  public byte @Nullable [] get(ObjectName name) throws PsaException {
    Item item = written.get(name);
    try {
      return item != null
          ? item.loader().load()
          : retired.containsKey(name) ? null : super.get(name);
    } catch (IOException e) {
      throw ledger.subject.failure(e);
    }
  }

  /** Creates or replaces an object. The data is copied. */
  public void put(ObjectName name, byte[] data) throws PsaException {
    put(name, data, data.length, 0);
  }

  /** Creates or replaces an object, with flags and room reserved for it. The data is copied. */
  public void put(ObjectName name, byte[] data, int capacity, int flags) throws PsaException {
    Lifecycles.checkWrite(ledger.index, name.space());
    name.checkStorable();
    int room = Math.max(capacity, data.length);
    ObjectInfo.checkSize(room);
    remove(name);
    byte[] copy = data.clone();
    copies.add(copy);
    written.put(name, new Item(new ObjectInfo(name, copy.length, room, flags), copy::clone));
  }

  /** Removes an object, if there is one, and has it erased from the medium. */
  public void remove(ObjectName name) {
    written.remove(name);
    Slot slot = ledger.index.find(name);
    if (slot != null) {
      retired.put(name, slot);
    }
  }

  /**
   * Says that what an object held before this commit lives on in another, or in its own new
   * version. It is then erased along with that {@linkplain Heirs heir}, and not before.
   */
  public void passOn(ObjectName name, ObjectName heir) {
    heirs.put(name, heir);
  }

  /**
   * Asks that the versions which have heirs do not stay in the log, where a salvage could find
   * them.
   */
  public void leaveNoEarlierVersion() {
    wantsCompaction = true;
  }

  /** Returns whether this commit creates, replaces or removes an object. */
  boolean touches(ObjectName name) {
    return written.containsKey(name) || retired.containsKey(name);
  }

  /** Ends the commit with a note of its heirs, if it has any. */
  void noteHeirs() throws PsaException {
    Map<Long, ObjectName> wills = new LinkedHashMap<>();
    retired.forEach(
        (name, slot) -> {
          ObjectName named = heirs.get(name);
          // The heir may itself have moved in this commit.
          ObjectName heir = named == null || survives(named) ? named : heirs.get(named);
          if (heir != null && survives(heir)) {
            wills.put(slot.version(), heir);
          }
        });
    if (!wills.isEmpty()) {
      Slot earlier = ledger.index.find(Heirs.NOTE);
      if (earlier != null) {
        wills.put(earlier.version(), Heirs.NOTE);
      }
      put(Heirs.NOTE, Heirs.encode(wills));
    }
  }

  private boolean survives(ObjectName name) {
    return written.containsKey(name)
        || (!retired.containsKey(name) && ledger.index.find(name) != null);
  }

  /**
   * Wraps the master key with another root key, which must unwrap it. The old wrapping is erased.
   *
   * @return the new record
   */
  byte[] rewrap(RootKey rootKey) throws PsaException {
    root = ledger.sealer.wrapAndTry(rootKey);
    return root;
  }

  /** Returns the root record as this commit leaves it. */
  byte[] rootRecord() {
    return root.length > 0 ? root : ledger.rootRecord();
  }

  List<ObjectName> written(Space space) {
    return written.keySet().stream().filter(name -> name.space() == space).toList();
  }

  boolean isEmpty() {
    return written.isEmpty() && retired.isEmpty() && root.length == 0;
  }

  /** Refuses growth past a limit. What shrinks the store always passes, so a full one can empty. */
  void checkLimits(OptionalLong quota, int maxObjects) throws PsaException {
    long growth = 0;
    int added = 0;
    for (Item item : written.values()) {
      growth += item.info().charge();
      added += item.info().name().space().isCounted() ? 1 : 0;
    }
    for (Slot slot : retired.values()) {
      ObjectInfo info = requireNonNull(slot.info());
      growth -= info.charge();
      added -= info.name().space().isCounted() ? 1 : 0;
    }
    if (growth > 0 && quota.isPresent() && usedBytes() + growth > quota.getAsLong()) {
      throw new PsaException(
          Status.INSUFFICIENT_STORAGE,
          ("The %s is full: %s of its %s bytes are used, and this needs %s more. Remove something,"
                  + " or raise psa.quota.")
              .formatted(ledger.subject, usedBytes(), quota.getAsLong(), growth));
    }
    if (added > 0 && ledger.index.userObjects() + added > maxObjects) {
      throw new PsaException(
          Status.INSUFFICIENT_STORAGE,
          "The %s is full: it can hold %s objects. Remove some, or use a second store."
              .formatted(ledger.subject, maxObjects));
    }
  }

  /**
   * Appends the commit. Where that is not atomic, erasing is left to the ledger that replays it.
   */
  void appendTo(Medium.Log log) throws IOException, PsaException {
    if (log.isAtomic()) {
      log.appendAndErase(
          ledger.end(), this::writeTo, ledger.erasures(retired.values(), root.length > 0));
    } else {
      log.append(ledger.end(), this::writeTo);
    }
  }

  private void writeTo(OutputStream out) throws IOException, PsaException {
    new CommitWriter(ledger.subject.kind(), ledger.sealer)
        .write(
            out,
            head().generation() + 1,
            head().digest(),
            root,
            retired.values(),
            List.copyOf(written.values()));
  }

  void wipe() {
    copies.forEach(Primitives::wipe);
  }
}
