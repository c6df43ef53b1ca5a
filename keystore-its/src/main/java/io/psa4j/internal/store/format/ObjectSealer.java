package io.psa4j.internal.store.format;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import javax.crypto.Mac;
import org.jspecify.annotations.Nullable;

/**
 * A store's master key, and the sealing of objects under keys derived from it. For one thread at a
 * time.
 *
 * <p>Each version of an object has a random seed, stored beside it, from which the keys for its
 * label and its data are derived. So no key seals twice, even in a store that was restored, and
 * overwriting the seed erases the object.
 */
public final class ObjectSealer {
  static final int SEED_LENGTH = 32;

  /** The seed and the lengths of the sealed label and the sealed data. */
  public static final int HEAD_LENGTH = SEED_LENGTH + 2 + 4;

  private static final int LABEL_FIELDS = 1 + 4 + 4 + 4;
  private static final int TAG = JdkCrypto.TAG_LENGTH;
  private static final byte[] NOTHING = {};
  private static final byte[] ERASED = new byte[SEED_LENGTH];

  private final UUID store;
  private final byte[] masterKey;
  private final Mac master;
  private final Mac labels;
  private final Mac commits;
  private final Map<Integer, Mac> owners = new HashMap<>();
  private final JdkCrypto.OneTimeCipher cipher = new JdkCrypto.OneTimeCipher();

  ObjectSealer(UUID store, byte[] masterKey) {
    this.store = store;
    this.masterKey = masterKey;
    this.master = JdkCrypto.hmac(masterKey);
    this.labels = child("psa4j labels", NOTHING);
    this.commits = child("psa4j commits", NOTHING);
  }

  private Mac child(String purpose, byte[] context) {
    byte[] key = JdkCrypto.expand(master, purpose, context);
    try {
      return JdkCrypto.hmac(key);
    } finally {
      Secrets.wipe(key);
    }
  }

  public UUID store() {
    return store;
  }

  /**
   * Returns the head before the store's first commit. Its digest is the id, so no two are alike.
   */
  public Anchor.Head origin() {
    byte[] digest = Arrays.copyOf(Encoding.uuid(store), Encoding.DIGEST_LENGTH);
    return new Anchor.Head(store, 0, HexFormat.of().formatHex(digest));
  }

  /** Returns a root key that knows what one record of this store wraps, and else asks another. */
  RootKey knowing(byte[] known, RootKey other) {
    return new RootKey() {
      @Override
      public byte[] wrap(byte[] key, UUID id) throws PsaException {
        return other.wrap(key, id);
      }

      @Override
      public Optional<byte[]> unwrap(byte[] record, UUID id) throws PsaException {
        return id.equals(store) && Arrays.equals(record, known)
            ? Optional.of(masterKey.clone())
            : other.unwrap(record, id);
      }
    };
  }

  public ObjectSealer copy() {
    return new ObjectSealer(store, masterKey.clone());
  }

