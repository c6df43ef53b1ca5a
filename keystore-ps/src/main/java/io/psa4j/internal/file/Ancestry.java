package io.psa4j.internal.file;

import io.psa4j.PsaException;
import io.psa4j.internal.store.Image;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.support.Encoding;
import io.psa4j.spi.Anchor;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * The latest versions from which a key store file descends. The file carries them, so that an
 * anchor can tell its own file, saved several times elsewhere, from a copy that went its own way.
 */
final class Ancestry {
  static final Ancestry NONE = new Ancestry(new TreeMap<>());

  private static final ObjectName NAME =
      ObjectName.of(Space.SYSTEM, ObjectName.NO_OWNER, "ancestry");
  private static final int KEPT = 256;

  /** The start of each digest, by generation. The first release leaves gaps. */
  private final NavigableMap<Long, Long> digests;

  private Ancestry(NavigableMap<Long, Long> digests) {
    this.digests = digests;
  }

  static Ancestry of(Image image) throws PsaException {
    byte[] data = image.get(NAME);
    ByteBuffer in = ByteBuffer.wrap(data == null ? new byte[0] : data);
    // The first release carries it over to the new id of an older copy that it accepts.
    if (data == null || !Encoding.uuid(in).equals(image.head().store())) {
      return NONE;
    }
    NavigableMap<Long, Long> digests = new TreeMap<>();
    while (in.hasRemaining()) {
      digests.put(in.getLong(), in.getLong());
    }
    return new Ancestry(digests);
  }

  Ancestry with(Anchor.Head parent) {
    NavigableMap<Long, Long> more = new TreeMap<>(digests);
    more.put(parent.generation(), start(parent));
    if (more.size() > KEPT) {
      more.pollFirstEntry();
    }
    return new Ancestry(more);
  }

  /** Returns whether the file passed through that generation, and was another version then. */
  boolean excludes(Anchor.Head head) {
    Long own = digests.get(head.generation());
    return own != null && own != start(head);
  }

  private static long start(Anchor.Head head) {
    return HexFormat.fromHexDigitsToLong(head.digest(), 0, 2 * Long.BYTES);
  }

  /** Returns users' objects together with this one, as a file with the given id holds them. */
  List<LazyObject> around(List<LazyObject> objects, UUID id) {
    Stream<LazyObject> own =
        objects.stream().filter(object -> object.info().name().space().isCounted());
    if (digests.isEmpty()) {
      return own.toList();
    }
    ByteBuffer out =
        ByteBuffer.allocate(16 + 2 * Long.BYTES * digests.size()).put(Encoding.uuid(id));
    digests.forEach((generation, digest) -> out.putLong(generation).putLong(digest));
    return Stream.concat(own, Stream.of(LazyObject.of(NAME, 0, out.array()))).toList();
  }
}
