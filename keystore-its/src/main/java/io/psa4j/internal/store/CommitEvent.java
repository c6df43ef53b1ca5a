package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.spi.Medium;
import java.io.IOException;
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

  /** Runs a commit, and records it if it succeeds. */
  static Ledger around(Ledger before, Medium.Action<Ledger> commit, Medium.Log log)
      throws IOException, PsaException {
    CommitEvent event = new CommitEvent();
    long start = before.end();
    event.begin();
    Ledger after = commit.run(log);
    event.store = after.storeName().toString();
    event.generation = after.head().generation();
    event.length = after.end() - start;
    event.commit();
    return after;
  }
}
