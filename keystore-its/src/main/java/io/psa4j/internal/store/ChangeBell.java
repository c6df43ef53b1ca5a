package io.psa4j.internal.store;

import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * Tells the instances of a store in one JVM that another has committed, so that they need not wait
 * for their next look at the medium. It is only a hint: unrelated stores may share a bell.
 */
final class ChangeBell {
  private static final List<ChangeBell> BELLS = Stream.generate(ChangeBell::new).limit(64).toList();

  private final AtomicLong rings = new AtomicLong();

  private ChangeBell() {}

  static ChangeBell of(UUID store) {
    return BELLS.get(Math.floorMod(store.hashCode(), BELLS.size()));
  }

  void ring() {
    rings.incrementAndGet();
  }

  long rings() {
    return rings.get();
  }
}
