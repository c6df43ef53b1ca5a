package io.psa4j;

import java.security.GeneralSecurityException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A failed PSA call. The message names the cause and the next step, and holds no secret. */
public final class PsaException extends GeneralSecurityException {
  private static final long serialVersionUID = 1L;

  private final Status status;
  private final @Nullable StoreFault fault;

  /** Reports a failure. */
  public PsaException(Status status, String message) {
    this(status, message, null);
  }

  /** Reports a failure that another exception caused. */
  public PsaException(Status status, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.status = status;
    this.fault = null;
  }

  /** Reports that a whole store was refused. */
  public PsaException(StoreFault fault, String message) {
    super(message);
    this.status = fault.status();
    this.fault = fault;
  }

  /** Returns the status that the C function would return. */
  public Status status() {
    return status;
  }

  /** Returns why the store was refused, if this failure concerns a store as a whole. */
  public Optional<StoreFault> fault() {
    return Optional.ofNullable(fault);
  }

  /** Returns whether this failure is the given refusal of a store. */
  public boolean is(StoreFault fault) {
    return this.fault == fault;
  }
}
