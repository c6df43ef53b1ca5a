package io.psa4j.internal.store.transaction;

import io.psa4j.PsaException;
import java.io.IOException;

/** Work on a view or a transaction. It must not call the store. */
public interface Work<V extends View, T> {
  T run(V view) throws IOException, PsaException;
}
