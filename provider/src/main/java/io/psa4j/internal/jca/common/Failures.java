package io.psa4j.internal.jca.common;

import io.psa4j.PsaException;
import io.psa4j.Status;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.ProviderException;
import org.jspecify.annotations.Nullable;

/** The JCA's exceptions, each with the {@link PsaException} as its cause. */
public final class Failures {
  private Failures() {}

  public static InvalidKeyException invalidKey(PsaException cause) {
    return new InvalidKeyException(cause.getMessage(), cause);
  }

  public static InvalidKeyException invalidKey(String message) {
    return invalidKey(new PsaException(Status.INVALID_ARGUMENT, message));
  }

  public static InvalidAlgorithmParameterException invalidParameters(PsaException cause) {
    return new InvalidAlgorithmParameterException(cause.getMessage(), cause);
  }

  public static InvalidAlgorithmParameterException invalidParameters(String message) {
    return invalidParameters(new PsaException(Status.INVALID_ARGUMENT, message));
  }

  /** For the methods that can throw nothing checked. */
  public static ProviderException unchecked(PsaException cause) {
    return new ProviderException(cause.getMessage(), cause);
  }

  /** For the exceptions that have no constructor with a cause. */
  public static <E extends Exception> E caused(E exception, Exception cause) {
    exception.initCause(cause);
    return exception;
  }

  public static InvalidAlgorithmParameterException wrongSpec(
      @Nullable Object given, String expected) {
    return invalidParameters(
        "Expected "
            + expected
            + ", not "
            + (given == null ? "null" : given.getClass().getName())
            + ".");
  }
}
