package io.psa4j.internal.store;

import io.psa4j.PsaException;
import io.psa4j.internal.medium.HasSpare;
import io.psa4j.internal.medium.MemoryMedium;
import io.psa4j.internal.medium.SharedMedium;
import io.psa4j.internal.store.format.LoggedObject;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.log.Extract;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.transaction.LifecycleRules;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.Medium;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A second copy of the few bytes without which nothing else in a log opens: its id, its root record
 * and its vital objects. Only a salvage reads it.
 */
public final class Spare {
  /** Holds the root key of Protected Storage. */
  public static final ObjectName LINK =
      ObjectName.of(Space.SYSTEM, ObjectName.NO_OWNER, "protected");

  private static final List<ObjectName> VITAL = List.of(LINK, LifecycleRules.NAME);
  private static final int MAX_LENGTH = 1 << 20;

  private Spare() {}

  /** Returns whether a commit outdates the spare. */
  static boolean isChangedBy(Transaction transaction) {
    return VITAL.stream().anyMatch(transaction::touches)
        || !Arrays.equals(transaction.rootRecord(), transaction.ledger().rootRecord());
  }

  /**
   * Brings a store's spare up to date if this process may. The store works without it.
   *
   * @param waits whether to wait for the lock, as a reader must not
   */
  static void keepLevel(SealedStore store, boolean waits) {
    if (!(store.medium() instanceof HasSpare room)) {
      return;
    }
    try {
      byte[] held = ifReadable(store.medium());
      // The two locks do not nest, so the log may move on while the spare is being written.
      while (!isLevel(store, held) && store.isWritable()) {
        held = store.read(Spare::of);
        if (!write(room.spare(), held, waits)) {
          return;
        }
      }
    } catch (IOException | PsaException e) {
      System.getLogger("io.psa4j")
          .log(
              Level.WARNING,
              "Could not bring the spare master key of the %s up to date, and will try when it is next opened: %s"
                  .formatted(store.storeName(), e.getMessage()));
    }
  }

  private static boolean isLevel(SealedStore store, byte[] held) throws PsaException {
    return store.read(
        view -> {
          Medium.Bytes bytes = MemoryMedium.bytesOf(held);
          Ledger copy = new Ledger(new StoreName(StoreKind.SPARE, ""), view.ledger().sealer());
          try {
            Preamble.read(copy.storeName(), bytes);
            copy.replay(bytes, null);
            copy.checkWhole();
          } catch (PsaException e) {
            return false;
          }
          View spare = new View(copy, bytes);
          for (ObjectName name : VITAL) {
            if (!Objects.equals(view.info(name), spare.info(name))
                || !isSame(view.get(name), spare.get(name))) {
              return false;
            }
          }
          return Arrays.equals(view.ledger().rootRecord(), copy.rootRecord());
        });
  }

  private static boolean isSame(byte @Nullable [] one, byte @Nullable [] other) {
    boolean same = MessageDigest.isEqual(one, other);
    Stream.of(one, other).filter(Objects::nonNull).forEach(Secrets::wipe);
    return same;
  }

  private static byte[] of(View view) throws IOException, PsaException {
    Ledger ledger = view.ledger();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    List<LoggedObject> objects =
        VITAL.stream().map(ledger.index()::find).filter(Objects::nonNull).toList();
    try (Extract extract = ledger.extract(objects)) {
      extract.write(view.log(), StoreKind.SPARE, ledger.sealer().origin(), out);
    }
    return out.toByteArray();
  }

  /** Returns the spare of a medium's log, or no bytes if there is none that can be read. */
  public static byte[] ifReadable(Medium medium) {
    try {
      return medium instanceof HasSpare room ? read(room.spare()) : new byte[0];
    } catch (IOException | PsaException e) {
      return new byte[0];
    }
  }

  private static byte[] read(Medium medium) throws IOException, PsaException {
    return medium.exists() ? medium.shared(Spare::contents) : new byte[0];
  }

  private static byte[] contents(Medium.Log log) throws IOException {
    return log.exists() ? log.read(0, (int) Math.min(log.size(), MAX_LENGTH)) : new byte[0];
  }

  private static boolean write(Medium medium, byte[] spare, boolean waits)
      throws IOException, PsaException {
    Medium.Action<Boolean> write =
        log -> {
          if (!log.isAtomic() && log.exists()) {
            // This needs no room, so an old password stops working even if the disk is full.
            log.erase(List.of(new Medium.Range(0, contents(log).length)));
          }
          log.replace(out -> out.write(spare));
          return true;
        };
    return waits ? medium.exclusively(write) : SharedMedium.ifFree(medium, write);
  }
}
