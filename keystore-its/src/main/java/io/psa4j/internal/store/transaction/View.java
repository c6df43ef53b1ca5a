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
  public @Nullable ObjectInfo info(ObjectName name) throws PsaException {
    LoggedObject logged = logged(name);
    return logged == null ? null : logged.info();
  }

  /** Returns an object's data in a new array, or null if there is none. */
  public byte @Nullable [] get(ObjectName name) throws PsaException {
    LoggedObject logged = logged(name);
    try {
      return logged == null ? null : open(logged);
    } catch (IOException e) {
      throw ledger.storeName().failure(e);
    }
  }

  public byte[] open(LoggedObject logged) throws IOException, PsaException {
    return ledger.read(log, logged);
  }

  /** Returns a number that changes when the committed object does; 0 if there is none. */
  public long version(ObjectName name) throws PsaException {
    LoggedObject logged = logged(name);
    return logged == null ? 0 : logged.version() | 1;
  }

  public @Nullable LoggedObject logged(ObjectName name) throws PsaException {
    LifecycleRules.checkAccess(ledger.index(), name.space());
    return ledger.index().find(name);
  }

  /** Returns the committed names in a space, of every owner, least recently written first. */
  public Collection<ObjectName> names(Space space) throws PsaException {
    LifecycleRules.checkAccess(ledger.index(), space);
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
}
