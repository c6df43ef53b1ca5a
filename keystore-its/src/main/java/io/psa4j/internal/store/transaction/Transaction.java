package io.psa4j.internal.store.transaction;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.store.format.CommitWriter;
import io.psa4j.internal.store.format.LoggedObject;
import io.psa4j.internal.store.log.Heirs;
import io.psa4j.internal.store.log.Index;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.support.Secrets;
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
  private final Map<ObjectName, LazyObject> written = new LinkedHashMap<>();
  private final Map<ObjectName, LoggedObject> retired = new LinkedHashMap<>();
  private final Map<ObjectName, ObjectName> heirs = new HashMap<>();
  private final List<byte[]> copies = new ArrayList<>();
  private boolean wantsCompaction;
  private byte[] root = CommitWriter.NO_ROOT;

  public Transaction(Ledger ledger, Medium.Bytes log) {
    super(ledger, log);
  }

  @Override
  public @Nullable ObjectInfo info(ObjectName name) throws PsaException {
    LazyObject object = written.get(name);
    return object != null ? object.info() : retired.containsKey(name) ? null : super.info(name);
  }

  @Override
  public byte @Nullable [] get(ObjectName name) throws PsaException {
    LazyObject object = written.get(name);
    try {
      return object != null
          ? object.loader().load()
          : retired.containsKey(name) ? null : super.get(name);
    } catch (IOException e) {
      throw ledger().storeName().failure(e);
    }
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
    byte[] copy = data.clone();
    copies.add(copy);
    written.put(name, new LazyObject(new ObjectInfo(name, copy.length, room, flags), copy::clone));
  }

  /** Removes an object, if there is one, and has it erased from the medium. */
  public void remove(ObjectName name) {
    written.remove(name);
    LoggedObject logged = ledger().index().find(name);
    if (logged != null) {
      retired.put(name, logged);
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
  public boolean touches(ObjectName name) {
    return written.containsKey(name) || retired.containsKey(name);
  }

  /** Ends the commit with a note of its heirs, if it has any. */
  public void noteHeirs() throws PsaException {
    Map<Long, ObjectName> wills = new LinkedHashMap<>();
    retired.forEach(
        (name, logged) -> {
          ObjectName named = heirs.get(name);
          // The heir may itself have moved in this commit.
          ObjectName heir = named == null || survives(named) ? named : heirs.get(named);
          if (heir != null && survives(heir)) {
            wills.put(logged.version(), heir);
          }
        });
    if (!wills.isEmpty()) {
      LoggedObject earlier = ledger().index().find(Heirs.NOTE);
      if (earlier != null) {
        wills.put(earlier.version(), Heirs.NOTE);
      }
      put(Heirs.NOTE, Heirs.encode(wills));
    }
  }

  private boolean survives(ObjectName name) {
    return written.containsKey(name)
        || (!retired.containsKey(name) && ledger().index().find(name) != null);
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
    return written.isEmpty() && retired.isEmpty() && root.length == 0;
  }

  /** Refuses growth past a limit. What shrinks the store always passes, so a full one can empty. */
  public void checkLimits(OptionalLong quota, int maxObjects) throws PsaException {
    long growth = 0;
    int added = 0;
    for (LazyObject object : written.values()) {
      growth += Index.charge(object.info());
      added += object.info().name().space().isCounted() ? 1 : 0;
    }
    for (LoggedObject logged : retired.values()) {
      ObjectInfo info = requireNonNull(logged.info());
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
    if (added > 0 && ledger().index().userObjects() + added > maxObjects) {
      throw new PsaException(
          Status.INSUFFICIENT_STORAGE,
          "The %s is full: it can hold %s objects. Remove some, or use a second store."
              .formatted(ledger().storeName(), maxObjects));
    }
  }

  /**
   * Appends the commit. Where that is not atomic, erasing is left to the ledger that replays it.
   */
  public void appendTo(Medium.Log log) throws IOException, PsaException {
    if (log.isAtomic()) {
      log.appendAndErase(
          ledger().end(), this::writeTo, ledger().erasures(retired.values(), root.length > 0));
    } else {
      log.append(ledger().end(), this::writeTo);
    }
  }

  private void writeTo(OutputStream out) throws IOException, PsaException {
    new CommitWriter(ledger().storeName().kind(), ledger().sealer())
        .write(
            out,
            head().generation() + 1,
            head().digest(),
            root,
            retired.values(),
            List.copyOf(written.values()));
  }

  public void wipe() {
    copies.forEach(Secrets::wipe);
  }

  /** Removes every committed object of a space, in any lifecycle state. */
  public void removeAll(Space space) {
    ledger().index().space(space).keySet().forEach(this::remove);
  }

  public boolean wantsCompaction() {
    return wantsCompaction;
  }
}
