package io.psa4j.internal.jca.common;

/** One of psa4j's engines, under a name that another provider may have too. */
public interface PsaEngine {
  /**
   * Returns the engine for a program that has named no provider. With plain keys that answers as
   * the others would have, and with psa4j's own keys and parameters as this one does.
   */
  Object besideOthers(Others.Request request);
}
