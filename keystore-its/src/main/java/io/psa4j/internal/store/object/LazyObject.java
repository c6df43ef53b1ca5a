package io.psa4j.internal.store.object;

import io.psa4j.PsaException;
import java.io.IOException;

/** An object on its way into a commit, whose data is fetched only when it is written. */
public record LazyObject(ObjectInfo info, Loader loader) {
  /** Fetches the data into a new array, which the caller wipes. */
  public interface Loader {
    byte[] load() throws IOException, PsaException;
  }

  /** Returns an object that reads from the given array. */
  public static LazyObject of(ObjectName name, int flags, byte[] data) {
    return new LazyObject(new ObjectInfo(name, data.length, data.length, flags), data::clone);
  }
}
