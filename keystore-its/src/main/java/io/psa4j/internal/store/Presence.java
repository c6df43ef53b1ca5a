package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.medium.ExplainsReadOnly;
import io.psa4j.internal.medium.HasSpare;
import io.psa4j.internal.medium.LocalMedium;
import io.psa4j.internal.medium.SharedAnchor;
import io.psa4j.internal.store.format.CommitHeader;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.format.Tail;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * What can be told of a store without its key: whether it is there, and if it is not, why.
 *
 * <p>Two stores can come by one name in an anchor that they share. So before a store is said to
 * have vanished, or its anchor is given to another, the locator is asked where it was.
 */
public record Presence(StoreName storeName, Medium medium, Anchor anchor, Locator locator) {
  private static final String OWN_NAME = "give this one a name of its own in psa.anchorName";

  /** Returns whether there is no store here and, as far as the anchor knows, never was. */
  public boolean isVacant() throws PsaException {
    try {
      return !medium.exists() && !isRemembered() && locator.formerPlace() == null;
    } catch (IOException e) {
      throw storeName.failure(e);
    }
  }

  boolean isRemembered() throws PsaException {
    return remembered().isPresent();
  }

  private Optional<Anchor.Head> remembered() throws PsaException {
    return anchor.read().filter(head -> head.generation() > 0);
  }

  /**
   * Makes the checks that need no key, and returns the anchored commit, or nothing if it is vacant.
   */
  public Optional<Anchor.Head> survey() throws IOException, PsaException {
    if (!require(/* mayCreate= */ true)) {
      return Optional.empty();
    }

    try {
      return Optional.of(medium.shared(this::compare));
    } catch (PsaException e) {
      throw explainRollback(e);
    }
  }

  /** Goes by what the commits' headers say, which only the key could confirm. */
  private Anchor.Head compare(Medium.Log log) throws IOException, PsaException {
    Anchor.Head anchored = anchor.read().orElseThrow(() -> storeName.notAnchored(anchor));
    UUID store = Preamble.read(storeName, log);
    long size = log.size();
    long position = Preamble.LENGTH;
    long generation = 0;
    boolean succeeds = false;
    for (CommitHeader header;
        (header = CommitHeader.read(log, position, size)) != null
            && header.commitLength() <= size - position;
        position += header.commitLength()) {
      generation = header.generation();
      succeeds |= header.parent().equals(anchored.digest());
    }
    if (!succeeds
        && anchored.generation() > 0
        && (generation < anchored.generation() || !store.equals(anchored.store()))) {
      Tail.at(log, position, size).requireNone(storeName);
      throw storeName.rolledBack(new Anchor.Head(store, generation, ""), anchored);
    }
    return anchored;
  }

  /** Returns whether the store is there, and refuses if it ought to be and is not. */
  boolean require(boolean mayCreate) throws IOException, PsaException {
    // The anchor is asked first: a store that is being created exists before it is remembered.
    Optional<Anchor.Head> remembered = remembered();
    if (medium.exists()) {
      return true;
    }
    if (remembered.isPresent()) {
      return requireAfterAll(remembered.get());
    }
    String former = locator.formerPlace();
    if (former != null) {
      throw storeName.leftBehind(former);
    }
    if (!mayCreate) {
      throw absent();
    }
    return false;
  }

  /** Nothing tells a directory that was emptied from a volume that is not mounted. */
  static PsaException withMountHint(Medium medium, PsaException vanished) throws IOException {
    return !(medium instanceof HasSpare room) || room.spare().exists()
        ? vanished
        : new PsaException(
            StoreFault.VANISHED,
            "The directory of the store is missing or bare, so first check that its volume is"
                + " mounted. If it is: "
                + vanished.getMessage());
  }

  private boolean requireAfterAll(Anchor.Head anchored) throws IOException, PsaException {
    Locator.Seen seen = locator.seen(anchored.store());
    PsaException refusal =
        seen.here()
            ? storeName.vanished()
            : seen.others().isEmpty()
                ? new PsaException(
                    StoreFault.VANISHED,
                    "There is no %s, and its anchor knows one of that name. If that is another store, as on another shard, %s. If not, this one has vanished: put it back, or run 'psa restore' with a backup."
                        .formatted(storeName, OWN_NAME))
                : anothers(seen, "There is no " + storeName + ", and its", "");
    if (medium instanceof LocalMedium) {
      throw refusal.is(StoreFault.VANISHED) ? withMountHint(medium, refusal) : refusal;
    }
    try {
      // A database knows harmless reasons, and gives those for this refusal if it comes from
      // within.
      return medium.shared(
          log -> {
            if (!log.exists()) {
              throw storeName.vanished();
            }
            return true;
          });
    } catch (PsaException e) {
      throw e.is(StoreFault.VANISHED) ? refusal : e;
    }
  }

