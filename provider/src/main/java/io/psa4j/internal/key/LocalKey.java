package io.psa4j.internal.key;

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
import org.jspecify.annotations.Nullable;

/**
 * A key whose bytes this process can reach. They leave only through this class's final methods,
 * each of which checks the policy. There is no other check.
 */
public abstract non-sealed class LocalKey extends KeySlot {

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

  protected LocalKey(KeyAttributes attributes) {
    this.attributes = attributes;
  }

  @Override
  public final KeyAttributes attributes() {
    return attributes;
  }

  /** Returns a copy of the bytes. */
  protected abstract KeyData material() throws PsaException;

  /**
   * Leaves a record in the key's store, if it has one, before the bytes go elsewhere. The store may
   * refuse.
   */
  protected abstract void recordLeaving(AuditEvent.Type how) throws PsaException;

  /** Returns whether a keyring has this very key. */
  protected abstract boolean isIn(Keyring keyring) throws PsaException;

  @Override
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

  @Override
  public final KeyData export(boolean recorded) throws PsaException {
    checkAlive();
    Policy.checkUsage(attributes, KeyUsage.EXPORT);
    if (!recorded && !attributes.type().isPublicKey()) {
      recordLeaving(AuditEvent.Type.KEY_EXPORTED);
    }
    return material();
  }

  @Override
  public final KeyData copy(KeyAttributes target, @Nullable Keyring destination)
      throws PsaException {
    checkAlive();
    Policy.checkUsage(attributes, KeyUsage.COPY);
    KeyAttributes narrowed = Policy.narrow(attributes, target);
    if (narrowed.lifetime().location() != attributes.lifetime().location()) {
      throw new PsaException(Status.NOT_SUPPORTED, "A key cannot be copied to another location.");
    }
    if (destination == null || !isIn(destination)) {
      recordLeaving(AuditEvent.Type.KEY_COPIED);
    }
    return new KeyData(narrowed, material().bytes());
  }

  @Override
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
      if (attributes.type().spake2pFamily().isPresent()) {
        // A verifier is a secret, and a copy that was kept here would outlive the key.
        return new KeyData(attributes.withType(attributes.type().publicKey()), known);
      }
      publicKey = known;
    }
    return new KeyData(attributes.withType(attributes.type().publicKey()), known.clone());
  }

  @Override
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
  protected final void narrowTo(KeyAttributes stored) {
    if (!stored.equals(attributes)) {
      synchronized (this) {
        attributes = Policy.intersect(stored, attributes);
        uses = null;
      }
    }
  }

  @Override
  public final synchronized void purge() {
    uses = null;
  }
}
