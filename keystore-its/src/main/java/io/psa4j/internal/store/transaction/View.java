package io.psa4j.internal.store.transaction;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.store.format.LoggedObject;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The store at one moment. It is valid only inside the call that was given it. */
public class View {
  private final Ledger ledger;
  private final Medium.Bytes log;

  public View(Ledger ledger, Medium.Bytes log) {
    this.ledger = ledger;
    this.log = log;
  }

  public Ledger ledger() {
    return ledger;
  }

  public Medium.Bytes log() {
    return log;
  }

  /** Returns what the index knows of an object, or null if there is none. */
  public final @Nullable ObjectInfo info(ObjectName name) throws PsaException {
    checkAccess(name.space());
    return peek(name);
  }

  /** Like {@link #info}, in any lifecycle state. */
  @Nullable ObjectInfo peek(ObjectName name) {
    LoggedObject logged = find(name);
    return logged == null ? null : logged.info();
  }

  /** Returns an object's data in a new array, or null if there is none. */
  public final byte @Nullable [] get(ObjectName name) throws PsaException {
    checkAccess(name.space());
    try {
      return load(name);
    } catch (IOException e) {
      throw ledger.storeName().failure(e);
    }
  }

  byte @Nullable [] load(ObjectName name) throws IOException, PsaException {
    LoggedObject logged = find(name);
    return logged == null ? null : open(logged);
  }

  protected @Nullable LoggedObject find(ObjectName name) {
    return ledger.index().find(name);
  }

  protected byte[] open(LoggedObject logged) throws IOException, PsaException {
    return ledger.read(log, logged);
  }

  /**
   * Has the store keep an object in memory, or the fact that there is none, and follow its changes.
   * That lasts at least as long as the result is held.
   */
  public Object keepLoaded(ObjectName name) throws PsaException {
    return name;
  }

  /** Returns a number that changes when the committed object does; 0 if there is none. */
  public long version(ObjectName name) throws PsaException {
    checkAccess(name.space());
    LoggedObject logged = find(name);
    return logged == null ? 0 : logged.version() | 1;
  }

  /** Returns the committed names in a space, of every owner, least recently written first. */
  public final Collection<ObjectName> names(Space space) throws PsaException {
    checkAccess(space);
    return all(space);
  }

  /** Like {@link #names}, in any lifecycle state. */
  Collection<ObjectName> all(Space space) {
    return Collections.unmodifiableSet(ledger.index().space(space).keySet());
  }

  /** Returns how many objects a space has, in any lifecycle state. */
  public int count(Space space) {
    return ledger.index().space(space).size();
  }

  /** Returns every committed object, to be sealed anew. */
  public List<LazyObject> objects() {
    return ledger.objects(log);
  }

  public Lifecycle lifecycle() {
    return LifecycleRules.of(ledger.index());
  }

  private void checkAccess(Space space) throws PsaException {
    if (space.holdsUserData()) {
      LifecycleRules.checkAccess(lifecycle());
    }
  }

  /** Returns whether a token or a TPM wraps the master key. */
  public boolean isRootedInHardware() {
    RootKind kind = ledger.rootKind();
    return kind != null && kind.isHardware();
  }

  public Anchor.Head head() {
    return ledger.head();
  }

  /** Returns the bytes that count against the quota. */
  public long usedBytes() {
    return ledger.index().charged();
  }

  /** Reads the whole log again from the medium, and decrypts every object. */
  public void verify() throws PsaException {
    try {
      Ledger fresh = new Ledger(ledger.storeName(), ledger.sealer());
      Preamble.read(ledger.storeName(), log);
      fresh.replay(log, head());
      fresh.check(head());
      for (LazyObject object : fresh.objects(log)) {
        Secrets.wipe(object.loader().load());
      }
    } catch (IOException e) {
      throw ledger.storeName().failure(e);
    }
  }

  /** Returns this view as one that notes the name of each object that it is asked for. */
  public final View noting(Set<ObjectName> asked) {
    View whole = this;
    return new View(ledger, log) {
      @Override
      protected @Nullable LoggedObject find(ObjectName name) {
        asked.add(name);
        return whole.find(name);
      }

      @Override
      public Object keepLoaded(ObjectName name) throws PsaException {
        return whole.keepLoaded(name);
      }
    };
  }
}
