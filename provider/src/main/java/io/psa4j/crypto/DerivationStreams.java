package io.psa4j.crypto;

import static io.psa4j.crypto.DerivationInput.CONTEXT;
import static io.psa4j.crypto.DerivationInput.INFO;
import static io.psa4j.crypto.DerivationInput.LABEL;
import static io.psa4j.crypto.DerivationInput.OTHER_SECRET;
import static io.psa4j.crypto.DerivationInput.PASSWORD;
import static io.psa4j.crypto.DerivationInput.SALT;
import static io.psa4j.crypto.DerivationInput.SECRET;
import static io.psa4j.crypto.DerivationInput.SEED;
import static java.util.Objects.requireNonNull;

import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Map;

/**
 * The derivations, each as a stream of blocks over a driver's MAC. The libraries' own compute a
 * length that is known beforehand, and PSA's output is read a piece at a time.
 */
record DerivationStreams(
    Drivers drivers, DerivationRules rules, Map<DerivationInput, KeyData> inputs) {
  private static final byte[] NOTHING = {};

  /** Gives the blocks in turn. */
  interface Blocks {
    /** Returns the block with a number, counted from 1. */
    byte[] next(int number) throws GeneralSecurityException;
  }

  Blocks start(long cost, long capacity) throws GeneralSecurityException {
    return switch (rules.scheme()) {
      case HKDF -> expand(extract());
      case HKDF_EXTRACT -> number -> extract();
      case HKDF_EXPAND -> expand(input(SECRET));
      case TLS12_PRF -> tls(input(SECRET));
      case TLS12_PSK_TO_MS -> tls(premaster());
      case TLS12_ECJPAKE_TO_PMS -> number -> hashOfX();
      case SP800_108_COUNTER_HMAC, SP800_108_COUNTER_CMAC -> counter(capacity);
      case PBKDF2_HMAC -> pbkdf2(hmac(input(PASSWORD)), cost);
      default -> pbkdf2(cmacPrf(input(PASSWORD)), cost);
    };
  }

  /** Hashes the x of J-PAKE's shared point where it lies, to leave no copy. */
  private byte[] hashOfX() throws GeneralSecurityException {
    HashOperation hash = new Hashes(drivers).setup(Algorithm.SHA_256);
    hash.update(input(SECRET), 1, 32);
    return hash.finish();
  }

  /** RFC 5869, 2.2. */
  private byte[] extract() throws GeneralSecurityException {
    return of(hmac(input(SALT)), input(SECRET));
  }

  /** RFC 5869, 2.3. */
  private Blocks expand(byte[] key) throws GeneralSecurityException {
    Primitive.Absorber mac = hmac(key);
    byte[][] previous = {NOTHING};
    return number -> {
      previous[0] = of(mac, previous[0], input(INFO), new byte[] {(byte) number});
      return previous[0].clone();
    };
  }

  /** RFC 5246, 5. */
  private Blocks tls(byte[] secret) throws GeneralSecurityException {
    Primitive.Absorber mac = hmac(secret);
    byte[] seed = Buffer.join(input(LABEL), input(SEED));
    byte[][] chain = {seed};
    return number -> {
      chain[0] = of(mac, chain[0]);
      return of(mac, chain[0], seed);
    };
  }

  /** RFC 4279, 2. */
  private byte[] premaster() {
    byte[] key = input(SECRET);
    byte[] other = inputs.containsKey(OTHER_SECRET) ? input(OTHER_SECRET) : new byte[key.length];
    return ByteBuffer.allocate(4 + other.length + key.length)
        .putShort((short) other.length)
        .put(other)
        .putShort((short) key.length)
        .put(key)
        .array();
  }

  /** SP 800-108, 4.1. With CMAC, each block also takes the MAC of the fixed input. */
  private Blocks counter(long capacity) throws GeneralSecurityException {
    boolean cmac = rules.scheme() == Scheme.SP800_108_COUNTER_CMAC;
    Primitive.Absorber mac =
        cmac ? mac(Algorithm.CMAC, requireNonNull(inputs.get(SECRET))) : hmac(input(SECRET));
    byte[] fixed =
        Buffer.join(
            Arrays.copyOf(input(LABEL), input(LABEL).length + 1),
            Buffer.join(input(CONTEXT), bigEndian((int) (8 * capacity))));
    byte[] first = cmac ? of(mac, fixed) : NOTHING;
    return number -> of(mac, bigEndian(number), fixed, first);
  }

  /** RFC 8018, 5.2. */
  private Blocks pbkdf2(Primitive.Absorber mac, long cost) {
    return number -> {
      byte[] round = of(mac, input(SALT), bigEndian(number));
      byte[] block = round.clone();
      for (long i = 1; i < cost; i++) {
        mac.update(round, 0, round.length);
        // An early round would let a password be guessed at a fraction of the cost.
        Secrets.wipe(round);
        round = mac.finish();
        for (int j = 0; j < block.length; j++) {
          block[j] ^= round[j];
        }
      }
      Secrets.wipe(round);
      return block;
    };
  }

  /** RFC 4615: a key of any other length than AES-128's is first reduced to that. */
  private Primitive.Absorber cmacPrf(byte[] password) throws GeneralSecurityException {
    KeyAttributes aes = KeyAttributes.of(KeyType.AES, 128);
    byte[] key =
        password.length == CipherMode.BLOCK
            ? password
            : of(mac(Algorithm.CMAC, new KeyData(aes, new byte[CipherMode.BLOCK])), password);
    return mac(Algorithm.CMAC, new KeyData(aes, key));
  }

  private Primitive.Absorber hmac(byte[] key) throws GeneralSecurityException {
    // HMAC pads its key with zeros, so one zero byte is the empty key, which drivers refuse.
    byte[] bytes = key.length == 0 ? new byte[1] : key;
    return mac(
        Algorithm.hmac(rules.algorithm().hash()),
        new KeyData(KeyAttributes.of(KeyType.HMAC, 8 * bytes.length), bytes));
  }

  private Primitive.Absorber mac(Algorithm algorithm, KeyData key) throws GeneralSecurityException {
    return drivers.prepare(Primitive.Mac.class, algorithm, key).start();
  }

  private static byte[] of(Primitive.Absorber mac, byte[]... parts) {
    for (byte[] part : parts) {
      mac.update(part, 0, part.length);
    }
    return mac.finish();
  }

  private byte[] input(DerivationInput step) {
    KeyData value = inputs.get(step);
    return value == null ? NOTHING : value.bytes();
  }

  private static byte[] bigEndian(int number) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(number).array();
  }
}
