package io.psa4j.internal.store;

import static java.util.Objects.requireNonNull;

import io.psa4j.AuditEvent;
import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.Status;
import java.util.Arrays;
import java.util.EnumSet;

/** Keeps a store's lifecycle state, and enforces what each state allows. */
public final class Lifecycles {
  /** The state is the object's flags, so that checking it needs only the index. */
  static final ObjectName NAME = ObjectName.of(Space.SYSTEM, ObjectName.NO_OWNER, "lifecycle");

  private Lifecycles() {}

  /** Returns the object that gives a new store its state. */
  public static Item initial(Lifecycle state) throws PsaException {
    if (state.compareTo(Lifecycle.SECURED) > 0) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "A new store cannot be " + state + ". Create it SECURED or PSA_ROT_PROVISIONING.");
    }
    return Item.of(NAME, state.code(), new byte[0]);
  }

  static Lifecycle of(Index index) {
    Slot slot = index.find(NAME);
    if (slot == null) {
      return Lifecycle.SECURED;
    }
    int code = requireNonNull(slot.info()).flags();
    return Arrays.stream(Lifecycle.values()).filter(s -> s.code() == code).findAny().orElseThrow();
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
        transaction.ledger.index.space(space).keySet().forEach(transaction::remove);
      }
    }
    transaction.put(NAME, new byte[0], 0, next.code());
    AuditLog.record(
        transaction, AuditEvent.Type.LIFECYCLE_CHANGED, clientId, current + " to " + next);
  }

  /** Returns whether write-once objects are fixed in this state. */
  public static boolean bindsWriteOnce(Lifecycle state) {
    return state != Lifecycle.ASSEMBLY_AND_TEST && state != Lifecycle.PSA_ROT_PROVISIONING;
  }

  /** Refuses to reach users' data in a state that hides it. */
  public static void checkAccess(Lifecycle state) throws PsaException {
    if (state == Lifecycle.RECOVERABLE_PSA_ROT_DEBUG) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "Keys and objects are out of reach while the store is in RECOVERABLE_PSA_ROT_DEBUG."
              + " Run 'psa lifecycle secured' to end that state.");
    }
  }

  /** Refuses to store users' data in a state that takes none. */
  public static void checkWrite(Lifecycle state) throws PsaException {
    checkAccess(state);
    if (state == Lifecycle.DECOMMISSIONED) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "The store is DECOMMISSIONED and takes nothing new. Run 'psa init --afresh' for a new"
              + " one.");
    }
  }

  static void checkAccess(Index index, Space space) throws PsaException {
    if (space.holdsUserData()) {
      checkAccess(of(index));
    }
  }

  static void checkWrite(Index index, Space space) throws PsaException {
    if (space.holdsUserData()) {
      checkWrite(of(index));
    }
  }
}
