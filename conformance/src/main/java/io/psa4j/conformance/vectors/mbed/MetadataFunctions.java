package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Bytes.slice;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.conformance.vectors.Checks.statusOf;
import static io.psa4j.keys.KeyUsage.ENCRYPT;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.crypto.Sizes;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.Lifetime;
import io.psa4j.keys.PsaKey;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The test functions on what can be told from an algorithm, a key type or a lifetime. Java has no
 * method for most of the classification macros, so each is put as a question that it can answer.
 */
final class MetadataFunctions {
  private static final KeyAttributes AES = KeyAttributes.of(KeyType.AES, 128);

  private static final Map<String, Predicate<Algorithm>> ALGORITHM = new TreeMap<>();

  static {
    Predicate<Algorithm> hashAndSign =
        a -> a.is(Algorithm.Category.SIGNATURE) && !a.hash().equals(Algorithm.NONE);
    Predicate<Algorithm> randomized = madeBy(Algorithm::ecdsa).or(Algorithm.ECDSA_ANY::equals);
    ALGORITHM.put(
        "ALG_IS_HMAC",
        a -> a.is(Algorithm.Category.MAC) && Exercise.is(a.withFullTag(), Algorithm::hmac));
    ALGORITHM.put(
        "ALG_IS_BLOCK_CIPHER_MAC",
        a ->
            a.is(Algorithm.Category.MAC)
                && statusOf(() -> Sizes.macLength(AES, a.withFullTag())) == SUCCESS);
    ALGORITHM.put("ALG_IS_STREAM_CIPHER", MetadataFunctions::encryptsOneByteToOne);
    ALGORITHM.put(
        "ALG_IS_AEAD_ON_BLOCK_CIPHER",
        a ->
            a.is(Algorithm.Category.AEAD)
                && statusOf(() -> encrypt(AES, a.withFullTag())) == SUCCESS);
    ALGORITHM.put(
        "ALG_IS_RSA_PKCS1V15_SIGN",
        madeBy(Algorithm::rsaPkcs1v15Sign).or(Algorithm.RSA_PKCS1V15_SIGN_RAW::equals));
    ALGORITHM.put("ALG_IS_RSA_PSS", madeBy(Algorithm::rsaPss).or(madeBy(Algorithm::rsaPssAnySalt)));
    ALGORITHM.put("ALG_IS_RSA_PSS_ANY_SALT", madeBy(Algorithm::rsaPssAnySalt));
    ALGORITHM.put("ALG_IS_RSA_PSS_STANDARD_SALT", madeBy(Algorithm::rsaPss));
    ALGORITHM.put("ALG_IS_ECDSA", randomized.or(madeBy(Algorithm::deterministicEcdsa)));
    ALGORITHM.put("ALG_IS_RANDOMIZED_ECDSA", randomized);
    ALGORITHM.put("ALG_IS_DETERMINISTIC_ECDSA", madeBy(Algorithm::deterministicEcdsa));
    ALGORITHM.put("ALG_ECDSA_IS_DETERMINISTIC", madeBy(Algorithm::deterministicEcdsa));
    ALGORITHM.put("ALG_IS_HASH_EDDSA", Set.of(Algorithm.ED25519PH, Algorithm.ED448PH)::contains);
    ALGORITHM.put("ALG_IS_HASH_AND_SIGN", hashAndSign);
    ALGORITHM.put(
        "ALG_IS_SIGN_HASH",
        hashAndSign.or(Set.of(Algorithm.ECDSA_ANY, Algorithm.RSA_PKCS1V15_SIGN_RAW)::contains));
    ALGORITHM.put("ALG_IS_RSA_OAEP", madeBy(Algorithm::rsaOaep));
    ALGORITHM.put("ALG_IS_HKDF", madeBy(Algorithm::hkdf));
    ALGORITHM.put("ALG_IS_HKDF_EXTRACT", madeBy(Algorithm::hkdfExtract));
    ALGORITHM.put("ALG_IS_HKDF_EXPAND", madeBy(Algorithm::hkdfExpand));
    ALGORITHM.put("ALG_IS_TLS12_PRF", madeBy(Algorithm::tls12Prf));
    ALGORITHM.put("ALG_IS_TLS12_PSK_TO_MS", madeBy(Algorithm::tls12PskToMs));
    ALGORITHM.put("ALG_IS_FFDH", a -> a.agreement().equals(Algorithm.FFDH));
    ALGORITHM.put("ALG_IS_ECDH", a -> a.agreement().equals(Algorithm.ECDH));
    ALGORITHM.put(
        "ALG_IS_RAW_KEY_AGREEMENT",
        a -> a.is(Algorithm.Category.KEY_AGREEMENT) && a.derivation().equals(Algorithm.NONE));
    ALGORITHM.put("ALG_IS_WILDCARD", Algorithm::isWildcard);
  }

