package io.psa4j.internal.store.log;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.store.format.CommitWriter;
import io.psa4j.internal.store.format.LoggedObject;
import io.psa4j.internal.store.format.ObjectSealer;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** Some objects of a log, to be written as a log of one commit. Closing it wipes its master key. */
public final class Extract implements AutoCloseable {
  private final StoreName source;
  private final ObjectSealer sealer;
  private final byte[] root;
  private final List<LoggedObject> objects;

  Extract(StoreName source, ObjectSealer sealer, byte[] root, List<LoggedObject> objects) {
    this.source = source;
    this.sealer = sealer;
    this.root = root;
    this.objects = objects;
  }

  /** Writes the root record and the objects, each checked and unchanged, and returns the head. */
  public Anchor.Head write(Medium.Bytes log, StoreKind kind, Anchor.Head parent, OutputStream out)
      throws IOException, PsaException {
    out.write(Preamble.encode(kind, sealer.store()));
    return new CommitWriter(kind, sealer)
        .write(
            out,
            parent.generation() + 1,
            parent.digest(),
            root,
            List.of(),
            objects.stream()
                .mapToLong(logged -> ObjectSealer.sealedLength(requireNonNull(logged.info())))
                .sum(),
            (to, digest) -> {
              for (LoggedObject logged : objects) {
                byte[] sealed = ObjectSealer.readSealed(log, logged);
                byte[] data = sealer.openData(sealed, logged);
                if (data == null) {
                  throw source.damaged("an object fails its check");
                }
                try {
                  sealer.reseal(requireNonNull(logged.info()), sealed, data, to, digest);
                } finally {
                  Secrets.wipe(data);
                }
              }
            });
  }

  @Override
  public void close() {
    sealer.wipe();
  }
}
