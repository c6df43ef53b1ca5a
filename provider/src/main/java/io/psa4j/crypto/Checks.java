package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import java.security.MessageDigest;

/** The checks of arguments that several families of operations share. */
final class Checks {
  private Checks() {}

  /** Returns the scheme of a specific algorithm of the category. */
  static Scheme scheme(Algorithm algorithm, Algorithm.Category category) throws PsaException {
    if (!algorithm.is(category) || algorithm.isWildcard()) {
      throw invalid(algorithm + " is not a specific algorithm of the category " + category + ".");
    }
    Scheme scheme = Scheme.of(algorithm.code());
    if (scheme == Scheme.UNKNOWN) {
      throw unsupported(algorithm);
    }
    return scheme;
  }

  /** Returns the hash that an algorithm is or uses. */
  static HashFunction hash(Algorithm algorithm) throws PsaException {
    HashFunction hash = HashFunction.in(algorithm.code());
    // The JDK would compute MD2, but it is broken and psa4j does not offer it.
    if (hash == null || hash == HashFunction.MD2) {
      throw unsupported(algorithm);
    }
    return hash;
  }

  static void fits(boolean fits, KeyAttributes key, Algorithm algorithm) throws PsaException {
    if (!fits) {
      throw invalid(
          "A "
              + key.bits()
              + "-bit key of type "
              + key.type()
              + " cannot do this with "
              + algorithm
              + ". Use another key or algorithm.");
    }
  }

  /** Compares in constant time, and wipes the computed value. */
  static boolean matches(byte[] computed, byte[] given, String what) throws PsaException {
    boolean equal = MessageDigest.isEqual(computed, given);
    Primitives.wipe(computed);
    if (!equal) {
      throw mismatch(what);
    }
    return true;
  }

  static PsaException mismatch(String what) {
    return new PsaException(Status.INVALID_SIGNATURE, "The " + what + " does not match.");
  }

  static PsaException invalid(String message) {
    return new PsaException(Status.INVALID_ARGUMENT, message);
  }

  static PsaException unsupported(Algorithm algorithm) {
    return new PsaException(Status.NOT_SUPPORTED, "psa4j does not support " + algorithm + ".");
  }
}
