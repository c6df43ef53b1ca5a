package io.psa4j.internal.store.format;

import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.support.Encoding;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The first bytes of every sealed file: magic number, format version, store id and checksum.
 *
 * <p>Every later version must keep this layout. The checksum is what tells a newer format, or a
 * file of another kind, from a changed byte.
 */
public final class Preamble {
  public static final int LENGTH = 32;

  private static final int ID_OFFSET = 12;
  private static final int CHECKSUM_OFFSET = 28;
  private static final int VERSION = 1;
  private static final int MAGIC_LENGTH = 8;

  private Preamble() {}

  public static byte[] encode(StoreKind kind, UUID store) {
    return Encoding.withChecksum(
        ByteBuffer.allocate(LENGTH)
            .put(kind.magic())
            .putInt(VERSION)
            .put(Encoding.uuid(store))
            .array());
  }

  /** Returns whether a file that starts so is of this kind, even if it is damaged or cut short. */
  public static boolean resembles(StoreKind kind, byte[] start) {
    int length = Math.min(start.length, MAGIC_LENGTH);
    if (Arrays.equals(start, 0, length, kind.magic(), 0, length)) {
      return length > 0;
    }
    if (start.length < LENGTH) {
      return false;
    }
    byte[] mended = Arrays.copyOf(start, LENGTH);
    System.arraycopy(kind.magic(), 0, mended, 0, MAGIC_LENGTH);
    return Encoding.checksumHolds(mended);
  }

  /** Checks the first bytes of a file, as many as it has, and returns the store's id. */
  public static UUID decode(StoreName storeName, byte[] start) throws PsaException {
    if (start.length > 0 && !resembles(storeName.kind(), start)) {
      throw identify(storeName, start);
    }
    if (start.length < LENGTH) {
      throw storeName.truncated();
    }
    byte[] preamble = Arrays.copyOf(start, LENGTH);
    ByteBuffer in = ByteBuffer.wrap(preamble).position(MAGIC_LENGTH);
    int version = in.getInt();
    if (!Encoding.checksumHolds(preamble) || version == 0) {
      throw storeName.damaged("its header fails its checksum");
    }
    if (version != VERSION) {
      throw storeName.newerFormat();
    }
    return Encoding.uuid(in);
  }

  /** Returns the id in a preamble, unchecked. */
  public static UUID statedId(byte[] preamble) {
    return Encoding.uuid(ByteBuffer.wrap(preamble).position(ID_OFFSET));
  }

  /** Returns the id that the checksum confirms, with at most one byte put right, or else null. */
  public static @Nullable UUID confirmedId(StoreKind kind, byte[] preamble) {
    for (int at = ID_OFFSET; at < CHECKSUM_OFFSET; at++) {
      byte[] guess = preamble.clone();
      for (int change = 0; change < 256; change++) {
        guess[at] = (byte) (preamble[at] ^ change);
        byte[] sound = encode(kind, statedId(guess));
        if (Arrays.equals(sound, CHECKSUM_OFFSET, LENGTH, preamble, CHECKSUM_OFFSET, LENGTH)) {
          return statedId(guess);
        }
      }
    }
    return null;
  }

  public static UUID read(StoreName storeName, Medium.Bytes log) throws IOException, PsaException {
    return decode(storeName, log.read(0, (int) Math.min(LENGTH, log.size())));
  }

  /** Refuses a file whose preamble is sound and of a later version, and passes any other. */
  public static void refuseNewer(StoreName storeName, Medium.Bytes log)
      throws IOException, PsaException {
    try {
      read(storeName, log);
    } catch (PsaException e) {
      if (e.is(StoreFault.NEWER_FORMAT)) {
        throw e;
      }
    }
  }

  private static PsaException identify(StoreName storeName, byte[] start) {
    for (StoreKind other : StoreKind.values()) {
      if (resembles(other, start)) {
        return storeName.otherKind("it is a " + other.noun, other.howToOpen);
      }
    }
    String hex = HexFormat.of().formatHex(start, 0, Math.min(start.length, 5));
    String importIt =
        "Give its own store type, or bring its keys in with 'keytool -importkeystore'.";
    if (hex.startsWith("feedfeed") || hex.startsWith("cececece")) {
      return storeName.otherKind("it is a JKS or JCEKS key store", importIt);
    }
    if (hex.startsWith("308")) {
      return storeName.otherKind("it looks like PKCS12 or another DER file", importIt);
    }
    return storeName.otherKind(
        hex.equals("2d2d2d2d2d") ? "it looks like PEM text" : "it is a file of another kind",
        storeName.kind() == StoreKind.LIVE || storeName.kind() == StoreKind.PROTECTED
            ? "Check the path. If it is right, the file's start is damaged. "
                + storeName.kind().ifDamaged
            : "Check the path and the store type.");
  }
}