  byte[] wrap(RootKey root) throws PsaException {
    byte[] record = root.wrap(masterKey, store);
    if (record.length == 0 || record.length > RootKey.MAX_RECORD_LENGTH) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "RootKey.wrap must return 1 to " + RootKey.MAX_RECORD_LENGTH + " bytes.");
    }
    return record;
  }

  /** Like {@link #wrap}, for a record that is to take the place of the only other one. */
  public byte[] wrapAndTry(RootKey root) throws PsaException {
    byte[] record = wrap(root);
    byte[] back = root.unwrap(record.clone(), store).orElse(NOTHING);
    boolean same = MessageDigest.isEqual(back, masterKey);
    Secrets.wipe(back);
    if (!same) {
      throw new PsaException(
          Status.HARDWARE_FAILURE,
          "The new root key does not unwrap what it has just wrapped, so nothing was changed. Check"
              + " it, or use another.");
    }
    return record;
  }

  /** Returns the anchor as the holder of this master key reaches it. */
  public Anchor own(Anchor anchor) {
    return anchor.ownedBy(JdkCrypto.expand(master, "psa4j anchor", NOTHING));
  }

  /** Starts the digest of a commit, which binds it to the kind of file and to the store. */
  Mac startCommit(StoreKind kind) {
    commits.reset();
    commits.update(Preamble.encode(kind, store));
    return commits;
  }

  public static int sealedLength(ObjectInfo info) {
    return HEAD_LENGTH + labelLength(info) + info.size() + TAG;
  }

  private static int labelLength(ObjectInfo info) {
    return LABEL_FIELDS + info.name().bytes().length + TAG;
  }

  /** The start of a sealed object, as read from an untrusted medium. */
  public record Head(ByteBuffer bytes) {
    public int labelLength() {
      return Short.toUnsignedInt(bytes.getShort(SEED_LENGTH));
    }

    int dataLength() {
      return bytes.getInt(SEED_LENGTH + 2);
    }

    public long sealedLength() {
      return (long) HEAD_LENGTH + labelLength() + dataLength();
    }

    /** Tells this version of an object from the others. */
    public long version() {
      return bytes.getLong(0);
    }

    byte[] seed() {
      return Encoding.take(bytes.duplicate(), SEED_LENGTH);
    }

    public boolean isWithinLimits() {
      return labelLength() >= LABEL_FIELDS + TAG
          && labelLength() <= LABEL_FIELDS + ObjectName.MAX_LENGTH + TAG
          && dataLength() >= TAG
          && dataLength() <= ObjectInfo.MAX_SIZE + TAG;
    }
  }

  /** Writes a new version of an object, and feeds all of it but the seed to the commit's digest. */
  void seal(ObjectInfo info, byte[] data, OutputStream out, Mac digest) throws IOException {
    seal(info, Secrets.random(SEED_LENGTH), data, out, digest);
  }

  private void seal(ObjectInfo info, byte[] seed, byte[] data, OutputStream out, Mac digest)
      throws IOException {
    byte[] label = label(info);
    byte[] lengths =
        ByteBuffer.allocate(HEAD_LENGTH - SEED_LENGTH)
            .putShort((short) labelLength(info))
            .putInt(data.length + TAG)
            .array();
    out.write(seed);
    for (byte[] part :
        List.of(
            lengths,
            cipher.seal(labelKey(seed), lengths, label),
            cipher.seal(dataKey(info, seed), label, data))) {
      out.write(part);
      digest.update(part);
    }
  }

  /** Returns what the label says, or null if the object was erased or is damaged. */
  public @Nullable ObjectInfo openLabel(Head head, byte[] sealedLabel) {
    if (Arrays.equals(head.seed(), ERASED)) {
      return null;
    }
    byte[] lengths =
        Encoding.take(head.bytes().duplicate().position(SEED_LENGTH), HEAD_LENGTH - SEED_LENGTH);
    byte[] label = cipher.open(labelKey(head.seed()), lengths, sealedLabel);
    if (label == null) {
      return null;
    }
    ByteBuffer in = ByteBuffer.wrap(label);
    int code = in.get();
    int owner = in.getInt();
    Space space = Space.of(code, owner);
    int flags = in.getInt();
    int capacity = in.getInt();
    if (space == null) {
      return null;
    }
    ObjectName name = new ObjectName(space, owner, Encoding.take(in, in.remaining()));
    return new ObjectInfo(name, head.dataLength() - TAG, capacity, flags);
  }

  /** Returns an object as it lies in the log. */
  public static byte[] readSealed(Medium.Bytes log, LoggedObject logged) throws IOException {
    return log.read(logged.position(), sealedLength(requireNonNull(logged.info())));
  }

  /** Returns the data of the version that the index names, or null if that is not what this is. */
  public byte @Nullable [] openData(byte[] sealed, LoggedObject logged) {
    ObjectInfo info = requireNonNull(logged.info());
    Head head = new Head(ByteBuffer.wrap(sealed));
    if (sealed.length != sealedLength(info) || head.version() != logged.version()) {
      return null;
    }
    byte[] data = Arrays.copyOfRange(sealed, HEAD_LENGTH + labelLength(info), sealed.length);
    return cipher.open(dataKey(info, head.seed()), label(info), data);
  }

  /**
   * Writes an object again under the same seed, so that it stays the same version. The bytes come
   * out as they were, because the data has just been opened with that seed and that label.
   */
  public void reseal(ObjectInfo info, byte[] sealed, byte[] data, OutputStream out, Mac digest)
      throws IOException {
    seal(info, Arrays.copyOf(sealed, SEED_LENGTH), data, out, digest);
  }

  private static byte[] label(ObjectInfo info) {
    ObjectName name = info.name();
    return ByteBuffer.allocate(LABEL_FIELDS + name.bytes().length)
        .put((byte) name.space().code())
        .putInt(name.owner())
        .putInt(info.flags())
        .putInt(info.capacity())
        .put(name.bytes())
        .array();
  }

  private byte[] labelKey(byte[] seed) {
    return JdkCrypto.expand(labels, "label", seed);
  }

  private byte[] dataKey(ObjectInfo info, byte[] seed) {
    Mac owner =
        owners.computeIfAbsent(
            info.name().owner(),
            id -> child("psa4j owner", ByteBuffer.allocate(4).putInt(id).array()));
    return JdkCrypto.expand(owner, "data", seed);
  }

  public void wipe() {
    Secrets.wipe(masterKey);
  }
}
