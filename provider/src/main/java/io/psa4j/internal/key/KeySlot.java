package io.psa4j.internal.key;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.driver.SlicedPrimitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import org.jspecify.annotations.Nullable;

/**
 * A key, wherever it lives. This is all that the JCA layer knows of one. The PSA API also tells a
 * {@link LocalKey}, which holds the policy check, from a {@link RemoteKey}, whose keeper has one.
 */
public abstract sealed class KeySlot implements KeyHandle permits LocalKey, RemoteKey {
  private volatile boolean exported;

  KeySlot() {}

  /** Refuses a key that does not fit an algorithm, or an algorithm that is not valid. */
  public interface Fit {
    void check(KeyAttributes key, Algorithm algorithm) throws PsaException;
  }

  /** Returns the key behind a handle that a caller gave. */
  public static KeySlot of(PsaKey key) throws PsaException {
    if (requireNonNull(key) instanceof KeyHandle handle) {
      return handle.slot();
    }
    throw new PsaException(
        Status.INVALID_HANDLE, "This key was not made by psa4j. Import its bytes with PsaCrypto.");
  }

  @Override
  public final KeySlot slot() {
    return this;
  }

  /** Fails with {@code INVALID_HANDLE} if the key has been destroyed. */
  public abstract void checkAlive() throws PsaException;

  /** Destroys the key, in its store too if it has one. */
  public abstract void destroy() throws PsaException;

  /** Returns the key's bytes, if its policy permits export. */
  public final KeyData export() throws PsaException {
    return export(/* recorded= */ false);
  }

  @Override
  public final String toString() {
    return "PsaKey[" + attributes() + "]";
  }

  /** Returns the key made ready for one use, if its policy permits that. */
  public abstract <P extends Primitive> P use(
      Drivers drivers, Class<P> primitive, KeyUsage usage, Algorithm algorithm, Fit fit)
      throws PsaException;

  /**
   * Like {@link #export()}, but the audit log hears of it only once while the key is loaded. Other
   * providers ask a JCA key for its encoding at every {@code init}.
   */
  public final KeyData exportOnRecord() throws PsaException {
    KeyData key = export(exported);
    exported = true;
    return key;
  }

  /** Like {@link #export()}, for a caller who knows whether the audit log has this export. */
  public abstract KeyData export(boolean recorded) throws PsaException;

  /**
   * Returns the bytes and attributes for a copy, if the policy permits copying.
   *
   * @param destination where the copy will be stored; null if it is volatile
   */
  public abstract KeyData copy(KeyAttributes target, @Nullable Keyring destination)
      throws PsaException;

  /** Returns the public key, which needs no permission. */
  public abstract KeyData publicHalf(Drivers drivers) throws PsaException;

  /** Returns a way to compute the public key in steps, which needs no permission either. */
  public abstract SlicedPrimitive.PublicHalf slicedPublicHalf(Drivers drivers) throws PsaException;

  /** Drops the prepared forms. */
  public abstract void purge();

  public final PsaException destroyed() {
    return gone("has been destroyed. If it was replaced, get the new one from its store.");
  }

  protected final PsaException gone(String how) {
    purge();
    return new PsaException(Status.INVALID_HANDLE, "The key (" + attributes() + ") " + how);
  }
}
