package io.psa4j.internal.key;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.support.Secrets;

/** A key that lives on the heap, for as long as someone holds its handle. */
final class VolatileKey extends LocalKey {
  private final byte[] bytes;
  private volatile boolean destroyed;

  VolatileKey(KeyData key) {
    super(key.attributes());
    this.bytes = key.bytes().clone();
  }

  @Override
  public void checkAlive() throws PsaException {
    if (destroyed) {
      throw destroyed();
    }
  }

  @Override
  public synchronized void destroy() throws PsaException {
    checkAlive();
    destroyed = true;
    Secrets.wipe(bytes);
    purge();
  }

  @Override
  protected synchronized KeyData material() throws PsaException {
    checkAlive();
    return new KeyData(attributes(), bytes.clone());
  }

  @Override
  protected void recordLeaving(AuditEvent.Type how) {}

  @Override
  protected boolean isIn(Keyring keyring) {
    return false;
  }
}
