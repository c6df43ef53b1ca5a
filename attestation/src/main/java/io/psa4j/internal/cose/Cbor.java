package io.psa4j.internal.cose;

import com.upokecenter.cbor.CBOREncodeOptions;
import com.upokecenter.cbor.CBORException;
import com.upokecenter.cbor.CBORObject;
import com.upokecenter.cbor.CBORType;
import io.psa4j.PsaException;
import io.psa4j.Status;
import java.io.ByteArrayInputStream;
import org.jspecify.annotations.Nullable;

/** Decodes untrusted CBOR. The library refuses duplicate keys, false lengths and bad UTF-8. */
public final class Cbor {
  public static final int MAX_BYTES = 1 << 20;
  public static final int MAX_DEPTH = 16;

  /**
   * A megabyte of empty maps would take 100 MB as objects, and maps as keys are slow to compare.
   */
  private static final int MAX_ITEMS = 4_096;

  private static final CBOREncodeOptions OPTIONS = new CBOREncodeOptions("keepkeyorder=true");

  private Cbor() {}

  /**
   * Returns the one item that the bytes hold.
   *
   * @param what names them in a message, as in "The token"
   * @throws PsaException {@code INVALID_ARGUMENT}
   */
  public static CBORObject decode(byte[] bytes, String what) throws PsaException {
    if (bytes.length > MAX_BYTES) {
      throw malformed(what + " is larger than 1 MiB");
    }
    CountingInput in = new CountingInput(bytes);
    CBORObject item;
    try {
      item = CBORObject.Read(in, OPTIONS);
    } catch (CBORException e) {
      throw malformed(what + " is not valid CBOR (" + e.getMessage() + ")");
    }
    if (in.available() > 0) {
      throw malformed(what + " has bytes after its end");
    }
    if (!fits(item, MAX_DEPTH)) {
      throw malformed(what + " is nested more than " + MAX_DEPTH + " levels deep");
    }
    return item;
  }

  /** Each array, map and tag is a level. */
  private static boolean fits(CBORObject item, int levels) {
    boolean map = item.getType() == CBORType.Map;
    boolean container = map || item.getType() == CBORType.Array;
    int left = levels - item.getTagCount() - (container ? 1 : 0);
    return left >= 0
        && (!container || item.getValues().stream().allMatch(value -> fits(value, left)))
        && (!map || item.getKeys().stream().allMatch(key -> fits(key, left)));
  }

  /** Returns whether there is an item, of that type and without a tag. */
  public static boolean is(@Nullable CBORObject item, CBORType type) {
    return item != null && !item.isTagged() && item.getType() == type;
  }

  public static PsaException malformed(String problem) {
    return new PsaException(
        Status.INVALID_ARGUMENT, problem + ". Check that it is a whole PSA token.");
  }

  /** The library reads each item's first byte alone, and a short length too; the rest in blocks. */
  @SuppressWarnings("InputStreamSlowMultibyteRead") // The superclass has its own block read.
  private static final class CountingInput extends ByteArrayInputStream {
    private int items;

    CountingInput(byte[] bytes) {
      super(bytes);
    }

    @Override
    public synchronized int read() {
      if (++items > MAX_ITEMS) {
        throw new CBORException("too many items");
      }
      return super.read();
    }
  }
}
