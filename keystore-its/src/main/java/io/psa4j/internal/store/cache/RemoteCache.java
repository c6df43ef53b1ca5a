package io.psa4j.internal.store.cache;

import io.psa4j.PsaException;
import io.psa4j.internal.medium.MemoryMedium;
import io.psa4j.internal.store.format.LoggedObject;
import io.psa4j.internal.store.format.ObjectSealer;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.store.transaction.Work;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a store behind a network answers without a round trip: its index as last checked, and the
 * sealed form of the objects that have been recalled. Thread-safe, and never waits for the network.
 */
public final class RemoteCache {
  private static final Duration MIN_GRACE = Duration.ofSeconds(1);

  /** The work needs the medium after all. */
  private static final class Miss extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Miss() {
      super(null, null, false, false);
    }
  }

  private final Lease grace;

  /** The store's own master keyer may be in use by a thread that waits for the network. */
  private final ObjectSealer sealer;

  private final Map<Long, byte[]> sealedByVersion = new ConcurrentHashMap<>();
  private volatile @Nullable Ledger ledger;

  private volatile boolean cutOff;

  public RemoteCache(Ledger ledger, Duration grace) {
    this.grace = new Lease(grace.compareTo(MIN_GRACE) > 0 ? grace : MIN_GRACE);
    this.sealer = ledger.sealer().copy();
  }

  public @Nullable Ledger ledger() {
    return ledger;
  }

  public boolean isUsable() {
    return grace.isValid();
  }

  /** Returns whether the last attempt to reach the medium or the anchor failed. */
  public boolean isCutOff() {
    return cutOff;
  }

  /** Notes that a ledger was found to be the latest. */
  public void vouch(Ledger current, long when) {
    if (current != ledger) {
      sealedByVersion
          .keySet()
          .retainAll(
              current.index().live().stream()
                  .map(LoggedObject::version)
                  .filter(sealedByVersion::containsKey)
                  .collect(Collectors.toSet()));
      current.index().onRetire(logged -> sealedByVersion.remove(logged.version()));
    }
    ledger = current;
    grace.renew(when);
    cutOff = false;
  }

  /** An outage leaves what is known. A refusal leaves nothing. */
  public void failed(PsaException e) {
    cutOff = true;
    if (e.fault().isPresent()) {
      clear();
    }
  }

  private void clear() {
    grace.end();
    ledger = null;
    sealedByVersion.clear();
  }

  public synchronized void close() {
    clear();
    sealer.wipe();
  }

  /** Runs work on what is here, or returns null if it needs more or asks for what is absent. */
  public synchronized <T> @Nullable T recall(Work<View, T> work) throws PsaException {
    Ledger current = ledger;
    if (current == null) {
      return null;
    }
    try {
      synchronized (current.index()) {
        return work.run(new Recalled(current));
      }
    } catch (Miss | IOException e) {
      return null;
    }
  }

  private final class Recalled extends View {
    Recalled(Ledger ledger) {
      super(ledger, MemoryMedium.bytesOf(new byte[0]));
    }

    /** Another node may have just made it, and told the caller so. */
    @Override
    public LoggedObject logged(ObjectName name) throws PsaException {
      LoggedObject logged = super.logged(name);
      if (logged == null) {
        throw new Miss();
      }
      return logged;
    }

    @Override
    public byte[] open(LoggedObject logged) {
      byte[] sealed = sealedByVersion.get(logged.version());
      byte[] data = sealed == null ? null : sealer.openData(sealed, logged);
      if (data == null) {
        throw new Miss();
      }
      return data;
    }
  }

  /** Returns a view of the medium that leaves here what it reads. */
  public View keeping(Ledger current, Medium.Bytes log) {
    return new View(current, log) {
      @Override
      public byte[] open(LoggedObject logged) throws IOException, PsaException {
        byte[] sealed = ObjectSealer.readSealed(log(), logged);
        byte[] data = current.open(sealed, logged);
        sealedByVersion.put(logged.version(), sealed);
        return data;
      }
    };
  }
}
