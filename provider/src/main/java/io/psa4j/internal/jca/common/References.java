package io.psa4j.internal.jca.common;

import io.psa4j.PsaException;
import io.psa4j.internal.key.KeyReference;
import java.security.PrivateKey;

/** The way from a reference to its key, in the stores of one provider. Thread-safe. */
public interface References {
  /** Returns a new key object, whose encoding is the reference. */
  PrivateKey resolve(KeyReference reference) throws PsaException;
}
