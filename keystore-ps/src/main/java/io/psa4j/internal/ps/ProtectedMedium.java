package io.psa4j.internal.ps;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.internal.store.transaction.LifecycleRules;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.wiring.StoreWiring;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Protected Storage as a whole: a second sealed store, rooted and anchored in the live one.
 *
 * <p>Whoever needs both locks takes this medium's first.
 */
public record ProtectedMedium(StoreWiring wiring, SealedStore live) {
  public SealedStore openOrCreate() throws PsaException {
    ProtectedLink known = link();
    return open(
        known != null
            ? known
            : live.write(
                transaction -> {
                  ProtectedLink link = ProtectedLink.in(transaction);
                  if (link == null) {
                    LifecycleRules.checkWrite(transaction.lifecycle());
                    link = ProtectedLink.random();
                    transaction.put(ProtectedLink.NAME, link.encode());
                  }
                  return link;
                }));
  }

  /** Opens the medium, or returns null if the store has never used Protected Storage. */
  public @Nullable SealedStore openIfUsed() throws PsaException {
    ProtectedLink link = usedLink();
    return link == null ? null : open(link);
  }

  /** Returns the link, unless there is none or its log was never finished. */
  @Nullable ProtectedLink usedLink() throws PsaException {
    ProtectedLink link = link();
    return link == null || opener(link).presence().isVacant() ? null : link;
  }

  private @Nullable ProtectedLink link() throws PsaException {
    return live.read(view -> Optional.ofNullable(ProtectedLink.in(view))).orElse(null);
  }

  SealedStore open(ProtectedLink link) throws PsaException {
    return opener(link).openOrCreate(link.root(), List.of());
  }

  /** Goes on from the log that is there, even an older one, and returns whether it was one. */
  public boolean acceptOlder() throws PsaException {
    ProtectedLink link = usedLink();
    // The event is in another log than the change, so it goes first and cannot be missed.
    StoreRepair.Witness witness =
        done -> {
          live.change(transaction -> audit(transaction, AuditEvent.Type.OLDER_COPY_ACCEPTED));
          return List.of();
        };
    return link != null
        && new StoreRepair(opener(link)).adopt(link.root(), true, witness)
            != StoreRepair.Adoption.NOTHING;
  }

  /** Gives up all of Protected Storage by erasing its root key. The next use starts a new log. */
  public void abandon() throws PsaException {
    live.change(
        transaction -> {
          transaction.remove(ProtectedLink.NAME);
          transaction.remove(ProtectedLink.HEAD);
          audit(transaction, AuditEvent.Type.STORE_CREATED);
        });
  }

  private void audit(Transaction transaction, AuditEvent.Type type) throws PsaException {
    AuditLog.record(transaction, type, wiring.settings().clientId(), "protected storage");
  }

  private StoreOpener opener(ProtectedLink link) throws PsaException {
    return link.opener(wiring, new LiveStoreAnchor(wiring, live, link));
  }
}
