package io.psa4j.internal.store;

import io.psa4j.PsaException;
import java.io.IOException;

/** An object on its way into a commit, whose data is fetched only when it is written. */
public record Item(ObjectInfo info, Loader loader) {
  /** Fetches the data into a new array, which the caller wipes. */
  public interface Loader {
    byte[] load() throws IOException, PsaException;
  }

  /** Returns an item that reads from the given array. */
  public static Item of(ObjectName name, int flags, byte[] data) {
    return new Item(new ObjectInfo(name, data.length, data.length, flags), data::clone);
  }
}
