package io.psa4j.internal.ps;

import io.psa4j.PsaException;
import io.psa4j.internal.platform.Encoding;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.platform.RandomKeyRoot;
import io.psa4j.internal.store.Kind;
import io.psa4j.internal.store.ObjectName;
import io.psa4j.internal.store.Platform;
import io.psa4j.internal.store.Site;
import io.psa4j.internal.store.Space;
import io.psa4j.internal.store.Spare;
import io.psa4j.internal.store.View;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What the live store knows of Protected Storage: which log it is, and its root key. */
final class Link {
  static final ObjectName NAME = Spare.LINK;

  /** The replay value: the head of the log. It changes with every commit, so it is kept apart. */
  static final ObjectName HEAD = ObjectName.of(Space.SYSTEM, ObjectName.NO_OWNER, "protected head");

  final UUID id;
  private final byte[] key;

  Link(byte[] encoded) {
    ByteBuffer in = ByteBuffer.wrap(encoded);
    this.id = Encoding.uuid(in);
    this.key = Encoding.take(in, Primitives.KEY_LENGTH);
  }

  static Link random() {
    return new Link(Primitives.random(16 + Primitives.KEY_LENGTH));
  }

  static @Nullable Link in(View live) throws PsaException {
    byte[] encoded = live.get(NAME);
    return encoded == null ? null : new Link(encoded);
  }

  /** Returns whether the live store has this link, where null stands for having none. */
  static boolean isCurrent(@Nullable Link link, View live) throws PsaException {
    Link current = in(live);
    return link == null ? current == null : current != null && link.id.equals(current.id);
  }

  static boolean owns(ObjectName name) {
    return name.equals(NAME) || name.equals(HEAD);
  }

  byte[] encode() {
    return ByteBuffer.allocate(16 + key.length).put(Encoding.uuid(id)).put(key).array();
  }

  RootKey root() {
    return new RandomKeyRoot(key);
  }

  /** A new link names a new file, so that a restore can write it while the old one still counts. */
  Medium medium(Platform platform) {
    return platform.protectedMedia().apply(id.toString());
  }

  Site site(Platform platform, Anchor anchor) {
    return new Site(Kind.PROTECTED, medium(platform), anchor, platform.settings().quota());
  }
}
