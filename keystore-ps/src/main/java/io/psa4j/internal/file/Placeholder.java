package io.psa4j.internal.file;

import io.psa4j.PsaException;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import java.io.IOException;
import java.io.InputStream;
import java.util.UUID;

/** The file that stands for the live store, for tools that insist on one. It holds nothing. */
public final class Placeholder {
  private Placeholder() {}

  public static byte[] bytes() {
    return Preamble.encode(StoreKind.PLACEHOLDER, new UUID(0, 0));
  }

  /** Refuses a stream with other contents, which saving the live store would overwrite. */
  public static void check(InputStream in) throws IOException, PsaException {
    byte[] start = in.readNBytes(Preamble.LENGTH);
    if (start.length > 0) {
      Preamble.decode(new StoreName(StoreKind.PLACEHOLDER, ""), start);
    }
  }
}
