package io.psa4j.internal.store;

import static java.util.Objects.requireNonNull;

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
final class Index {
  private final Map<Space, Map<ObjectName, Slot>> spaces = new EnumMap<>(Space.class);

  /** By ordinal; null once retired. */
  private final List<@Nullable Slot> slots = new ArrayList<>();

  /** How many objects of {@link Space#RETIRED} expire at each time. */
  private final NavigableMap<Instant, Integer> expiries = new TreeMap<>();

  private Consumer<Slot> onRetire = slot -> {};
  private int unreadable;
  private long liveBytes;
  private long charged;
  private int userObjects;

  Index() {
    for (Space space : Space.values()) {
      spaces.put(space, new LinkedHashMap<>());
    }
  }

  /** Returns the objects of a space, oldest first. */
  Map<ObjectName, Slot> space(Space space) {
    return requireNonNull(spaces.get(space));
  }

  @Nullable Slot find(ObjectName name) {
    return space(name.space()).get(name);
  }

  /** Frees the memory of an index that is about to be rebuilt. */
  void clear() {
    slots.clear();
    spaces.values().forEach(Map::clear);
  }

  /** Returns the live objects in the order of the log. */
  List<Slot> live() {
    return slots.stream().filter(Objects::nonNull).toList();
  }

  void onRetire(Consumer<Slot> listener) {
    onRetire = listener;
  }

  int nextOrdinal() {
    return slots.size();
  }

  void add(Slot slot) {
    slots.add(slot);
    ObjectInfo info = slot.info();
    if (info != null) {
      space(info.name().space()).put(info.name(), slot);
    }
    count(info, 1);
  }

  /** Drops an object and returns it, or returns null if the ordinal names no live one. */
  @Nullable Slot retire(int ordinal) {
    Slot slot = ordinal >= 0 && ordinal < slots.size() ? slots.set(ordinal, null) : null;
    if (slot != null) {
      ObjectInfo info = slot.info();
      if (info != null) {
        space(info.name().space()).remove(info.name());
      }
      count(info, -1);
      onRetire.accept(slot);
    }
    return slot;
  }

  private void count(@Nullable ObjectInfo info, int sign) {
    if (info == null) {
      unreadable += sign;
    } else {
      liveBytes += (long) sign * ObjectSealer.sealedLength(info);
      charged += sign * info.charge();
      userObjects += info.name().space().isCounted() ? sign : 0;
      if (info.name().space() == Space.RETIRED) {
        expiries.merge(Expiry.of(info), sign, (a, b) -> a + b == 0 ? null : a + b);
      }
    }
  }

  /** Returns whether a retired entry expires at or before a time. */
  boolean expiresBy(Instant time) {
    return expiries.floorKey(time) != null;
  }

  /** Returns whether an object's label does not open although no commit removed the object. */
  boolean hasUnreadable() {
    return unreadable > 0;
  }

  long liveBytes() {
    return liveBytes;
  }

  long charged() {
    return charged;
  }

  int userObjects() {
    return userObjects;
  }
}
