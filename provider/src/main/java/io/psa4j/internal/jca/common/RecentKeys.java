package io.psa4j.internal.jca.common;

import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.keys.PsaKey;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.security.Key;
import java.security.MessageDigest;
import java.util.concurrent.atomic.AtomicReferenceArray;
import javax.security.auth.Destroyable;
import org.jspecify.annotations.Nullable;

/**
 * The PSA keys that were made from plain key objects, for as long as those live. Programs make a
 * new Signature for each message, and preparing its key can cost more than using it. Thread-safe.
 */
final class RecentKeys {
  private static final int SLOTS = 256;
  private static final byte[] NO_PRINT = {};

  private static final class Entry extends WeakReference<Key> {
    final int slot;
    final PsaKey imported;
    final byte[] print;

    Entry(Key plain, byte[] print, PsaKey imported, ReferenceQueue<Key> queue) {
      super(plain, queue);
      this.slot = slotOf(plain);
      this.imported = imported;
      this.print = print;
    }
  }

  private final AtomicReferenceArray<@Nullable Entry> entries = new AtomicReferenceArray<>(SLOTS);
  private final ReferenceQueue<Key> collected = new ReferenceQueue<>();

  /** By identity, since a key's own hash and equality read its secret. */
  private static int slotOf(Key plain) {
    return System.identityHashCode(plain) & (SLOTS - 1);
  }

  /** The JDK's key objects never change. Another may stand for a key that is rotated. */
  static byte[] printOf(Key plain) {
    ClassLoader loader = plain.getClass().getClassLoader();
    boolean fixed = loader == null || loader == ClassLoader.getPlatformClassLoader();
    byte[] encoded = fixed ? null : plain.getEncoded();
    return encoded == null ? NO_PRINT : JdkCrypto.sha256(encoded);
  }

  @Nullable PsaKey get(Key plain) {
    while (collected.poll() instanceof Entry gone) {
      entries.compareAndSet(gone.slot, gone, null);
    }
    Entry entry = entries.get(slotOf(plain));
    if (entry == null || !entry.refersTo(plain)) {
      return null;
    }
    if ((plain instanceof Destroyable destroyable && destroyable.isDestroyed())
        || !MessageDigest.isEqual(entry.print, printOf(plain))) {
      entries.compareAndSet(entry.slot, entry, null);
      return null;
    }
    return entry.imported;
  }

  void put(Key plain, byte[] print, PsaKey imported) {
    entries.set(slotOf(plain), new Entry(plain, print, imported, collected));
  }
}
