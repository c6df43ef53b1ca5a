package io.psa4j.internal.core;

import static java.util.Objects.requireNonNull;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.driver.SlicedPrimitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.support.FlightRecording;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import org.jspecify.annotations.Nullable;

/**
 * A key. Its bytes leave only through this class's final methods, each of which checks the policy.
 */
public abstract sealed class KeySlot implements KeyHandle permits VolatileKey, StoredKey {
  /** Refuses a key that does not fit an algorithm, or an algorithm that is not valid. */
  public interface Fit {
    void check(KeyAttributes key, Algorithm algorithm) throws PsaException;
  }

  private record Use(
      Drivers drivers,
      Class<?> primitive,
      KeyUsage usage,
      int algorithm,
      Primitive prepared,
      String driver,
      @Nullable Use next) {}

  /** Only its policy changes, and only to a narrower one. */
  private volatile KeyAttributes attributes;

  /** The uses that have passed the policy, each with the form that a driver prepared for it. */
  private volatile @Nullable Use uses;

  private volatile byte @Nullable [] publicKey;

  KeySlot(KeyAttributes attributes) {
    this.attributes = attributes;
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

  @Override
  public final KeyAttributes attributes() {
    return attributes;
  }

  /** Fails with {@code INVALID_HANDLE} if the key has been destroyed. */
  public abstract void checkAlive() throws PsaException;

  /** Destroys the key, in its store too if it has one. */
  public abstract void destroy() throws PsaException;

  /** Returns a copy of the bytes. */
  abstract KeyData material() throws PsaException;

  /**
   * Leaves a record in the key's store, if it has one, before the bytes go elsewhere. The store may
   * refuse.
   */
  abstract void recordLeaving(AuditEvent.Type how) throws PsaException;

  /** Returns the key made ready for one use, if its policy permits that. */
  public final <P extends Primitive> P use(
      Drivers drivers, Class<P> primitive, KeyUsage usage, Algorithm algorithm, Fit fit)
      throws PsaException {
    checkAlive();
    Use use = uses;
    while (use != null
        && !(use.algorithm() == algorithm.code()
            && use.usage() == usage
            && use.primitive() == primitive
            && use.drivers() == drivers)) {
      use = use.next();
    }
    if (use == null) {
      use = prepare(drivers, primitive, usage, algorithm, fit);
    }
    if (FlightRecording.isOn()) {
      KeyEvents.operation(attributes, usage, algorithm, use.driver());
    }
    return primitive.cast(use.prepared());
  }

  private Use prepare(
      Drivers drivers,
      Class<? extends Primitive> primitive,
      KeyUsage usage,
      Algorithm algorithm,
      Fit fit)
      throws PsaException {
    KeyAttributes permitting = attributes;
    permit(usage, algorithm, fit);
    Drivers.Chosen<? extends Primitive> chosen;
    try (KeyData key =
        Primitive.OnPublicKey.class.isAssignableFrom(primitive)
            ? publicHalf(drivers)
            : material()) {
      chosen = drivers.choose(primitive, algorithm, key);
    }
    Use use;
    synchronized (this) {
      use =
          new Use(
              drivers,
              primitive,
              usage,
              algorithm.code(),
              chosen.primitive(),
              chosen.driver(),
              uses);
      if (permitting.equals(attributes)
          && (attributes.lifetime().isVolatile() || attributes.usage().contains(KeyUsage.CACHE))) {
        uses = use;
      }
    }
    // A destroy that ran meanwhile has missed this entry; noticing it purges again.
    checkAlive();
    return use;
  }

  /** Returns the bytes for the core's own derivations, if the policy permits that use. */
  public final KeyData forDerivation(KeyUsage usage, Algorithm algorithm, Fit fit)
      throws PsaException {
    checkAlive();
    permit(usage, algorithm, fit);
    if (FlightRecording.isOn()) {
      KeyEvents.operation(attributes, usage, algorithm, "core");
    }
    return material();
  }

  private void permit(KeyUsage usage, Algorithm algorithm, Fit fit) throws PsaException {
    if (algorithm.isWildcard() || algorithm.equals(Algorithm.NONE)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, algorithm + " can stand only in a policy. Name one algorithm.");
    }
    Policy.check(attributes, usage, algorithm);
    fit.check(attributes, algorithm);
  }

  /** Returns the key's bytes, if its policy permits export. */
  public final KeyData export() throws PsaException {
    return export(/* recorded= */ false);
  }

  /** Like {@link #export()}, for a caller who knows whether the audit log has this export. */
  public final KeyData export(boolean recorded) throws PsaException {
    checkAlive();
    Policy.checkUsage(attributes, KeyUsage.EXPORT);
    if (!recorded && !attributes.type().isPublicKey()) {
      recordLeaving(AuditEvent.Type.KEY_EXPORTED);
    }
    return material();
  }

  /**
   * Returns the bytes and attributes for a copy, if the policy permits copying.
   *
   * @param destination where the copy will be stored; null if it is volatile
   */
  final KeyData copy(KeyAttributes target, @Nullable Keyring destination) throws PsaException {
    checkAlive();
    Policy.checkUsage(attributes, KeyUsage.COPY);
    KeyAttributes narrowed = Policy.narrow(attributes, target);
    if (narrowed.lifetime().location() != attributes.lifetime().location()) {
      throw new PsaException(Status.NOT_SUPPORTED, "A key cannot be copied to another location.");
    }
    if (!(this instanceof StoredKey stored && destination != null && destination.holds(stored))) {
      recordLeaving(AuditEvent.Type.KEY_COPIED);
    }
    return new KeyData(narrowed, material().bytes());
  }

  /** Returns the public key, which needs no permission. */
  public final KeyData publicHalf(Drivers drivers) throws PsaException {
    checkAlive();
    if (!attributes.type().isAsymmetric()) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, "A key of type " + attributes.type() + " has no public key.");
    }
    byte[] known = publicKey;
    if (known == null) {
      try (KeyData key = material()) {
        known =
            key.type().isPublicKey()
                ? key.bytes().clone()
                : drivers.prepare(Primitive.PublicHalf.class, Algorithm.NONE, key).publicKey();
      }
      publicKey = known;
    }
    return new KeyData(attributes.withType(attributes.type().publicKey()), known.clone());
  }

  /** Returns a way to compute the public key in steps, which needs no permission either. */
  public final SlicedPrimitive.PublicHalf slicedPublicHalf(Drivers drivers) throws PsaException {
    try (KeyData key = material()) {
      return drivers.prepare(SlicedPrimitive.PublicHalf.class, Algorithm.NONE, key);
    }
  }

  /** Notes a public key that was computed along with the private one. */
  final void rememberPublicKey(byte[] known) {
    publicKey = known;
  }

  /** Gives up whatever the key's stored policy no longer permits. */
  final void narrowTo(KeyAttributes stored) {
    if (!stored.equals(attributes)) {
      synchronized (this) {
        attributes = Policy.intersect(stored, attributes);
        uses = null;
      }
    }
  }

  /** Drops the prepared forms. */
  public final synchronized void purge() {
    uses = null;
  }

  final PsaException destroyed() {
    return gone("has been destroyed. If it was replaced, get the new one from its store.");
  }

  final PsaException gone(String how) {
    purge();
    return new PsaException(Status.INVALID_HANDLE, "The key (" + attributes + ") " + how);
  }

  @Override
  public final String toString() {
    return "PsaKey[" + attributes + "]";
  }
}
