package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.internal.platform.Encoding;
import io.psa4j.internal.platform.MemoryMedium;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A whole store in one commit, unlocked and checked: a key store file or a backup. */
public final class Image {
  private final Subject subject;
  private final Medium.Bytes bytes;
  private final CommitHeader header;
  private final Ledger ledger;

  private Image(Subject subject, Medium.Bytes bytes, CommitHeader header, Ledger ledger) {
    this.subject = subject;
    this.bytes = bytes;
    this.header = header;
    this.ledger = ledger;
  }

  /** Reads an image into memory, with the checks that need no key. */
  public static byte[] read(Subject subject, InputStream in, int maxLength)
      throws IOException, PsaException {
    byte[] start = in.readNBytes(Preamble.LENGTH + CommitHeader.LENGTH);
    long length = declared(subject, MemoryMedium.bytesOf(start)).commitLength() + Preamble.LENGTH;
    if (length > maxLength) {
      throw subject.damaged("it claims to be larger than psa4j ever writes");
    }
    // readNBytes allocates as the bytes arrive, so a false length costs nothing.
    byte[] rest = in.readNBytes((int) length - start.length + 1);
    byte[] image = ByteBuffer.allocate(start.length + rest.length).put(start).put(rest).array();
    checkLength(subject, MemoryMedium.bytesOf(image));
    return image;
  }

  public static Image open(Subject subject, Medium.Bytes bytes, RootKey root)
      throws IOException, PsaException {
    CommitHeader header = checkLength(subject, bytes);
    Ledger ledger = Ledger.unlock(subject, bytes, root, null);
    ledger.checkWhole();
    return new Image(subject, bytes, header, ledger);
  }

  private static CommitHeader checkLength(Subject subject, Medium.Bytes bytes)
      throws IOException, PsaException {
    CommitHeader header = declared(subject, bytes);
    long excess = bytes.size() - Preamble.LENGTH - header.commitLength();
    if (excess != 0) {
      throw excess < 0 ? subject.truncated() : subject.damaged("other bytes follow its end");
    }
    return header;
  }

  private static CommitHeader declared(Subject subject, Medium.Bytes bytes)
      throws IOException, PsaException {
    Preamble.read(subject, bytes);
    if (bytes.size() < Preamble.LENGTH + CommitHeader.LENGTH) {
      throw subject.truncated();
    }
    CommitHeader header = CommitHeader.read(bytes, Preamble.LENGTH, bytes.size());
    if (header == null) {
      throw subject.damaged("its header fails its checksum");
    }
    return header;
  }

  /**
   * Returns the head that some bytes claim, with no key to check it; null unless they are whole.
   */
  public static Anchor.@Nullable Head statedHead(Kind kind, byte[] image) {
    Subject subject = new Subject(kind, "");
    try {
      return new Anchor.Head(
          Preamble.decode(subject, image),
          checkLength(subject, MemoryMedium.bytesOf(image)).generation(),
          HexFormat.of().formatHex(image, image.length - Encoding.DIGEST_LENGTH, image.length));
    } catch (IOException | PsaException e) {
      return null;
    }
  }

  /** Returns an object's data, or null if there is none. */
  public byte @Nullable [] get(ObjectName name) throws PsaException {
    return new View(ledger, bytes).get(name);
  }

  public Anchor.Head head() {
    return ledger.head();
  }

  /** Refuses an image that is neither the anchored one nor a later one. */
  public void requireCurrent(Anchor.Head anchored) throws PsaException {
    if (!head().equals(anchored) && !ledger.follows(header, anchored)) {
      throw subject.rolledBack(head(), anchored);
    }
  }

  /** Returns the image's own seal, for use apart from the image. */
  public Seal seal() {
    return ledger.seal().copy();
  }

  public List<Item> items() {
    return ledger.items(bytes);
  }

  /** Turns the image into a store that changes in memory only. The image is used up. */
  public SealedStore toWorkingCopy(Retention retention) throws IOException {
    byte[] copy = bytes.read(0, Math.toIntExact(bytes.size()));
    return SealedStore.on(Site.inMemory(copy, head(), retention), ledger);
  }
}
