package io.psa4j.internal.store.cache;

import static java.util.Objects.requireNonNull;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.internal.medium.MemoryMedium;
import io.psa4j.internal.store.format.LoggedObject;
import io.psa4j.internal.store.format.ObjectSealer;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.transaction.LifecycleRules;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.store.transaction.Work;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What a store answers without its medium: its index as last checked, and the sealed form of the
 * objects that are {@linkplain View#keepLoaded loaded}. Thread-safe. Its monitor is never held
 * across I/O.
 */
public final class LoadedObjects {
  /** So much stays loaded even if nobody holds it. */
  private static final long KEPT_BYTES = 16 << 20;

  private static final int SLOT_OVERHEAD = 200;

  /** The work needs the medium after all. */
  private static final class Miss extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Miss() {
      super(null, null, false, false);
    }
  }

  /** A version of an object, or its absence. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared, and its bytes are only read.
  private record Content(@Nullable LoggedObject logged, byte[] sealed) {
    static final Content ABSENT = new Content(null, new byte[0]);

    boolean is(@Nullable LoggedObject other) {
      return logged == null
          ? other == null
          : (other != null && logged.version() == other.version());
    }
  }

  private static final class Slot {
    final ObjectName name;
    Content content = Content.ABSENT;

    Slot(ObjectName name) {
      // The map holds its key weakly, so the key must be this slot's alone.
      this.name = new ObjectName(name.space(), name.owner(), name.bytes());
    }
  }

  /** The store's own may be in use by a thread that waits for the medium. */
  private final ObjectSealer sealer;

  private final Map<ObjectName, WeakReference<Slot>> slots = new WeakHashMap<>();

  /** The slots that were last asked for, with what each counts. */
  private final Map<Slot, Integer> kept = new LinkedHashMap<>(16, 0.75f, true);

  private final Set<Slot> outdated = new HashSet<>();
  private long keptBytes;
  private Lifecycle lifecycle = Lifecycle.SECURED;
  private volatile @Nullable Ledger ledger;

  public LoadedObjects(ObjectSealer sealer) {
    this.sealer = sealer.copy();
  }

  /** Returns whether a ledger has been found good, and none refused since. */
  public boolean isFilled() {
    return ledger != null;
  }

  public boolean follows(Ledger current) {
    return current.equals(ledger);
  }

  /**
   * Brings all that is loaded up to a ledger, in one step. One thread at a time calls this, or uses
   * a view from {@link #over}, and the ledger does not move meanwhile.
   */
  public void follow(Ledger current, Medium.Bytes log) throws IOException, PsaException {
    Map<Slot, Content> news = new HashMap<>();
    for (Slot slot : candidates(current)) {
      LoggedObject logged = current.index().find(slot.name);
      if (!slot.content.is(logged)) {
        news.put(slot, logged == null ? Content.ABSENT : read(current, log, logged));
      }
    }
    Lifecycle state = new View(current, log).lifecycle();
    current.index().onChange(this::outdate);
    synchronized (this) {
      news.forEach((slot, content) -> slot.content = content);
      outdated.clear();
      lifecycle = state;
      ledger = current;
    }
  }

  private synchronized List<Slot> candidates(Ledger current) {
    return follows(current)
        ? List.copyOf(outdated)
        : slots.values().stream().map(WeakReference::get).filter(Objects::nonNull).toList();
  }

  private synchronized void outdate(ObjectName name) {
    Slot slot = slot(name);
    if (slot != null) {
      outdated.add(slot);
    }
  }

  private static Content read(Ledger current, Medium.Bytes log, LoggedObject logged)
      throws IOException, PsaException {
    byte[] sealed = ObjectSealer.readSealed(log, logged);
    Secrets.wipe(current.open(sealed, logged));
    return new Content(logged, sealed);
  }

  private @Nullable Slot slot(ObjectName name) {
    WeakReference<Slot> reference = slots.get(name);
    return reference == null ? null : reference.get();
  }

  /** Returns whether a commit to these objects changes an answer from here. */
  public synchronized boolean isChangedBy(Set<ObjectName> names) {
    return names.contains(LifecycleRules.NAME) || names.stream().anyMatch(slots::containsKey);
  }

  /** Answers nothing more until it has followed a ledger again. */
  public void suspend() {
    ledger = null;
  }

  public synchronized void close() {
    ledger = null;
    slots.clear();
    kept.clear();
    outdated.clear();
    sealer.wipe();
  }

  /** Runs work that opens nothing on the index, or returns null if there is none. */
  public <T> @Nullable T glance(Work<View, T> work) throws PsaException {
    Ledger current = ledger;
    if (current == null) {
      return null;
    }
    synchronized (current.index()) {
      return run(work, new View(current, MemoryMedium.bytesOf(new byte[0])));
    }
  }

  /**
   * Runs work on the loaded objects, or returns null if it needs another.
   *
   * @param trustsAbsence false if another node may have just made an object, and told the caller so
   */
  public synchronized <T> @Nullable T recall(Work<View, T> work, boolean trustsAbsence)
      throws PsaException {
    Ledger current = ledger;
    return current == null ? null : run(work, new Recalled(current, trustsAbsence));
  }

  private static <T> @Nullable T run(Work<View, T> work, View view) throws PsaException {
    try {
      return work.run(view);
    } catch (Miss | IOException e) {
      return null;
    }
  }

  private final class Recalled extends View {
    private final boolean trustsAbsence;

    Recalled(Ledger ledger, boolean trustsAbsence) {
      super(ledger, MemoryMedium.bytesOf(new byte[0]));
      this.trustsAbsence = trustsAbsence;
    }

    @Override
    public Lifecycle lifecycle() {
      return lifecycle;
    }

    @Override
    public Slot keepLoaded(ObjectName name) {
      Slot slot = slot(name);
      if (slot == null) {
        throw new Miss();
      }
      keep(slot);
      return slot;
    }

    @Override
    protected @Nullable LoggedObject find(ObjectName name) {
      LoggedObject logged = keepLoaded(name).content.logged();
      if (logged == null && !trustsAbsence) {
        throw new Miss();
      }
      return logged;
    }

    @Override
    protected byte[] open(LoggedObject logged) {
      byte[] data =
          sealer.openData(
              keepLoaded(requireNonNull(logged.info()).name()).content.sealed(), logged);
      if (data == null) {
        throw new Miss();
      }
      return data;
    }
  }

  private void keep(Slot slot) {
    if (kept.get(slot) == null) {
      int weight = SLOT_OVERHEAD + slot.content.sealed().length;
      kept.put(slot, weight);
      keptBytes += weight;
      for (Iterator<Integer> oldest = kept.values().iterator();
          keptBytes > KEPT_BYTES;
          oldest.remove()) {
        keptBytes -= oldest.next();
      }
    }
  }

  /** Returns a view of the medium that can load objects into here. */
  public View over(Ledger current, Medium.Bytes log) {
    return new View(current, log) {
      /** An object is loaded just after it has been opened, and need not be read twice. */
      private Content last = Content.ABSENT;

      @Override
      protected byte[] open(LoggedObject logged) throws IOException, PsaException {
        byte[] sealed = ObjectSealer.readSealed(log(), logged);
        byte[] data = current.open(sealed, logged);
        last = new Content(logged, sealed);
        return data;
      }

      @Override
      public Object keepLoaded(ObjectName name) throws PsaException {
        LoggedObject logged = find(name);
        try {
          return load(
              name,
              logged == null
                  ? Content.ABSENT
                  : last.is(logged) ? last : read(current, log(), logged));
        } catch (IOException e) {
          throw current.storeName().failure(e);
        }
      }
    };
  }

  private synchronized Slot load(ObjectName name, Content content) {
    Slot slot = slot(name);
    if (slot == null) {
      slot = new Slot(name);
      slots.remove(name);
      slots.put(slot.name, new WeakReference<>(slot));
    }
    slot.content = content;
    keep(slot);
    return slot;
  }
}
