package io.psa4j.internal.store.repair;

import io.psa4j.PsaException;
import io.psa4j.internal.store.Spare;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.util.List;

/** Reads a store that its checks refuse, and makes the deliberate changes that let it pass. */
public record StoreRepair(StoreOpener opener) {
  /** Uses salvaged objects, which are readable until it returns. */
  public interface Scavenger<T> {
    T use(List<LazyObject> objects) throws IOException, PsaException;
  }

  /** Hands over the objects that still open, however damaged or old the store is. */
  public <T> T salvage(RootKey root, Scavenger<T> scavenger) throws IOException, PsaException {
    opener.presence().requireStore();
    byte[] spare = Spare.ifReadable(opener.medium());
    return opener
        .medium()
        .exclusively(log -> scavenger.use(Salvage.scan(opener.storeName(), log, spare, root)));
  }

  /** Hands over the objects as of the last genuine commit, however old that is. */
  public <T> T preview(RootKey root, Scavenger<T> scavenger) throws IOException, PsaException {
    opener.presence().requireStore();
    return opener
        .medium()
        .shared(
            log -> scavenger.use(Ledger.unlock(opener.storeName(), log, root, null).objects(log)));
  }

  /** What {@link #adopt} had to do. */
  public enum Adoption {
    NOTHING,
    ANCHORED,
    ACCEPTED_OLDER
  }

  /** Records an adoption that is about to be made. */
  public interface Witness {
    /** Returns the objects to add to the store in the same step. */
    List<LazyObject> record(Adoption adoption) throws PsaException;
  }

  /**
   * Makes the anchor trust the store that is here.
   *
   * @param acceptOlder whether to go on from a store that the anchor knows to be older, or from the
   *     last genuine commit of one whose end is damaged
   */
  public Adoption adopt(RootKey root, boolean acceptOlder, Witness witness) throws PsaException {
    try {
      opener.presence().requireStore();
      if (acceptOlder) {
        opener.presence().requireReplaceable(/* needsProof= */ false);
      }
      return opener
          .medium()
          .exclusively(
              log ->
                  new Adopter(opener.storeName(), log, opener.anchor())
                      .adopt(root, acceptOlder, witness));
    } catch (IOException e) {
      throw opener.storeName().failure(e);
    } catch (PsaException e) {
      throw opener.presence().explainRollback(e);
    }
  }
}
