package io.psa4j.internal.store.repair;

import io.psa4j.PsaException;
import io.psa4j.internal.store.format.CommitWriter;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.format.Tail;
import io.psa4j.internal.store.log.Installer;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes an anchor trust the log that is there, under the medium's lock. */
record Adopter(StoreName storeName, Medium.Log log, Anchor anchor) {

  StoreRepair.Adoption adopt(RootKey root, boolean acceptOlder, StoreRepair.Witness witness)
      throws IOException, PsaException {
    Anchor.Head anchored = installer().readAnchorIfSound();
    Ledger ledger = Ledger.unlock(storeName, log, root, anchored);
    try {
      Adopter owner = new Adopter(storeName, log, ledger.sealer().own(anchor));
      Anchor.Head own = owner.installer().readAnchorIfSound();
      if (!Objects.equals(own, anchored)) {
        ledger = new Ledger(storeName, ledger.sealer());
        ledger.replay(log, own);
      }
      return owner.adopt(ledger, own, acceptOlder, witness);
    } finally {
      ledger.sealer().wipe();
    }
  }

  private StoreRepair.Adoption adopt(
      Ledger ledger,
      Anchor.@Nullable Head anchored,
      boolean acceptOlder,
      StoreRepair.Witness witness)
      throws IOException, PsaException {
    boolean known = anchored != null && anchored.generation() > 0;
    if (anchored != null && (ledger.reaches(anchored) || (known && !acceptOlder))) {
      ledger.check(anchored);
      return StoreRepair.Adoption.NOTHING;
    }
    // Damage in the middle is no end to cut off: salvage can still save what follows it.
    if (!acceptOlder || Tail.hidesCommit(log, ledger.end())) {
      ledger.checkWhole();
    }
    ledger.checkContents();
    storeName.requireWritable(log, anchor);
    StoreRepair.Adoption done =
        known || ledger.hasTail()
            ? StoreRepair.Adoption.ACCEPTED_OLDER
            : StoreRepair.Adoption.ANCHORED;
    List<LazyObject> record = witness.record(done);
    List<LazyObject> objects = ledger.objects(log);
    objects.addAll(record);
    if (known) {
      // Past both histories, so that the abandoned one cannot come back as the newer. One further
      // still, because other nodes' anchors may be at this log's head, which is not its parent.
      installer().succeed(anchored, ledger.masterKey(), objects, ledger.head().generation() + 1);
    } else {
      // The anchor comes last, so that the store is never trusted without the record of it.
      boolean appends = log.isAtomic() && !ledger.hasTail();
      installer()
          .finish(
              appends
                  ? append(ledger, record)
                  : installer().write(ledger.masterKey(), ledger.head(), objects, ledger.head()),
              installer().readAnchorOrDrop());
    }
    return done;
  }

  /** A node that joins a fleet need not make all the others read the store again. */
  private Ledger append(Ledger ledger, List<LazyObject> objects) throws IOException, PsaException {
    Anchor.Head parent = ledger.head();
    CommitWriter writer = new CommitWriter(storeName.kind(), ledger.sealer());
    log.append(
        ledger.end(),
        out ->
            writer.write(
                out,
                parent.generation() + 1,
                parent.digest(),
                CommitWriter.NO_ROOT,
                List.of(),
                objects));
    ledger.replay(log, parent);
    ledger.checkWhole();
    return ledger;
  }

  private Installer installer() {
    return new Installer(storeName, log, anchor);
  }
}
