package io.psa4j.internal.root;

import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.RootKey;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.UUID;

/** A root key that is itself a random key, and so needs no stretching. */
public final class RandomKeyRoot implements RootKey {

  private static final int SALT_LENGTH = 32;
  public static final int RECORD_LENGTH =
      1 + SALT_LENGTH + JdkCrypto.KEY_LENGTH + JdkCrypto.TAG_LENGTH;

  private final RootKind kind;
  private final byte[] key;

  /** Uses the array itself, so that its owner can wipe it. */
  public RandomKeyRoot(byte[] key) {
    this(RootKind.RANDOM_KEY, key);
  }

  RandomKeyRoot(RootKind kind, byte[] key) {
    this.kind = kind;
    this.key = key;
  }

  @Override
  public byte[] wrap(byte[] masterKey, UUID store) {
    byte[] salt = Secrets.random(SALT_LENGTH);
    return ByteBuffer.allocate(RECORD_LENGTH)
        .put(kind.code())
        .put(salt)
        .put(new JdkCrypto.OneTimeCipher().seal(derive(salt), Encoding.uuid(store), masterKey))
        .array();
  }

  @Override
  public Optional<byte[]> unwrap(byte[] record, UUID store) {
    ByteBuffer in = ByteBuffer.wrap(record);
    if (record.length != RECORD_LENGTH || in.get() != kind.code()) {
      return Optional.empty();
    }
    byte[] wrappingKey = derive(Encoding.take(in, SALT_LENGTH));
    byte[] wrapped = Encoding.take(in, in.remaining());
    return Optional.ofNullable(
        new JdkCrypto.OneTimeCipher().open(wrappingKey, Encoding.uuid(store), wrapped));
  }

  private byte[] derive(byte[] salt) {
    return JdkCrypto.expand(JdkCrypto.hmac(key), "psa4j root", salt);
  }
}
