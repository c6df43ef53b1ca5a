package io.psa4j.internal.store.format;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.medium.ExplainedFailure;
import io.psa4j.internal.medium.ExplainsReadOnly;
import io.psa4j.internal.medium.IoFailures;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.io.EOFException;
import java.io.IOException;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A sealed file as messages name it, and the wording of each refusal.
 *
 * @param location where it is; empty for a stream
 */
public record StoreName(StoreKind kind, String location) {
  @Override
  public String toString() {
    return kind.noun + (location.isEmpty() ? "" : " at " + Text.quote(location));
  }

  public PsaException wrongPassword() {
    return wrongRoot(RootKind.PASSWORD);
  }

  /** Reports that a root key does not unwrap a record, and whether white space is all it takes. */
  public PsaException wrongRoot(RootKey root, byte[] record, UUID store) throws PsaException {
    if (root instanceof PasswordRoot password && password.missesByWhiteSpace(record, store)) {
      return refuse(
          StoreFault.WRONG_PASSWORD,
          "Wrong password for the %s: it differs from the right one only by white space at its"
              + " ends. Check for a line break or a space that a file or a paste has added or"
              + " lost.",
          this);
    }
    return wrongRoot(RootKind.of(record));
  }

  /** Reports that a root key does not unwrap a record of the given kind, or of a caller's own. */
  private PsaException wrongRoot(@Nullable RootKind root) {
    if (kind == StoreKind.PROTECTED) {
      return damaged("the key that the live store holds for it does not open it");
    }
    return new PsaException(
        StoreFault.WRONG_PASSWORD, (root == null ? RootKind.RANDOM_KEY : root).wrongFor(this));
  }

  public PsaException damaged(String what) {
    return refuse(StoreFault.DAMAGED, "The %s is damaged: %s. %s", this, what, kind.ifDamaged);
  }

  public PsaException truncated() {
    return refuse(
        StoreFault.TRUNCATED,
        "The %s is damaged: it is truncated, and its end is missing. %s",
        this,
        kind.ifDamaged);
  }

  /** Reports that {@code found} is not {@code anchored} and does not descend from it. */
  public PsaException rolledBack(Anchor.Head found, Anchor.Head anchored) {
    String how;
    if (!found.store().equals(anchored.store())) {
      how = "another store is in the place of the one that its anchor knows";
    } else if (found.generation() < anchored.generation()) {
      how =
          "it is an older copy, at generation %s where its anchor has seen %s"
              .formatted(found.generation(), anchored.generation());
    } else {
      how = "it is a copy that went its own way before generation " + anchored.generation();
    }
    return refuse(
        StoreFault.ROLLED_BACK, "The %s was rolled back: %s. %s", this, how, kind.ifRolledBack);
  }

  public PsaException vanished() {
    return refuse(
        StoreFault.VANISHED,
        "The %s has vanished, though its anchor knows it. Put it back, run 'psa restore' with a"
            + " backup, or give up its contents with '%s'.",
        this,
        kind == StoreKind.LIVE ? "psa init --afresh" : "psa init --afresh --protected");
  }

  /** Reports that the store's path no longer leads to where the store was. */
  public PsaException leftBehind(String formerPlace) {
    return refuse(
        StoreFault.VANISHED,
        "The %s has vanished: that path used to lead to %s, and a link on the way has changed. Name"
            + " the store's place in psa.store, move it here and run 'psa adopt', run 'psa restore'"
            + " with a backup, or start an empty one here with 'psa init --afresh'.",
        this,
        Text.quote(formerPlace));
  }

  public PsaException notAnchored(Anchor anchor) {
    return refuse(
        StoreFault.NOT_ANCHORED,
        "The %s is unknown to the anchor at %s, so it could be an older copy. Check psa.anchor%s;"
            + " if the store was moved here or the anchor was lost, run 'psa adopt%s'.",
        this,
        Text.quote(anchor.location()),
        kind == StoreKind.LIVE
            ? ", that its volume is mounted, and that psa.store and psa.anchorName are written as"
                + " before"
            : "",
        kind == StoreKind.FILE ? " --keystore FILE" : "");
  }

  public PsaException superseded() {
    return refuse(
        StoreFault.SUPERSEDED,
        "The %s was %s by someone else after it was loaded here. Load it again and repeat the"
            + " change.",
        this,
        kind == StoreKind.FILE ? "saved" : "replaced");
  }

  /** Refuses if this process may not change a log, or advance its anchor. */
  public void requireWritable(Medium.Log log, Anchor anchor) throws IOException, PsaException {
    Object fixed = !log.isWritable() ? log : !anchor.isWritable() ? anchor : null;
    if (fixed != null) {
      throw fixed instanceof ExplainsReadOnly explains ? explains.whyReadOnly() : readOnly(anchor);
    }
  }

  public PsaException readOnly(Anchor anchor) {
    return new PsaException(
        Status.STORAGE_FAILURE,
        "The %s or its anchor at %s is read-only. Make both writable to change the store."
            .formatted(this, Text.quote(anchor.location())));
  }

  PsaException newerFormat() {
    return refuse(
        StoreFault.NEWER_FORMAT,
        "The %s has a newer format than this version of psa4j reads. Upgrade psa4j to open it.",
        this);
  }

  PsaException otherKind(String whatItIs, String nextStep) {
    return refuse(
        StoreFault.OTHER_KIND, "This is not a psa4j %s: %s. %s", this, whatItIs, nextStep);
  }

  public PsaException failure(IOException e) {
    if (e instanceof ExplainedFailure explained) {
      return explained.explanation();
    }
    return e instanceof EOFException ? truncated() : IoFailures.explain("the " + this, e);
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static PsaException refuse(StoreFault fault, String format, Object... arguments) {
    return new PsaException(fault, format.formatted(arguments));
  }
}
