package io.psa4j.internal.store.transaction;

import static java.util.Objects.requireNonNull;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.store.format.LoggedObject;
import io.psa4j.internal.store.log.Index;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import java.util.Arrays;

/** What each lifecycle state allows. Every view and transaction asks. */
public final class LifecycleRules {
  /** The state is the object's flags, so that checking it needs only the index. */
  public static final ObjectName NAME =
      ObjectName.of(Space.SYSTEM, ObjectName.NO_OWNER, "lifecycle");

  private LifecycleRules() {}

  static Lifecycle of(Index index) {
    LoggedObject logged = index.find(NAME);
    if (logged == null) {
      return Lifecycle.SECURED;
    }
    int code = requireNonNull(logged.info()).flags();
    return Arrays.stream(Lifecycle.values()).filter(s -> s.code() == code).findAny().orElseThrow();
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

  static void checkWrite(Index index, Space space) throws PsaException {
    if (space.holdsUserData()) {
      checkWrite(of(index));
    }
  }
}
