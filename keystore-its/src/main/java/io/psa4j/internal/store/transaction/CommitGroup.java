package io.psa4j.internal.store.transaction;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.store.format.CommitWriter;
import io.psa4j.internal.store.format.LoggedObject;
import io.psa4j.internal.store.log.CommitDraft;
import io.psa4j.internal.store.log.Heirs;
import io.psa4j.internal.store.log.Index;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.support.Secrets;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Transactions that become one commit, and the store as they leave it. Each runs after the last has
 * been added, so the result is that of committing them one by one. Closing it wipes their data.
 */
public final class CommitGroup extends View implements AutoCloseable {
  /** A larger commit would make small changes wait, and share its want of room. */
  private static final int ENOUGH_BYTES = 1 << 20;

  /** An object that is yet to be sealed, with a version that no other has. */
  private record Pending(LazyObject object, long version) {}

  private final View committed;
  private final Map<ObjectName, Pending> written = new LinkedHashMap<>();
  private final Map<ObjectName, LoggedObject> retired = new LinkedHashMap<>();

  /** Where what each retired object held lives on. */
  private final Map<ObjectName, ObjectName> heirs = new LinkedHashMap<>();

  private final List<byte[]> copies = new ArrayList<>();
  private final Map<Space, Integer> added = new EnumMap<>(Space.class);
  private long growth;
  private long bytes;
  private boolean wantsCompaction;
  private byte[] root = CommitWriter.NO_ROOT;

  public CommitGroup(View committed) {
    super(committed.ledger(), committed.log());
    this.committed = committed;
  }

  /** Starts a transaction, which changes nothing unless it is {@linkplain #add added}. */
  public Transaction begin() {
    return new Transaction(this);
  }

  public void add(Transaction transaction) {
    for (ObjectName name : List.copyOf(heirs.keySet())) {
      heirs.computeIfPresent(
          name,
          (unused, heir) ->
              transaction.removed.containsKey(heir) ? transaction.heirOf(heir) : heir);
    }
    transaction.removed.forEach(
        (name, info) -> {
          if (written.remove(name) == null) {
            retired.put(name, requireNonNull(ledger().index().find(name)));
            ObjectName heir = transaction.heirOf(name);
            if (heir != null) {
              heirs.put(name, heir);
            }
          }
          tally(info, -1);
        });
    transaction.written.forEach(
        (name, object) -> {
          written.put(name, new Pending(object, ThreadLocalRandom.current().nextLong()));
          tally(object.info(), 1);
          bytes += object.info().size();
        });
    wantsCompaction |= transaction.wantsCompaction;
    root = transaction.root.length > 0 ? transaction.root : root;
  }

  private void tally(ObjectInfo info, int sign) {
    added.merge(info.name().space(), sign, Integer::sum);
    growth += sign * Index.charge(info);
  }

  /** A new lifecycle state or root key ends a group: transactions take both from the ledger. */
  public boolean takesMore() {
    return bytes < ENOUGH_BYTES && root.length == 0 && !touches(LifecycleRules.NAME);
  }

  public boolean isEmpty() {
    return written.isEmpty() && retired.isEmpty() && root.length == 0;
  }

  boolean touches(ObjectName name) {
    return written.containsKey(name) || retired.containsKey(name);
  }

  /** Returns the names of the objects that it creates, replaces or removes. */
  public Set<ObjectName> touched() {
    Set<ObjectName> names = new HashSet<>(written.keySet());
    names.addAll(retired.keySet());
    return names;
  }

  /** Returns whether a version that has an heir should not stay in the log. */
  public boolean wantsCompaction() {
    return wantsCompaction && touches(Heirs.NOTE);
  }

  byte[] copyOf(byte[] data) {
    byte[] copy = data.clone();
    copies.add(copy);
    return copy;
  }

  @Override
  @Nullable ObjectInfo peek(ObjectName name) {
    Pending pending = written.get(name);
    return pending != null
        ? pending.object().info()
        : retired.containsKey(name) ? null : committed.peek(name);
  }

  @Override
  byte @Nullable [] load(ObjectName name) throws IOException, PsaException {
    Pending pending = written.get(name);
    return pending != null
        ? pending.object().loader().load()
        : retired.containsKey(name) ? null : committed.load(name);
  }

  @Override
  public Object keepLoaded(ObjectName name) throws PsaException {
    return committed.keepLoaded(name);
  }

  @Override
  public long version(ObjectName name) throws PsaException {
    long version = committed.version(name);
    Pending pending = written.get(name);
    return pending != null ? pending.version() | 1 : retired.containsKey(name) ? 0 : version;
  }

  @Override
  Collection<ObjectName> all(Space space) {
    return !added.containsKey(space)
        ? committed.all(space)
        : Stream.concat(
                committed.all(space).stream().filter(name -> !retired.containsKey(name)),
                written.keySet().stream().filter(name -> name.space() == space))
            .toList();
  }

  @Override
  public int count(Space space) {
    return committed.count(space) + added.getOrDefault(space, 0);
  }

  int userObjects() {
    return Arrays.stream(Space.values()).filter(Space::isCounted).mapToInt(this::count).sum();
  }

  @Override
  public long usedBytes() {
    return committed.usedBytes() + growth;
  }

  /** Ends the commit with a note of its heirs, if it has any. */
  public void noteHeirs() throws PsaException {
    Map<Long, ObjectName> wills = new LinkedHashMap<>();
    heirs.forEach((name, heir) -> wills.put(requireNonNull(retired.get(name)).version(), heir));
    if (!wills.isEmpty()) {
      LoggedObject earlier = ledger().index().find(Heirs.NOTE);
      if (earlier != null) {
        wills.put(earlier.version(), Heirs.NOTE);
      }
      Transaction note = begin();
      note.put(Heirs.NOTE, Heirs.encode(wills));
      add(note);
    }
  }

  /** Returns the commit, which can be written while others use the ledger. */
  public CommitDraft draft() {
    return new CommitDraft(
        head(),
        ledger().end(),
        root,
        List.copyOf(retired.values()),
        written.values().stream().map(Pending::object).toList(),
        ledger().erasures(retired.values(), root.length > 0));
  }

  @Override
  public void close() {
    copies.forEach(Secrets::wipe);
  }
}
