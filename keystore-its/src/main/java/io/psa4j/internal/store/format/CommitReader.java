package io.psa4j.internal.store.format;

import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.support.Encoding;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import javax.crypto.Mac;
import org.jspecify.annotations.Nullable;

/** Reads and authenticates the commits of a log, in order. */
public final class CommitReader {
  private static final int BUFFER = 1 << 16;

  /**
   * A genuine commit.
   *
   * @param root its root record; null if it has none, or one that is erased or damaged
   */
  public record Commit(
      CommitHeader header,
      long position,
      Anchor.Head head,
      @Nullable RootRecord root,
      List<Integer> retired,
      List<LoggedObject> objects) {
    /** Returns whether the parts that its digest leaves out, so that they can be erased, hold. */
    public boolean isWhole() {
      return (root != null || header.rootLength() == 0)
          && objects.stream().allMatch(logged -> logged.info() != null);
    }
  }

  private final StoreKind kind;
  private final ObjectSealer sealer;
  private final Medium.Bytes log;
  private final long size;
  private final ByteBuffer buffer;
  private long position;

  public CommitReader(
      StoreKind kind, ObjectSealer sealer, Medium.Bytes log, long start, long size) {
    this.kind = kind;
    this.sealer = sealer;
    this.log = log;
    this.size = size;
    this.position = start;
    this.buffer = ByteBuffer.allocate((int) Math.min(BUFFER, size - start)).limit(0);
  }

  /**
   * Returns the next commit, or null if the next bytes are not a genuine one. Nothing is allocated
   * on the word of a length that has not been checked against the file.
   */
  public @Nullable Commit next(int firstOrdinal) throws IOException {
    long start = position;
    if (size - start < CommitHeader.LENGTH) {
      return null;
    }
    Mac digest = sealer.startCommit(kind);
    CommitHeader header = CommitHeader.decode(take(CommitHeader.LENGTH, digest));
    if (header == null || header.commitLength() > size - start) {
      return null;
    }
    RootRecord root = null;
    if (header.rootLength() > 0) {
      root =
          RootRecord.of(position, take(header.rootLength()), take(Encoding.DIGEST_LENGTH, digest));
    }
    List<Integer> retired = new ArrayList<>();
    for (int i = 0; i < header.retired(); i++) {
      retired.add(ByteBuffer.wrap(take(4, digest)).getInt());
    }
    List<LoggedObject> objects = new ArrayList<>();
    for (long end = position + header.objectsLength(); position < end; ) {
      LoggedObject logged = nextObject(firstOrdinal + objects.size(), end, digest);
      if (logged == null) {
        return null;
      }
      objects.add(logged);
    }
    byte[] expected = digest.doFinal();
    if (!MessageDigest.isEqual(expected, take(Encoding.DIGEST_LENGTH))) {
      return null;
    }
    Anchor.Head head =
        new Anchor.Head(sealer.store(), header.generation(), HexFormat.of().formatHex(expected));
    return new Commit(header, start, head, root, retired, objects);
  }

  private @Nullable LoggedObject nextObject(int ordinal, long end, Mac digest) throws IOException {
    long start = position;
    if (end - start < ObjectSealer.HEAD_LENGTH) {
      return null;
    }
    byte[] bytes = take(ObjectSealer.HEAD_LENGTH);
    ObjectSealer.Head head = new ObjectSealer.Head(ByteBuffer.wrap(bytes));
    if (!head.isWithinLimits() || head.sealedLength() > end - start) {
      return null;
    }
    digest.update(bytes, ObjectSealer.SEED_LENGTH, bytes.length - ObjectSealer.SEED_LENGTH);
    ObjectInfo info = sealer.openLabel(head, take(head.labelLength(), digest));
    for (int left = head.dataLength(); left > 0; ) {
      ByteBuffer piece = piece(left);
      left -= piece.remaining();
      digest.update(piece);
    }
    return new LoggedObject(info, ordinal, start, head.version());
  }

  private byte[] take(int length, Mac digest) throws IOException {
    byte[] bytes = take(length);
    digest.update(bytes);
    return bytes;
  }

  private byte[] take(int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    while (bytes.hasRemaining()) {
      bytes.put(piece(bytes.remaining()));
    }
    return bytes.array();
  }

  /** Consumes the next bytes, at least one and at most {@code max}. */
  private ByteBuffer piece(int max) throws IOException {
    if (!buffer.hasRemaining()) {
      int length = (int) Math.min(buffer.capacity(), size - position);
      log.read(position, buffer.array(), 0, length);
      buffer.position(0).limit(length);
    }
    int length = Math.min(max, buffer.remaining());
    ByteBuffer piece = buffer.slice(buffer.position(), length);
    buffer.position(buffer.position() + length);
    position += length;
    return piece;
  }
}