  private static final Map<String, Predicate<KeyType>> TYPE =
      Map.of(
          "KEY_TYPE_IS_UNSTRUCTURED", type -> !type.isAsymmetric(),
          "KEY_TYPE_IS_PUBLIC_KEY", KeyType::isPublicKey,
          "KEY_TYPE_IS_KEY_PAIR", KeyType::isKeyPair,
          "KEY_TYPE_IS_RSA", type -> type.publicKey().equals(KeyType.RSA_PUBLIC_KEY),
          "KEY_TYPE_IS_ECC", type -> type.eccFamily().isPresent(),
          "KEY_TYPE_IS_DH", type -> type.dhFamily().isPresent());

  private static final Map<String, Predicate<Lifetime>> LIFETIME =
      Map.of(
          "KEY_LIFETIME_IS_VOLATILE",
          Lifetime::isVolatile,
          "KEY_LIFETIME_IS_READ_ONLY",
          Lifetime::isReadOnly);

  private static final List<String> FLAGS =
      Stream.of(ALGORITHM.keySet(), TYPE.keySet(), LIFETIME.keySet())
          .flatMap(Set::stream)
          .sorted()
          .toList();

  private MetadataFunctions() {}

  /** Returns the bit that stands for each classification macro in a case's flags. */
  static Map<String, Long> flags() {
    return FLAGS.stream().collect(Collectors.toMap(name -> name, MetadataFunctions::flag));
  }

  private static long flag(String name) {
    return 1L << FLAGS.indexOf(name);
  }

  private static Predicate<Algorithm> madeBy(UnaryOperator<Algorithm> factory) {
    return algorithm -> Exercise.is(algorithm, factory);
  }

  private static byte[] encrypt(KeyAttributes attributes, Algorithm algorithm) throws PsaException {
    PsaCrypto crypto = PsaCrypto.create();
    PsaKey key = crypto.generateKey(attributes.withAlgorithm(algorithm).withUsage(ENCRYPT));
    if (algorithm.is(Algorithm.Category.AEAD)) {
      return crypto.aead().encrypt(key, algorithm, new byte[12], EMPTY, new byte[1]);
    }
    byte[] output = crypto.cipher().encrypt(key, algorithm, new byte[1]);
    return slice(output, Sizes.cipherIvLength(attributes, algorithm), output.length);
  }

  private static boolean encryptsOneByteToOne(Algorithm algorithm) {
    try {
      return algorithm.is(Algorithm.Category.CIPHER)
          && encrypt(
                      algorithm.equals(Algorithm.STREAM_CIPHER)
                          ? KeyAttributes.of(KeyType.CHACHA20, 256)
                          : AES,
                      algorithm)
                  .length
              == 1;
    } catch (PsaException e) {
      return false;
    }
  }

  private static <T> void classify(T value, Map<String, Predicate<T>> macros, long flags) {
    same(
        FLAGS.stream().filter(name -> (flags & flag(name)) != 0).toList(),
        macros.entrySet().stream()
            .filter(macro -> macro.getValue().test(value))
            .map(Map.Entry::getKey)
            .sorted()
            .toList());
  }

  private static void classify(Algorithm algorithm, Algorithm.Category category, long flags) {
    same(
        List.of(category),
        Arrays.stream(Algorithm.Category.values()).filter(algorithm::is).toList());
    classify(algorithm, ALGORITHM, flags);
  }

  static void hashAlgorithm(Trial t, Algorithm hash, int length) throws PsaException {
    classify(hash, Algorithm.Category.HASH, 0);
    same(length, Sizes.hashLength(hash));
    for (Algorithm user :
        List.of(
            Algorithm.hmac(hash),
            Algorithm.rsaPkcs1v15Sign(hash),
            Algorithm.rsaPss(hash),
            Algorithm.ecdsa(hash),
            Algorithm.deterministicEcdsa(hash),
            Algorithm.rsaOaep(hash),
            Algorithm.hkdf(hash))) {
      same(hash, user.hash());
    }
  }

  private interface TagLength {
    int of(Algorithm algorithm) throws PsaException;
  }

  /** Checks a MAC or an AEAD with each shorter tag, and each policy of a least length. */
  private static void everyTag(
      Algorithm full, Algorithm.Category category, long flags, int length, TagLength query)
      throws PsaException {
    classify(full, category, flags);
    same(length, query.of(full));
    same(full, full.withFullTag());

    for (int n = 1; n <= length; n++) {
      Algorithm exact = full.withTagLength(n);
      Algorithm least = full.withMinimumTagLength(n);
      classify(exact, category, flags);
      classify(least, category, flags | flag("ALG_IS_WILDCARD"));
      // The query refuses a length that the operation would refuse.
      if (statusOf(() -> query.of(exact)) == SUCCESS) {
        same(n, query.of(exact));
      }
      for (Algorithm changed : List.of(exact, least)) {
        same(full, changed.withFullTag());
        same(full.hash(), changed.hash());
        for (int other : new int[] {1, length - 1, length}) {
          same(full.withTagLength(other), changed.withTagLength(other));
          same(full.withMinimumTagLength(other), changed.withMinimumTagLength(other));
        }
      }
    }
  }

