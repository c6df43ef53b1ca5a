package io.psa4j.internal.file;

import io.psa4j.PsaException;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.spi.Anchor;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** A file's working copy at one moment: its head, and the sorted versions of users' objects. */
record Snapshot(Anchor.Head head, LongBuffer versions) {
  static Snapshot of(View view) throws PsaException {
    LongStream.Builder versions = LongStream.builder();
    for (Space space : Space.values()) {
      for (ObjectName name : space.isCounted() ? view.names(space) : List.<ObjectName>of()) {
        versions.add(view.version(name));
      }
    }
    return new Snapshot(view.head(), LongBuffer.wrap(versions.build().sorted().toArray()));
  }

  boolean holds(Snapshot earlier) {
    return Arrays.stream(earlier.versions.array())
        .allMatch(version -> Arrays.binarySearch(versions.array(), version) >= 0);
  }
}
