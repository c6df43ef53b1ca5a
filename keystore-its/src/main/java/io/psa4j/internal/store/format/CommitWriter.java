package io.psa4j.internal.store.format;

import io.psa4j.PsaException;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import javax.crypto.Mac;

/** Writes commits. {@link CommitReader} is its mirror. */
public record CommitWriter(StoreKind kind, ObjectSealer sealer) {
  public static final byte[] NO_ROOT = {};

  /** Writes the objects of a commit, and feeds them to its digest. */
  public interface Objects {
    void write(OutputStream out, Mac digest) throws IOException, PsaException;
  }

  /** Writes one commit, in constant memory but for the largest object, and returns its head. */
  public Anchor.Head write(
      OutputStream out,
      long generation,
      String parent,
      byte[] root,
      Collection<LoggedObject> retired,
      List<LazyObject> objects)
      throws IOException, PsaException {
    long length = objects.stream().mapToLong(i -> ObjectSealer.sealedLength(i.info())).sum();
    return write(
        out, generation, parent, root, retired, length, (to, digest) -> seal(objects, to, digest));
  }

  private void seal(List<LazyObject> objects, OutputStream out, Mac digest)
      throws IOException, PsaException {
    for (LazyObject object : objects) {
      byte[] data = object.loader().load();
      try {
        sealer.seal(object.info(), data, out, digest);
      } finally {
        Secrets.wipe(data);
      }
    }
  }

  public Anchor.Head write(
      OutputStream out,
      long generation,
      String parent,
      byte[] root,
      Collection<LoggedObject> retired,
      long objectsLength,
      Objects objects)
      throws IOException, PsaException {
    Mac digest = sealer.startCommit(kind);
    CommitHeader header =
        new CommitHeader(generation, parent, root.length, retired.size(), objectsLength);
    put(header.encode(), out, digest);
    if (root.length > 0) {
      // The digest covers the record through its hash, so that a password change can erase it.
      out.write(root);
      put(JdkCrypto.sha256(root), out, digest);
    }
    ByteBuffer ordinals = ByteBuffer.allocate(4 * retired.size());
    retired.forEach(logged -> ordinals.putInt(logged.ordinal()));
    put(ordinals.array(), out, digest);
    objects.write(out, digest);
    byte[] result = digest.doFinal();
    out.write(result);
    return new Anchor.Head(sealer.store(), generation, HexFormat.of().formatHex(result));
  }

  private static void put(byte[] bytes, OutputStream out, Mac digest) throws IOException {
    out.write(bytes);
    digest.update(bytes);
  }
}
