package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;

/** Extendable-output functions. */
public final class Xofs {
  private final Drivers drivers;

  Xofs(Drivers drivers) {
    this.drivers = drivers;
  }

  /** Starts an extendable-output function: {@code psa_xof_setup}. */
  public XofOperation setup(Algorithm algorithm) throws PsaException {
    boolean takesContext = Checks.scheme(algorithm, Algorithm.Category.XOF) == Scheme.ASCON_CXOF128;
    return new XofOperation(drivers.prepare(Primitive.Xof.class, algorithm), takesContext);
  }
}
