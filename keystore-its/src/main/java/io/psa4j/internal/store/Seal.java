package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.platform.RandomKeyRoot;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/** A master key together with its wrapped form: all that it takes to write a whole store. */
public final class Seal {
  final ObjectSealer sealer;
  private final byte[] root;

  Seal(ObjectSealer sealer, byte[] root) {
    this.sealer = sealer;
    this.root = root;
  }

  /** Makes a new master key for the store, wrapped by the root key. */
  public static Seal create(UUID store, RootKey rootKey) throws PsaException {
    ObjectSealer sealer = new ObjectSealer(store, Primitives.random(Primitives.KEY_LENGTH));
    return new Seal(sealer, sealer.wrap(rootKey));
  }

  Seal copy() {
    return new Seal(sealer.copy(), root);
  }

  /** Returns the head of this store before its first commit. */
  public Anchor.Head origin() {
    return sealer.origin();
  }

  /** Writes a whole store as the one commit that follows {@code parent}, and returns its head. */
  public Anchor.Head write(OutputStream out, Kind kind, Anchor.Head parent, List<Item> items)
      throws IOException, PsaException {
    out.write(Preamble.encode(kind, sealer.store()));
    return new CommitWriter(kind, sealer)
        .write(out, parent.generation() + 1, parent.digest(), root, List.of(), items);
  }

  /** The bytes at the start of an image that {@link #isOf} needs. */
  public int startLength() {
    return Preamble.LENGTH + CommitHeader.LENGTH + root.length;
  }

  /** Returns whether an image that starts so was written with this seal. */
  public boolean isOf(byte[] start) {
    return start.length >= startLength()
        && Arrays.equals(start, startLength() - root.length, startLength(), root, 0, root.length);
  }

  /** Returns a root key that opens what this seal has written, and nothing else. */
  public RootKey asRootKey() {
    return sparing(new RandomKeyRoot(Primitives.random(Primitives.KEY_LENGTH)));
  }

  /** Returns the root key that made this seal as one that is not asked about it again. */
  public RootKey sparing(RootKey itsRootKey) {
    return sealer.knowing(root, itsRootKey);
  }
}
