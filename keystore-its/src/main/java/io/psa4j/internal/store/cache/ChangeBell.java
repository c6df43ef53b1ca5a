package io.psa4j.internal.store.cache;

import io.psa4j.internal.store.object.ObjectName;
import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Tells the instances of a store in one JVM that another has committed, so that they need not wait
 * for their next look at the medium.
 */
public final class ChangeBell {
  /** Each key is its own bell's id, so an entry lasts as long as the bell. */
  private static final Map<UUID, WeakReference<ChangeBell>> BELLS = new WeakHashMap<>();

  /** An instance that has objects loaded. */
  public interface Listener {
    void changed(Set<ObjectName> names);
  }

  private final Set<Listener> listeners = Collections.newSetFromMap(new WeakHashMap<>());
  private final UUID store;
  private final AtomicLong rings = new AtomicLong();

  private ChangeBell(UUID store) {
    this.store = new UUID(store.getMostSignificantBits(), store.getLeastSignificantBits());
  }

  public static synchronized ChangeBell of(UUID store) {
    WeakReference<ChangeBell> known = BELLS.get(store);
    ChangeBell bell = known == null ? null : known.get();
    if (bell == null) {
      bell = new ChangeBell(store);
      BELLS.remove(store);
      BELLS.put(bell.store, new WeakReference<>(bell));
    }
    return bell;
  }

  /** Returns the number of this ring. */
  public long ring() {
    return rings.incrementAndGet();
  }

  public long rings() {
    return rings.get();
  }

  /** Adds a listener, for as long as someone else holds it. */
  public synchronized void listen(Listener listener) {
    listeners.add(listener);
  }

  /** Tells the others what one instance has changed. */
  public void tell(Listener source, Set<ObjectName> names) {
    List<Listener> all;
    synchronized (this) {
      all = List.copyOf(listeners);
    }
    all.stream().filter(each -> !each.equals(source)).forEach(each -> each.changed(names));
  }
}
