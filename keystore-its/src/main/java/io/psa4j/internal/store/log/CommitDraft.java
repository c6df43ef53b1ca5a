package io.psa4j.internal.store.log;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.store.format.CommitWriter;
import io.psa4j.internal.store.format.LoggedObject;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A commit that is ready to be sealed.
 *
 * @param position where the log ends
 * @param erasures what it makes obsolete
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared, and its bytes are only read.
public record CommitDraft(
    Anchor.Head parent,
    long position,
    byte[] root,
    List<LoggedObject> retired,
    List<LazyObject> objects,
    List<Medium.Range> erasures) {
  /**
   * Appends it, and returns its head. Where that is not atomic, erasing is left to the ledger that
   * replays it.
   */
  public Anchor.Head appendTo(Medium.Log log, CommitWriter writer)
      throws IOException, PsaException {
    AtomicReference<Anchor.Head> head = new AtomicReference<>(parent);
    Medium.Content content =
        out ->
            head.set(
                writer.write(
                    out, parent.generation() + 1, parent.digest(), root, retired, objects));
    if (log.isAtomic()) {
      log.appendAndErase(position, content, erasures);
    } else {
      log.append(position, content);
    }
    return requireNonNull(head.get());
  }
}
