package io.psa4j.internal.jcakey;

import io.psa4j.PsaException;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.support.Secrets;
import java.io.ByteArrayOutputStream;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.security.Key;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The seeds of the ML-DSA and ML-KEM keys that the JDK makes at psa4j's request. The JDK drops a
 * seed, and without it the key could not enter a KeyStore.
 */
public final class Seeds {
  /**
   * Keys are told apart by identity, so that a copy does not pass only while its original lives.
   */
  @SuppressWarnings("ArrayRecordComponent") // Each is equal only to itself.
  private record Kept(WeakReference<Key> key, byte[] pkcs8) {
    /** Here its thread starts with the first seed, and not with any plain private key. */
    static final Cleaner CLEANER = Cleaner.create();
  }

  private static final Set<Kept> KEPT = ConcurrentHashMap.newKeySet();

  /** What the JDK's generators take for a size that stays as it is. */
  private static final int SAME_SIZE = -1;

  private Seeds() {}

  @SuppressWarnings("serial") // It is never serialized.
  private static final class Recording extends SecureRandom {
    final HeldBytes drawn = new HeldBytes();
    private final SecureRandom source;

    Recording(SecureRandom source) {
      super(null, null);
      this.source = source;
    }

    @Override
    public void nextBytes(byte[] bytes) {
      source.nextBytes(bytes);
      drawn.writeBytes(bytes);
    }
  }

  private static final class HeldBytes extends ByteArrayOutputStream {
    void wipe() {
      Secrets.wipe(buf);
    }
  }

  /**
   * Has one of the JDK's generators make a pair, and keeps its seed while the private key lives.
   */
  public static KeyPair generate(KeyPairGenerator generator, SecureRandom random) {
    Recording recording = new Recording(random);
    generator.initialize(SAME_SIZE, recording);
    KeyPair pair = generator.generateKeyPair();
    try (KeyData half = StandardEncodings.decodePublic(pair.getPublic().getEncoded());
        KeyData seed =
            new KeyData(
                half.attributes().withType(half.type().keyPair()), recording.drawn.toByteArray())) {
      if (MessageDigest.isEqual(
          StandardEncodings.encodeExpanded(seed), pair.getPrivate().getEncoded())) {
        Kept kept =
            new Kept(new WeakReference<>(pair.getPrivate()), StandardEncodings.encode(seed));
        KEPT.add(kept);
        Kept.CLEANER.register(
            pair.getPrivate(),
            () -> {
              KEPT.remove(kept);
              Secrets.wipe(kept.pkcs8());
            });
      }
    } catch (PsaException | IllegalArgumentException e) {
      // A later JDK draws its seed otherwise, or keeps it. The pair is good all the same.
    } finally {
      recording.drawn.wipe();
    }
    return pair;
  }

  /**
   * Returns the PKCS#8 of a key with its seed, if that was kept, and else the one that is given.
   */
  static byte[] withSeed(Key key, byte[] encoded) {
    if (!key.getAlgorithm().startsWith("ML-")) {
      return encoded;
    }
    try {
      return KEPT.stream()
          .filter(each -> each.key().refersTo(key))
          .map(each -> each.pkcs8().clone())
          .findAny()
          .orElse(encoded);
    } finally {
      Reference.reachabilityFence(key);
    }
  }
}
