package io.psa4j.internal.store;

import io.psa4j.AuditEvent;
import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.transaction.LifecycleRules;
import io.psa4j.internal.store.transaction.Transaction;
import java.util.EnumSet;

/** Gives a store its lifecycle state, and moves that on. */
public final class Lifecycles {

  private Lifecycles() {}

  /** Returns the object that gives a new store its state. */
  public static LazyObject initial(Lifecycle state) throws PsaException {
    if (state.compareTo(Lifecycle.SECURED) > 0) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "A new store cannot be " + state + ". Create it SECURED or PSA_ROT_PROVISIONING.");
    }
    return LazyObject.of(LifecycleRules.NAME, state.code(), new byte[0]);
  }

  public static void move(Transaction transaction, int clientId, Lifecycle next)
      throws PsaException {
    Lifecycle current = transaction.lifecycle();
    if (!current.successors().contains(next)) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "The lifecycle cannot move from %s to %s. %s"
              .formatted(
                  current,
                  next,
                  current.successors().isEmpty()
                      ? "That state is final."
                      : "It can move to " + current.successors() + "."));
    }
    if (next == Lifecycle.DECOMMISSIONED) {
      for (Space space : EnumSet.complementOf(EnumSet.of(Space.AUDIT))) {
        transaction.removeAll(space);
      }
    }
    transaction.put(LifecycleRules.NAME, new byte[0], 0, next.code());
    AuditLog.record(
        transaction, AuditEvent.Type.LIFECYCLE_CHANGED, clientId, current + " to " + next);
  }
}
