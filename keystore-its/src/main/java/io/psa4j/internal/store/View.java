package io.psa4j.internal.store;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.platform.RootKind;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The store at one moment. It is valid only inside the call that was given it. */
public class View {
  final Ledger ledger;
  final Medium.Bytes log;

  View(Ledger ledger, Medium.Bytes log) {
    this.ledger = ledger;
    this.log = log;
  }

  /** Returns what the index knows of an object, or null if there is none. */
  public @Nullable ObjectInfo info(ObjectName name) throws PsaException {
    Slot slot = slot(name);
    return slot == null ? null : slot.info();
  }

  /** Returns an object's data in a new array, or null if there is none. */
  public byte @Nullable [] get(ObjectName name) throws PsaException {
    Slot slot = slot(name);
    try {
      return slot == null ? null : open(slot);
    } catch (IOException e) {
      throw ledger.subject.failure(e);
    }
  }

  byte[] open(Slot slot) throws IOException, PsaException {
    return ledger.read(log, slot);
  }

  /** Returns a number that changes when the committed object does; 0 if there is none. */
  public long version(ObjectName name) throws PsaException {
    Slot slot = slot(name);
    return slot == null ? 0 : slot.version() | 1;
  }

  @Nullable Slot slot(ObjectName name) throws PsaException {
    Lifecycles.checkAccess(ledger.index, name.space());
    return ledger.index.find(name);
  }

  /** Returns the committed names in a space, of every owner, least recently written first. */
  public Collection<ObjectName> names(Space space) throws PsaException {
    Lifecycles.checkAccess(ledger.index, space);
    return Collections.unmodifiableSet(ledger.index.space(space).keySet());
  }

  /** Returns how many objects a space has, in any lifecycle state. */
  public int count(Space space) {
    return ledger.index.space(space).size();
  }

  /** Returns every committed object, to be sealed anew. */
  public List<Item> items() {
    return ledger.items(log);
  }

  public Lifecycle lifecycle() {
    return Lifecycles.of(ledger.index);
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
    return ledger.index.charged();
  }

  /** Reads the whole log again from the medium, and decrypts every object. */
  public void verify() throws PsaException {
    try {
      Ledger fresh = new Ledger(ledger.subject, ledger.sealer);
      Preamble.read(ledger.subject, log);
      fresh.replay(log, head());
      fresh.check(head());
      for (Item item : fresh.items(log)) {
        Primitives.wipe(item.loader().load());
      }
    } catch (IOException e) {
      throw ledger.subject.failure(e);
    }
  }
}