  /** Refuses unless there is a store here, whatever its condition. */
  public void requireStore() throws IOException, PsaException {
    if (!medium.exists()) {
      require(/* mayCreate= */ false);
    }
  }

  /** Refuses if the store or its anchor is in a database that this process may not change. */
  private void requireWritable() throws IOException, PsaException {
    if (medium.exists()) {
      medium.shared(
          log -> {
            if (log instanceof ExplainsReadOnly || anchor instanceof ExplainsReadOnly) {
              storeName.requireWritable(log, anchor);
            }
            return true;
          });
    }
  }

  /** Refuses if there is a store here, whatever its condition. */
  public void requireNoStore() throws IOException, PsaException {
    if (medium.exists()) {
      throw occupied();
    }
  }

  PsaException occupied() {
    return new PsaException(
        Status.ALREADY_EXISTS,
        "There is already a %s. Use it, name another place in psa.store, or destroy it with 'psa init --afresh'."
            .formatted(storeName));
  }

  /** Reports that no store was ever made here. */
  public PsaException absent() {
    return new PsaException(
        Status.DOES_NOT_EXIST,
        "There is no %s. Check psa.store, or create one with 'psa init'.".formatted(storeName));
  }

  /** Returns a failure as it is, unless it is a rollback that something explains better. */
  public PsaException explainRollback(PsaException refusal) {
    if (!refusal.is(StoreFault.ROLLED_BACK)) {
      return refusal;
    }
    try {
      Anchor.Head anchored = remembered().orElse(null);
      if (anchored == null) {
        return refusal;
      }
      Locator.Seen seen = locator.seen(anchored.store());
      if (holds(anchored.store())) {
        List<String> rivals = seen.here() ? seen.copies() : seen.others();
        return rivals.isEmpty()
            ? refusal
            : new PsaException(
                StoreFault.ROLLED_BACK,
                "The %s shares its anchor with a copy at %s, and is behind that. If both are to live, %s and run 'psa adopt'. If not: %s"
                    .formatted(
                        storeName, Text.quote(rivals.get(0)), OWN_NAME, refusal.getMessage()));
      }
      PsaException lag = anchor instanceof SharedAnchor shared ? shared.lag() : null;
      if (lag != null || seen.here()) {
        return lag != null ? lag : refusal;
      }
      return seen.others().isEmpty()
          ? new PsaException(
              StoreFault.ROLLED_BACK,
              "The anchor of the %s knows another store of that name. If that one lives, as on another shard, %s and run 'psa adopt'. If not: %s"
                  .formatted(storeName, OWN_NAME, refusal.getMessage()))
          : anothers(seen, "The " + storeName + " is not anchored: its", " and run 'psa adopt'");
    } catch (IOException | PsaException e) {
      return refusal;
    }
  }

  /**
   * Refuses to replace a store, or to accept an older one, where that cannot be done or would take
   * the anchor from a store that may live elsewhere.
   *
   * @param needsProof whether to refuse also if it is not known where that store was
   */
  public void requireReplaceable(boolean needsProof) throws IOException, PsaException {
    locator.requireUnambiguous();
    requireWritable();
    Anchor.Head anchored;
    try {
      anchored = remembered().orElse(null);
    } catch (PsaException e) {
      if (!e.is(StoreFault.NOT_ANCHORED)) {
        throw e;
      }
      anchored = null;
    }
    if (anchored == null) {
      return;
    }
    Locator.Seen seen = locator.seen(anchored.store());
    // A failover brings the same store to a new address.
    boolean isThisStore = seen.here() || holds(anchored.store());
    List<String> rivals =
        isThisStore && (seen.here() || !needsProof) ? seen.copies() : seen.others();
    if (!rivals.isEmpty() || (needsProof && !isThisStore)) {
      throw new PsaException(
          Status.ALREADY_EXISTS,
          "Nothing was changed: the name of the %s in the anchor at %s is that of a store %s, which would be refused from then on. To go on, %s. 'psa forget --help' says how to free the name of a store that is gone for good."
              .formatted(
                  storeName,
                  Text.quote(anchor.location()),
                  rivals.isEmpty() ? "that may live elsewhere" : "at " + Text.quote(rivals.get(0)),
                  OWN_NAME));
    }
  }

  private PsaException anothers(Locator.Seen seen, String start, String then) {
    return new PsaException(
        Status.ALREADY_EXISTS,
        "%s name in the anchor at %s is that of the store at %s. If that one is meant, correct psa.store or bring it here. If not, %s%s."
            .formatted(
                start,
                Text.quote(anchor.location()),
                Text.quote(seen.others().get(0)),
                OWN_NAME,
                then));
  }

  /** Returns whether the log here says that it is of a store. */
  private boolean holds(UUID store) throws IOException, PsaException {
    return medium.exists()
        && medium.shared(
            log ->
                log.size() >= Preamble.LENGTH
                    && Preamble.statedId(log.read(0, Preamble.LENGTH)).equals(store));
  }
}
