package io.psa4j.internal.store.format;

import io.psa4j.PsaException;
import io.psa4j.internal.root.RandomKeyRoot;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/** A master key together with its wrapped form: all that it takes to write a whole store. */
public final class MasterKey {
  private final ObjectSealer sealer;
  private final byte[] root;

  public MasterKey(ObjectSealer sealer, byte[] root) {
    this.sealer = sealer;
    this.root = root;
  }

  public ObjectSealer sealer() {
    return sealer;
  }

  /** Makes a new master key for the store, wrapped by the root key. */
  public static MasterKey create(UUID store, RootKey rootKey) throws PsaException {
    ObjectSealer sealer = new ObjectSealer(store, Secrets.random(JdkCrypto.KEY_LENGTH));
    return new MasterKey(sealer, sealer.wrap(rootKey));
  }

  public MasterKey copy() {
    return new MasterKey(sealer.copy(), root);
  }

  /** Returns the head of this store before its first commit. */
  public Anchor.Head origin() {
    return sealer.origin();
  }

  /** Writes a whole store as the one commit that follows {@code parent}, and returns its head. */
  public Anchor.Head write(
      OutputStream out, StoreKind kind, Anchor.Head parent, List<LazyObject> objects)
      throws IOException, PsaException {
    out.write(Preamble.encode(kind, sealer.store()));
    return new CommitWriter(kind, sealer)
        .write(out, parent.generation() + 1, parent.digest(), root, List.of(), objects);
  }

  /** The bytes at the start of an image that {@link #isOf} needs. */
  public int startLength() {
    return Preamble.LENGTH + CommitHeader.LENGTH + root.length;
  }

  /** Returns whether an image that starts so was written with this key. */
  public boolean isOf(byte[] start) {
    return start.length >= startLength()
        && Arrays.equals(start, startLength() - root.length, startLength(), root, 0, root.length);
  }

  /** Returns a root key that opens what this key has written, and nothing else. */
  public RootKey asRootKey() {
    return sparing(new RandomKeyRoot(Secrets.random(JdkCrypto.KEY_LENGTH)));
  }

  /** Returns the root key that made this key as one that is not asked about it again. */
  public RootKey sparing(RootKey itsRootKey) {
    return sealer.knowing(root, itsRootKey);
  }
}
