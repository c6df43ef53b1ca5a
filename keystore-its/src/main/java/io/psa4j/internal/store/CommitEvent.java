package io.psa4j.internal.store;

import io.psa4j.internal.store.format.StoreName;
import jdk.jfr.Category;
import jdk.jfr.DataAmount;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import org.jspecify.annotations.Nullable;

/** Flight Recorder's event for a commit. Use it only while {@code Flight.isOn}. */
@Name("io.psa4j.Commit")
@Label("Commit")
@Description("A change to a store, from its append until its anchor has advanced")
@Category("psa4j")
final class CommitEvent extends Event {
  @Label("Store")
  @Nullable String store;

  @Label("Generation")
  long generation;

  @Label("Length")
  @DataAmount
  long length;

  void finish(StoreName name, long newGeneration, long bytes) {
    store = name.toString();
    generation = newGeneration;
    length = bytes;
    commit();
  }
}
