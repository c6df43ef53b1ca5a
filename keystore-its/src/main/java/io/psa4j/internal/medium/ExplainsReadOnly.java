package io.psa4j.internal.medium;

import io.psa4j.PsaException;
import java.io.IOException;

/** A log or an anchor that can be read-only for several reasons, and knows for which. */
public interface ExplainsReadOnly {
  PsaException whyReadOnly() throws IOException, PsaException;
}
