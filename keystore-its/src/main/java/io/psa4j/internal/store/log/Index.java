package io.psa4j.internal.store.log;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.store.format.LoggedObject;
import io.psa4j.internal.store.format.ObjectSealer;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The live objects of a log, as of the last commit applied. It holds no object's data. */
public final class Index {
  private final Map<Space, Map<ObjectName, LoggedObject>> spaces = new EnumMap<>(Space.class);

  /** By ordinal; null once retired. */
  private final List<@Nullable LoggedObject> objects = new ArrayList<>();

  /** How many objects of {@link Space#RETIRED} expire at each time. */
  private final NavigableMap<Instant, Integer> expiries = new TreeMap<>();

  private Consumer<ObjectName> onChange = name -> {};
  private int unreadable;
  private long liveBytes;
  private long charged;

  Index() {
    for (Space space : Space.values()) {
      spaces.put(space, new LinkedHashMap<>());
    }
  }

  /** Returns the objects of a space, oldest first. */
  public Map<ObjectName, LoggedObject> space(Space space) {
    return requireNonNull(spaces.get(space));
  }

  public @Nullable LoggedObject find(ObjectName name) {
    return space(name.space()).get(name);
  }

  /** Frees the memory of an index that is about to be rebuilt. */
  public void clear() {
    objects.clear();
    spaces.values().forEach(Map::clear);
  }

  /** Returns the live objects in the order of the log. */
  public List<LoggedObject> live() {
    return objects.stream().filter(Objects::nonNull).toList();
  }

  /** Tells a listener the name of each object that comes or goes. */
  public void onChange(Consumer<ObjectName> listener) {
    onChange = listener;
  }

  int nextOrdinal() {
    return objects.size();
  }

  void add(LoggedObject logged) {
    objects.add(logged);
    ObjectInfo info = logged.info();
    if (info != null) {
      space(info.name().space()).put(info.name(), logged);
    }
    count(info, 1);
  }

  /** Drops an object and returns it, or returns null if the ordinal names no live one. */
  @Nullable LoggedObject retire(int ordinal) {
    LoggedObject logged =
        ordinal >= 0 && ordinal < objects.size() ? objects.set(ordinal, null) : null;
    if (logged != null) {
      ObjectInfo info = logged.info();
      if (info != null) {
        space(info.name().space()).remove(info.name());
      }
      count(info, -1);
    }
    return logged;
  }

  private void count(@Nullable ObjectInfo info, int sign) {
    if (info == null) {
      unreadable += sign;
    } else {
      onChange.accept(info.name());
      liveBytes += (long) sign * ObjectSealer.sealedLength(info);
      charged += sign * charge(info);

      if (info.name().space() == Space.RETIRED) {
        expiries.merge(info.expires(), sign, (a, b) -> a + b == 0 ? null : a + b);
      }
    }
  }

  /** Returns what an object counts against a quota. */
  public static long charge(ObjectInfo info) {
    return info.name().space().isCounted()
        ? ObjectSealer.sealedLength(info) + info.capacity() - info.size()
        : 0;
  }

  /** Returns whether a retired entry expires at or before a time. */
  public boolean expiresBy(Instant time) {
    return expiries.floorKey(time) != null;
  }

  /** Returns whether an object's label does not open although no commit removed the object. */
  boolean hasUnreadable() {
    return unreadable > 0;
  }

  public long liveBytes() {
    return liveBytes;
  }

  public long charged() {
    return charged;
  }
}
