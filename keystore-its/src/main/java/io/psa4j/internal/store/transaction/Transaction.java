package io.psa4j.internal.store.transaction;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.store.format.CommitWriter;
import io.psa4j.internal.store.log.Heirs;
import io.psa4j.internal.store.log.Index;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Changes that are committed together, or not at all if the work throws. {@link #info} and {@link
 * #get} see them. Those of the transactions before it in its {@link CommitGroup} count as
 * committed.
 */
public final class Transaction extends View {
  private final CommitGroup group;
  final Map<ObjectName, LazyObject> written = new LinkedHashMap<>();
  final Map<ObjectName, ObjectInfo> removed = new LinkedHashMap<>();
  private final Map<ObjectName, ObjectName> heirs = new HashMap<>();
  boolean wantsCompaction;
  byte[] root = CommitWriter.NO_ROOT;

  Transaction(CommitGroup group) {
    super(group.ledger(), group.log());
    this.group = group;
  }

  @Override
  @Nullable ObjectInfo peek(ObjectName name) {
    LazyObject object = written.get(name);
    return object != null ? object.info() : removed.containsKey(name) ? null : group.peek(name);
  }

  @Override
  byte @Nullable [] load(ObjectName name) throws IOException, PsaException {
    LazyObject object = written.get(name);
    return object != null
        ? object.loader().load()
        : removed.containsKey(name) ? null : group.load(name);
  }

  @Override
  public Object keepLoaded(ObjectName name) throws PsaException {
    return group.keepLoaded(name);
  }

  @Override
  public long version(ObjectName name) throws PsaException {
    return group.version(name);
  }

  @Override
  Collection<ObjectName> all(Space space) {
    return group.all(space);
  }

  @Override
  public int count(Space space) {
    return group.count(space);
  }

  @Override
  public long usedBytes() {
    return group.usedBytes();
  }

  /** Creates or replaces an object. The data is copied. */
  public void put(ObjectName name, byte[] data) throws PsaException {
    put(name, data, data.length, 0);
  }

  /** Creates or replaces an object, with flags and room reserved for it. The data is copied. */
  public void put(ObjectName name, byte[] data, int capacity, int flags) throws PsaException {
    LifecycleRules.checkWrite(ledger().index(), name.space());
    name.checkStorable();
    int room = Math.max(capacity, data.length);
    ObjectInfo.checkSize(room);
    remove(name);
    byte[] copy = group.copyOf(data);
    written.put(name, new LazyObject(new ObjectInfo(name, copy.length, room, flags), copy::clone));
  }

  /** Removes an object, if there is one, and has it erased from the medium. */
  public void remove(ObjectName name) {
    written.remove(name);
    ObjectInfo info = group.peek(name);
    if (info != null) {
      removed.put(name, info);
    }
  }

  /** Removes every committed object of a space, in any lifecycle state. */
  public void removeAll(Space space) {
    all(space).forEach(this::remove);
  }

  /**
   * Says that what an object held before this commit lives on in another, or in its own new
   * version. It is then erased along with that {@linkplain Heirs heir}, and not before.
   */
  public void passOn(ObjectName name, ObjectName heir) {
    heirs.put(name, heir);
  }

  /** Returns the object in which a removed one lives on, or null if there is none. */
  @Nullable ObjectName heirOf(ObjectName name) {
    ObjectName named = heirs.get(name);
    // The heir may itself have moved.
    ObjectName heir = named == null || peek(named) != null ? named : heirs.get(named);
    return heir != null && peek(heir) != null ? heir : null;
  }

  /**
   * Asks that the versions which have heirs do not stay in the log, where a salvage could find
   * them.
   */
  public void leaveNoEarlierVersion() {
    wantsCompaction = true;
  }

  /** Returns whether this commit creates, replaces or removes an object. */
  public boolean touches(ObjectName name) {
    return written.containsKey(name) || removed.containsKey(name) || group.touches(name);
  }

  /**
   * Wraps the master key with another root key, which must unwrap it. The old wrapping is erased.
   *
   * @return the new record
   */
  public byte[] rewrap(RootKey rootKey) throws PsaException {
    root = ledger().sealer().wrapAndTry(rootKey);
    return root;
  }

  /** Returns the root record as this commit leaves it. */
  public byte[] rootRecord() {
    return root.length > 0 ? root : ledger().rootRecord();
  }

  public List<ObjectName> written(Space space) {
    return written.keySet().stream().filter(name -> name.space() == space).toList();
  }

  public boolean isEmpty() {
    return written.isEmpty() && removed.isEmpty() && root.length == 0;
  }

  /** Refuses growth past a limit. What shrinks the store always passes, so a full one can empty. */
  public void checkLimits(OptionalLong quota, int maxObjects) throws PsaException {
    long growth = 0;
    int added = 0;
    for (LazyObject object : written.values()) {
      growth += Index.charge(object.info());
      added += object.info().name().space().isCounted() ? 1 : 0;
    }
    for (ObjectInfo info : removed.values()) {
      growth -= Index.charge(info);
      added -= info.name().space().isCounted() ? 1 : 0;
    }
    if (growth > 0 && quota.isPresent() && usedBytes() + growth > quota.getAsLong()) {
      throw new PsaException(
          Status.INSUFFICIENT_STORAGE,
          ("The %s is full: %s of its %s bytes are used, and this needs %s more. Remove something,"
                  + " or raise psa.quota.")
              .formatted(ledger().storeName(), usedBytes(), quota.getAsLong(), growth));
    }
    if (added > 0 && group.userObjects() + added > maxObjects) {
      throw new PsaException(
          Status.INSUFFICIENT_STORAGE,
          "The %s is full: it can hold %s objects. Remove some, or use a second store."
              .formatted(ledger().storeName(), maxObjects));
    }
  }
}
