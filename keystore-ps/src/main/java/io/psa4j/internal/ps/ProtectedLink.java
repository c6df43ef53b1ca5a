package io.psa4j.internal.ps;

import io.psa4j.PsaException;
import io.psa4j.internal.root.RandomKeyRoot;
import io.psa4j.internal.store.Spare;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What the live store knows of Protected Storage: which log it is, and its root key. */
final class ProtectedLink {
  static final ObjectName NAME = Spare.LINK;

  /** The replay value: the head of the log. It changes with every commit, so it is kept apart. */
  static final ObjectName HEAD = ObjectName.of(Space.SYSTEM, ObjectName.NO_OWNER, "protected head");

  final UUID id;
  private final byte[] key;

  ProtectedLink(byte[] encoded) {
    ByteBuffer in = ByteBuffer.wrap(encoded);
    this.id = Encoding.uuid(in);
    this.key = Encoding.take(in, JdkCrypto.KEY_LENGTH);
  }

  static ProtectedLink random() {
    return new ProtectedLink(Secrets.random(16 + JdkCrypto.KEY_LENGTH));
  }

  static @Nullable ProtectedLink in(View live) throws PsaException {
    byte[] encoded = live.get(NAME);
    return encoded == null ? null : new ProtectedLink(encoded);
  }

  /** Returns whether the live store has this link, where null stands for having none. */
  static boolean isCurrent(@Nullable ProtectedLink link, View live) throws PsaException {
    ProtectedLink current = in(live);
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
  Medium medium(StoreWiring wiring) throws PsaException {
    return wiring.protectedMedia().named(id.toString());
  }

  StoreOpener opener(StoreWiring wiring, Anchor anchor) throws PsaException {
    return new StoreOpener(StoreKind.PROTECTED, medium(wiring), anchor, wiring.settings().quota());
  }
}