  static void macAlgorithm(Trial t, Algorithm mac, long flags, int length, KeyType type, int bits)
      throws PsaException {
    everyTag(
        mac,
        Algorithm.Category.MAC,
        flags,
        length,
        a -> Sizes.macLength(KeyAttributes.of(type, bits), a));
  }

  static void hmacAlgorithm(Trial t, Algorithm hmac, int length, int blockLength)
      throws PsaException {
    same(blockLength, Sizes.hashBlockLength(hmac));
    macAlgorithm(t, hmac, flag("ALG_IS_HMAC"), length, KeyType.HMAC, 8 * length);
  }

  static void aeadAlgorithm(Trial t, Algorithm aead, long flags, int length, KeyType type, int bits)
      throws PsaException {
    everyTag(aead, Algorithm.Category.AEAD, flags, length, Sizes::aeadTagLength);
    same(1 + length, encrypt(KeyAttributes.of(type, bits), aead).length);
  }

  static void cipherAlgorithm(Trial t, Algorithm algorithm, long flags) {
    classify(algorithm, Algorithm.Category.CIPHER, flags);
  }

  static void asymmetricSignatureAlgorithm(Trial t, Algorithm algorithm, long flags) {
    classify(algorithm, Algorithm.Category.SIGNATURE, flags);
  }

  static void asymmetricSignatureWildcard(Trial t, Algorithm algorithm, long flags) {
    classify(
        algorithm,
        Algorithm.Category.SIGNATURE,
        flags | flag("ALG_IS_WILDCARD") | flag("ALG_IS_SIGN_HASH") | flag("ALG_IS_HASH_AND_SIGN"));
  }

  static void asymmetricEncryptionAlgorithm(Trial t, Algorithm algorithm, long flags) {
    classify(algorithm, Algorithm.Category.ASYMMETRIC_ENCRYPTION, flags);
  }

  static void keyDerivationAlgorithm(Trial t, Algorithm algorithm, long flags) {
    classify(algorithm, Algorithm.Category.KEY_DERIVATION, flags);
    for (Algorithm agreement : List.of(Algorithm.ECDH, Algorithm.FFDH)) {
      same(algorithm, Algorithm.keyAgreement(agreement, algorithm).derivation());
    }
  }

  static void keyAgreementAlgorithm(
      Trial t, Algorithm algorithm, long flags, Algorithm agreement, Algorithm derivation) {
    classify(algorithm, Algorithm.Category.KEY_AGREEMENT, flags);
    same(agreement, algorithm.agreement());
    // For no derivation, C's macro gives the bare category.
    same(
        derivation.code() == Symbols.valueOf("PSA_ALG_CATEGORY_KEY_DERIVATION", List.of())
            ? Algorithm.NONE
            : derivation,
        algorithm.derivation());
  }

  static void pakeAlgorithm(Trial t, Algorithm algorithm) {
    classify(algorithm, Algorithm.Category.PAKE, 0);
  }

  static void keyType(Trial t, KeyType type, long flags) {
    classify(type, TYPE, flags);
    same(0, Integer.bitCount(type.code()) % 2);
    if (type.isAsymmetric()) {
      KeyType other = type.isKeyPair() ? type.publicKey() : type.keyPair();
      classify(other, TYPE, flags ^ flag("KEY_TYPE_IS_PUBLIC_KEY") ^ flag("KEY_TYPE_IS_KEY_PAIR"));
      same(type.keyPair(), other.keyPair());
      same(type.publicKey(), other.publicKey());
    }
  }

  static void blockCipherKeyType(Trial t, KeyType type, int blockLength) throws PsaException {
    keyType(t, type, flag("KEY_TYPE_IS_UNSTRUCTURED"));
    same(blockLength, Sizes.blockLength(type));
  }

  static void streamCipherKeyType(Trial t, KeyType type) throws PsaException {
    blockCipherKeyType(t, type, 1);
  }

  static void eccKeyFamily(Trial t, int family) {
    keyType(t, Symbols.ecc(family), flag("KEY_TYPE_IS_ECC") | flag("KEY_TYPE_IS_KEY_PAIR"));
    same(family, Symbols.ecc(family).publicKey().eccFamily().orElseThrow().code());
  }

  static void dhKeyFamily(Trial t, int family) {
    keyType(t, Symbols.dh(family), flag("KEY_TYPE_IS_DH") | flag("KEY_TYPE_IS_KEY_PAIR"));
    same(family, Symbols.dh(family).publicKey().dhFamily().orElseThrow().code());
  }

  static void lifetime(Trial t, Lifetime lifetime, long flags, int persistence, int location) {
    classify(lifetime, LIFETIME, flags);
    same(persistence, lifetime.persistence());
    same(location, lifetime.location());
  }
}
