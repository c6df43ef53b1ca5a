package io.psa4j.conformance.vectors;

import io.psa4j.crypto.PakeOperation;
import io.psa4j.crypto.PakeRole;
import io.psa4j.crypto.PakeSuite;
import io.psa4j.crypto.Pakes;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.crypto.ThreadJpake;
import io.psa4j.keys.PsaKey;
import java.lang.reflect.Method;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Supplier;

/**
 * Starts a PAKE with stated ephemeral scalars, as a transcript needs. The API cannot do that, so
 * this reaches into its package, which the class path allows and the module path does not.
 */
public final class FixedScalars {
  private FixedScalars() {}

  /** The scalars come in the order of the outputs that use them. */
  public static PakeOperation setup(
      PsaCrypto crypto, PsaKey key, PakeSuite suite, List<BigInteger> scalars)
      throws ReflectiveOperationException {
    Method setup =
        Pakes.class.getDeclaredMethod("setup", PsaKey.class, PakeSuite.class, Supplier.class);
    setup.setAccessible(true);
    Supplier<BigInteger> next = scalars.iterator()::next;
    return (PakeOperation) setup.invoke(crypto.pake(), key, suite, next);
  }

  public static ThreadJpake thread(
      PsaCrypto crypto, PsaKey password, PakeRole role, List<BigInteger> scalars)
      throws ReflectiveOperationException {
    var constructor = ThreadJpake.class.getDeclaredConstructor(PakeOperation.class, PakeRole.class);
    constructor.setAccessible(true);
    return constructor.newInstance(setup(crypto, password, PakeSuite.THREAD, scalars), role);
  }
}
