package io.psa4j.internal.wiring;

import io.psa4j.AuditEvent;
import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.internal.store.Lifecycles;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.spi.RootKey;
import java.util.List;

/** What makes a sealed store the live store: its lifecycle, and an audit event for each step. */
public final class LiveStores {
  private LiveStores() {}

  public static SealedStore openOrCreate(StoreWiring wiring, RootKey root) throws PsaException {
    return swept(wiring.opener().openOrCreate(root, initial(wiring, Lifecycle.SECURED)));
  }

  /** Opens the store, which must exist, to work with its entries. */
  public static SealedStore open(StoreWiring wiring, RootKey root) throws PsaException {
    return swept(wiring.opener().open(root));
  }

  /** A store that is only ever read must lose its expired entries too. */
  private static SealedStore swept(SealedStore store) {
    try {
      store.eraseExpired();
    } catch (PsaException e) {
      System.getLogger("io.psa4j")
          .log(System.Logger.Level.WARNING, "Could not erase what has expired: " + e.getMessage());
    }
    return store;
  }

  public static SealedStore create(StoreWiring wiring, RootKey root, Lifecycle state)
      throws PsaException {
    return wiring.opener().create(root, initial(wiring, state));
  }

  /** Returns the objects of a new store. */
  public static List<LazyObject> initial(StoreWiring wiring, Lifecycle state) throws PsaException {
    return List.of(
        Lifecycles.initial(state),
        AuditLog.event(AuditEvent.Type.STORE_CREATED, wiring.settings().clientId(), state.name()));
  }

  public static StoreRepair.Adoption adopt(StoreWiring wiring, RootKey root, boolean acceptOlder)
      throws PsaException {
    return new StoreRepair(wiring.opener())
        .adopt(
            root,
            acceptOlder,
            done ->
                List.of(
                    AuditLog.event(
                        done == StoreRepair.Adoption.ANCHORED
                            ? AuditEvent.Type.STORE_ADOPTED
                            : AuditEvent.Type.OLDER_COPY_ACCEPTED,
                        wiring.settings().clientId(),
                        "live store")));
  }
}
