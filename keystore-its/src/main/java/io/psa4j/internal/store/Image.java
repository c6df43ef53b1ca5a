package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.internal.medium.MemoryMedium;
import io.psa4j.internal.store.format.CommitHeader;
import io.psa4j.internal.store.format.MasterKey;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.retention.Retention;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.support.Encoding;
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
  private final StoreName storeName;
  private final Medium.Bytes bytes;
  private final CommitHeader header;
  private final Ledger ledger;

  private Image(StoreName storeName, Medium.Bytes bytes, CommitHeader header, Ledger ledger) {
    this.storeName = storeName;
    this.bytes = bytes;
    this.header = header;
    this.ledger = ledger;
  }

  /** Reads an image into memory, with the checks that need no key. */
  public static byte[] read(StoreName storeName, InputStream in, int maxLength)
      throws IOException, PsaException {
    byte[] start = in.readNBytes(Preamble.LENGTH + CommitHeader.LENGTH);
    long length = declared(storeName, MemoryMedium.bytesOf(start)).commitLength() + Preamble.LENGTH;
    if (length > maxLength) {
      throw storeName.damaged("it claims to be larger than psa4j ever writes");
    }
    // readNBytes allocates as the bytes arrive, so a false length costs nothing.
    byte[] rest = in.readNBytes((int) length - start.length + 1);
    byte[] image = ByteBuffer.allocate(start.length + rest.length).put(start).put(rest).array();
    checkLength(storeName, MemoryMedium.bytesOf(image));
    return image;
  }

  public static Image open(StoreName storeName, Medium.Bytes bytes, RootKey root)
      throws IOException, PsaException {
    CommitHeader header = checkLength(storeName, bytes);
    Ledger ledger = Ledger.unlock(storeName, bytes, root, null);
    ledger.checkWhole();
    return new Image(storeName, bytes, header, ledger);
  }

  private static CommitHeader checkLength(StoreName storeName, Medium.Bytes bytes)
      throws IOException, PsaException {
    CommitHeader header = declared(storeName, bytes);
    long excess = bytes.size() - Preamble.LENGTH - header.commitLength();
    if (excess != 0) {
      throw excess < 0 ? storeName.truncated() : storeName.damaged("other bytes follow its end");
    }
    return header;
  }

  private static CommitHeader declared(StoreName storeName, Medium.Bytes bytes)
      throws IOException, PsaException {
    Preamble.read(storeName, bytes);
    if (bytes.size() < Preamble.LENGTH + CommitHeader.LENGTH) {
      throw storeName.truncated();
    }
    CommitHeader header = CommitHeader.read(bytes, Preamble.LENGTH, bytes.size());
    if (header == null) {
      throw storeName.damaged("its header fails its checksum");
    }
    return header;
  }

  /**
   * Returns the head that some bytes claim, with no key to check it; null unless they are whole.
   */
  public static Anchor.@Nullable Head statedHead(StoreKind kind, byte[] image) {
    StoreName storeName = new StoreName(kind, "");
    try {
      return new Anchor.Head(
          Preamble.decode(storeName, image),
          checkLength(storeName, MemoryMedium.bytesOf(image)).generation(),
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
      throw storeName.rolledBack(head(), anchored);
    }
  }

  /** Returns the image's own master key, for use apart from the image. */
  public MasterKey masterKey() {
    return ledger.masterKey().copy();
  }

  public List<LazyObject> objects() {
    return ledger.objects(bytes);
  }

  /** Turns the image into a store that changes in memory only. The image is used up. */
  public SealedStore toWorkingCopy(Retention retention) throws IOException {
    byte[] copy = bytes.read(0, Math.toIntExact(bytes.size()));
    return new SealedStore(
        StoreOpener.inMemory(copy, head(), retention), ledger, /* isAtomic= */ false, null);
  }
}
