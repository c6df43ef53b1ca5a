package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.BUFFER_TOO_SMALL;
import static io.psa4j.Status.NOT_SUPPORTED;
import static io.psa4j.conformance.vectors.Bytes.ascii;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.atMost;
import static io.psa4j.conformance.vectors.Checks.check;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.conformance.vectors.Checks.statusOf;
import static io.psa4j.keys.KeyUsage.EXPORT;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Checks;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.InterruptibleOperation;
import io.psa4j.crypto.Sizes;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.Lifetime;
import io.psa4j.keys.PsaKey;
import java.io.IOException;
import java.math.BigInteger;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DERSequence;

/** The test functions on attributes, and on importing, generating and exporting keys. */
final class KeyFunctions {
  /** A key to make. */
  record Order(KeyType type, int bits, Policy policy) {
    KeyAttributes attributes() {
      return policy.attributes().withType(type).withBits(bits);
    }

    void isMetBy(Trial t, PsaKey key) throws PsaException {
      same(attributes(), t.crypto().keyAttributes(key));
      Exercise.key(t, key);
    }
  }

  private static final int NOT_SET = -1;

  private KeyFunctions() {}

  static void keyAttributesInit(Trial t) {
    KeyAttributes empty = KeyAttributes.empty();
    same(
        List.of(0, 0, 0, 0, 0, 0),
        List.of(
            empty.id(),
            empty.lifetime().code(),
            empty.type().code(),
            empty.bits(),
            KeyUsage.encode(empty.usage()),
            empty.algorithm().code()));
  }

  /** The owner of a key is its store's client, and not an attribute. */
  static void attributesSetGet(
      Trial t, int unusedOwner, int id, Lifetime lifetime, Policy policy, KeyType type, int bits) {
    KeyAttributes attributes =
        policy.attributes().withId(id).withLifetime(lifetime).withType(type).withBits(bits);
    same(
        List.of(id, lifetime, type, bits),
        List.of(attributes.id(), attributes.lifetime(), attributes.type(), attributes.bits()));
    policy.isThatOf(attributes);
    keyAttributesInit(t);
  }

  static void persistenceAttributes(
      Trial t,
      int firstId,
      int unusedFirstOwner,
      int lifetime,
      int secondId,
      int unusedSecondOwner,
      int id,
      int unusedOwner,
      Lifetime expected) {
    KeyAttributes attributes =
        firstId == NOT_SET ? KeyAttributes.empty() : KeyAttributes.empty().withId(firstId);
    attributes =
        lifetime == NOT_SET ? attributes : attributes.withLifetime(Lifetime.fromCode(lifetime));
    attributes = secondId == NOT_SET ? attributes : attributes.withId(secondId);
    same(id, attributes.id());
    same(expected, attributes.lifetime());
  }

  static void importWithPolicy(Trial t, KeyType type, int usage, Algorithm algorithm, int status)
      throws PsaException {
    PsaKey key =
        t.attempt(
            status,
            () ->
                t.key(
                    type,
                    new byte[16],
                    algorithm,
                    KeyUsage.decode(usage).toArray(KeyUsage[]::new)));
    if (key != null) {
      new Policy(KeyUsage.decode(usage), algorithm).isThatOf(key.attributes());
      Exercise.destroy(t, key);
    }
  }

  static void importWithData(Trial t, byte[] bytes, KeyType type, int bits, int status)
      throws PsaException {
    Checks.Call<PsaKey> load = () -> t.crypto().importKey(KeyAttributes.of(type, bits), bytes);
    boolean limit =
        status == NOT_SUPPORTED.code()
            && statusOf(load::run) == SUCCESS
            && isOddRsa(type, load.run().attributes().bits());
    PsaKey key = t.attempt(t.instead(status, Rule.MBED_LIMIT, limit, SUCCESS), load);
    if (key != null) {
      same(
          KeyAttributes.of(type, bits == 0 ? key.attributes().bits() : bits),
          t.crypto().keyAttributes(key));
      Exercise.destroy(t, key);
    }
  }

  static void importNotSupported(Trial t, Material material) {
    t.expect(NOT_SUPPORTED.code(), () -> material.load(t, Algorithm.NONE));
  }

  static void generateNotSupported(Trial t, KeyType type, int bits) {
    t.expect(NOT_SUPPORTED.code(), () -> t.crypto().generateKey(KeyAttributes.of(type, bits)));
  }

  static void importLargeKey(Trial t, KeyType type, int length, int status) throws PsaException {
    byte[] bytes = ascii("K".repeat(length));
    PsaKey key = t.attempt(status, () -> t.key(type, bytes, Algorithm.NONE, EXPORT));
    if (key != null) {
      same(8L * length, key.attributes().bits());
      same(bytes, t.crypto().exportKey(key));
    }
  }

  /** The numbers have the right sizes, and nothing else to do with each other. */
  static void importRsaMadeUp(Trial t, int bits, boolean pair, int status) throws IOException {
    int half = (bits + 1) / 2;
    IntStream sizes =
        pair
            ? IntStream.of(0, bits, 17, bits, half, half, half, half, half)
            : IntStream.of(bits, 17);
    byte[] der =
        new DERSequence(
                sizes
                    .mapToObj(
                        size ->
                            new ASN1Integer(
                                size == 0 ? BigInteger.ZERO : BigInteger.ONE.setBit(size - 1)))
                    .toArray(ASN1Encodable[]::new))
            .getEncoded();
    t.expect(
        status,
        () -> t.key(pair ? KeyType.RSA_KEY_PAIR : KeyType.RSA_PUBLIC_KEY, der, Algorithm.NONE));
  }

