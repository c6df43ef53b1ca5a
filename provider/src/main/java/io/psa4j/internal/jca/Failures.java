package io.psa4j.internal.jca;

import io.psa4j.PsaException;
import io.psa4j.Status;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.ProviderException;
import org.jspecify.annotations.Nullable;

/** The JCA's exceptions, each with the {@link PsaException} as its cause. */
final class Failures {
  private Failures() {}

  static InvalidKeyException invalidKey(PsaException cause) {
    return new InvalidKeyException(cause.getMessage(), cause);
  }

  static InvalidKeyException invalidKey(String message) {
    return invalidKey(new PsaException(Status.INVALID_ARGUMENT, message));
  }

  static InvalidAlgorithmParameterException invalidParameters(PsaException cause) {
    return new InvalidAlgorithmParameterException(cause.getMessage(), cause);
  }

  static InvalidAlgorithmParameterException invalidParameters(String message) {
    return invalidParameters(new PsaException(Status.INVALID_ARGUMENT, message));
  }

  /** For the methods that can throw nothing checked. */
  static ProviderException unchecked(PsaException cause) {
    return new ProviderException(cause.getMessage(), cause);
  }

  /** For the exceptions that have no constructor with a cause. */
  static <E extends Exception> E caused(E exception, Exception cause) {
    exception.initCause(cause);
    return exception;
  }

  static InvalidAlgorithmParameterException wrongSpec(@Nullable Object given, String expected) {
    return invalidParameters(
        "Expected "
            + expected
            + ", not "
            + (given == null ? "null" : given.getClass().getName())
            + ".");
  }
}
