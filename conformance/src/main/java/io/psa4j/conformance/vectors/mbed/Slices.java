package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.BAD_STATE;
import static io.psa4j.Status.NOT_SUPPORTED;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.atMost;
import static io.psa4j.conformance.vectors.Checks.check;
import static io.psa4j.conformance.vectors.Checks.same;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.InterruptibleOperation;
import io.psa4j.crypto.Interruptibles;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyType;
import java.util.Optional;

/** Runs an interruptible operation to its end, and checks how it keeps to its budget. */
final class Slices {
  /** The budget, as the data has it, with which one call does all the work. */
  static final long UNLIMITED = 0xffffffffL;

  private Slices() {}

  /** Sets the budget with which the case's operations start. */
  static Interruptibles budget(Trial t, long maxOps) {
    Interruptibles interruptibles = t.crypto().interruptible();
    interruptibles.setMaxOps((int) Math.min(maxOps, InterruptibleOperation.UNLIMITED));
    return interruptibles;
  }

  /** Completes an operation that must have work to slice, unless it is told that it has none. */
  static <T> T complete(Trial t, InterruptibleOperation<T> operation, boolean hasWork)
      throws PsaException {
    int budget = Math.max(1, t.crypto().interruptible().maxOps());
    same(0, operation.opCount());
    try {
      for (int calls = 1; ; calls++) {
        int before = operation.opCount();
        Optional<T> result = operation.complete();
        check(!hasWork || operation.opCount() > before, "each call to do some work");
        atMost(budget, operation.opCount() - before);
        if (result.isPresent()) {
          check(!hasWork || budget > 1 || calls > 1, "several calls with the least budget");
          t.refuses(BAD_STATE, operation::complete);
          return result.get();
        }
        check(budget != InterruptibleOperation.UNLIMITED, "one call with no limit");
      }
    } catch (PsaException e) {
      t.refuses(BAD_STATE, operation::complete);
      throw e;
    }
  }

  static <T> T complete(Trial t, InterruptibleOperation<T> operation) throws PsaException {
    return complete(t, operation, true);
  }

  /**
   * Returns the status with which generating or exporting in slices starts, given that of the call
   * that does it at once.
   */
  static int startStatus(Trial t, KeyType type, int status) {
    EccFamily family = type.eccFamily().orElse(null);
    if (status != SUCCESS) {
      return family == null && type.isAsymmetric() ? NOT_SUPPORTED.code() : status;
    }
    return family == null
        ? NOT_SUPPORTED.code()
        : t.instead(
            status, Rule.WEIERSTRASS_ONLY, family == EccFamily.MONTGOMERY, NOT_SUPPORTED.code());
  }
}