  static void importExport(
      Trial t,
      byte[] bytes,
      KeyType type,
      Policy policy,
      Lifetime lifetime,
      int bits,
      int sizeDelta,
      int status,
      boolean canonical)
      throws PsaException {
    PsaKey key =
        new Material(type, bytes).load(t.crypto(), policy.attributes().withLifetime(lifetime));
    same(policy.attributes().withType(type).withBits(bits), t.crypto().keyAttributes(key));
    int size =
        bytes.length
            + sizeDelta
            - (type.dhFamily().isPresent() && status == BUFFER_TOO_SMALL.code() ? 1 : 0);
    byte[] exported = t.attempt(status, () -> t.into(size, t.crypto().exportKey(key)));
    if (exported != null) {
      same(
          canonical ? bytes : t.crypto().exportKey(t.key(type, exported, Algorithm.NONE, EXPORT)),
          exported);
    }
    Exercise.exports(t, key);
    Exercise.destroy(t, key);
  }

  static void importExportPublicKey(
      Trial t,
      byte[] bytes,
      KeyType type,
      Algorithm algorithm,
      Lifetime lifetime,
      int sizeDelta,
      int status,
      byte[] expected)
      throws PsaException {
    PsaKey key =
        new Material(type, bytes)
            .load(
                t.crypto(),
                new Policy(Set.of(EXPORT), algorithm).attributes().withLifetime(lifetime));
    t.expect(
        status,
        () -> {
          byte[] exported = t.crypto().exportPublicKey(key);
          atMost(Sizes.exportPublicKeySize(key.attributes()), exported.length);
          same(expected, t.into(expected.length + sizeDelta, exported));
        });
    PsaKey fresh = new Material(type, bytes).load(t, algorithm);
    t.expect(
        Slices.startStatus(t, type, status),
        () ->
            same(
                expected,
                t.into(
                    expected.length + sizeDelta,
                    Slices.complete(
                        t, t.crypto().interruptible().exportPublicKey(fresh), type.isKeyPair()))));
  }

  static void importAndExerciseKey(
      Trial t, byte[] bytes, KeyType type, int bits, Algorithm algorithm) throws PsaException {
    Policy policy = new Policy(Exercise.usageFor(type, algorithm), algorithm);
    PsaKey key = new Material(type, bytes).load(t.crypto(), policy.attributes());
    new Order(type, bits, policy).isMetBy(t, key);
    Exercise.destroy(t, key);
  }

  /** Mbed TLS takes no RSA modulus that is not whole bytes. */
  private static boolean isOddRsa(KeyType type, int bits) {
    return type.keyPair().equals(KeyType.RSA_KEY_PAIR) && bits % 8 != 0;
  }

  private static int generation(Trial t, Order order, int status) {
    boolean odd =
        isOddRsa(order.type, order.bits) && order.bits > 1024 && order.bits < Symbols.MAX_RSA_BITS;
    return t.instead(status, Rule.MBED_LIMIT, odd && status == NOT_SUPPORTED.code(), SUCCESS);
  }

  private static void generate(Trial t, Order order, int status) throws PsaException {
    PsaKey key =
        t.attempt(generation(t, order, status), () -> t.crypto().generateKey(order.attributes()));
    if (key != null) {
      order.isMetBy(t, key);
      Exercise.destroy(t, key);
    }
  }

  static void generateKey(Trial t, Order order, int status, boolean unusedLarge)
      throws PsaException {
    generate(t, order, status);
    InterruptibleOperation<PsaKey> operation =
        t.attempt(
            Slices.startStatus(t, order.type, status),
            () -> t.crypto().interruptible().generateKey(order.attributes()));
    if (operation != null) {
      order.isMetBy(t, Slices.complete(t, operation));
    }
  }

  static void concurrentlyGenerateKeys(
      Trial t, Order order, int status, boolean unusedLarge, int threads, int repeats)
      throws Exception {
    States.together(
        threads,
        () -> {
          for (int i = 0; i < repeats; i++) {
            generate(t, order, status);
          }
          return true;
        });
  }

  static void generateKeyCustom(Trial t, Order order, int flags, byte[] custom, int status)
      throws PsaException {
    if (flags != 0) {
      throw Rule.NOT_IN_JAVA.skip();
    }
    BigInteger exponent =
        custom.length == 0 ? BigInteger.valueOf(65537) : new BigInteger(1, custom);
    // Mbed TLS holds the exponent in an int.
    boolean large =
        status == NOT_SUPPORTED.code()
            && exponent.bitLength() >= Integer.SIZE
            && exponent.bitLength() <= Long.SIZE;
    PsaKey key =
        t.attempt(
            t.instead(status, Rule.MBED_LIMIT, large, SUCCESS),
            () ->
                custom.length == 0
                    ? t.crypto().generateKey(order.attributes())
                    : t.crypto().generateKey(order.attributes(), exponent));
    if (key != null) {
      order.isMetBy(t, key);
      if (order.type.equals(KeyType.RSA_KEY_PAIR)) {
        same(
            exponent,
            ASN1Integer.getInstance(
                    ASN1Sequence.getInstance(t.crypto().exportPublicKey(key)).getObjectAt(1))
                .getValue());
      }
    }
  }

  static void generateRandom(Trial t, int length) throws PsaException {
    byte[] seen = new byte[length];
    for (int run = 0; run < 10; run++) {
      byte[] random = t.crypto().generateRandom(length);
      same(length, random.length);
      for (int i = 0; i < length; i++) {
        seen[i] |= random[i];
      }
    }
    check(IntStream.range(0, length).allMatch(i -> seen[i] != 0), "no byte to be zero ten times");
  }
}
