package io.psa4j.internal.key;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.SecretFormat;
import io.psa4j.internal.spec.Fields;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.FlightRecording;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a policy permits, and what two policies permit in common. */
public final class Policy {
  private static final int DETERMINISTIC = 0x100;

  private static final Set<Scheme> TWINS =
      EnumSet.of(
          Scheme.ECDSA,
          Scheme.DETERMINISTIC_ECDSA,
          Scheme.ML_DSA,
          Scheme.DETERMINISTIC_ML_DSA,
          Scheme.HASH_ML_DSA,
          Scheme.DETERMINISTIC_HASH_ML_DSA,
          Scheme.SLH_DSA,
          Scheme.DETERMINISTIC_SLH_DSA,
          Scheme.HASH_SLH_DSA,
          Scheme.DETERMINISTIC_HASH_SLH_DSA);

  private Policy() {}

  /** Refuses a use that the policy does not permit. */
  static void check(KeyAttributes key, KeyUsage usage, Algorithm algorithm) throws PsaException {
    checkUsage(key, usage);
    boolean verifying = usage == KeyUsage.VERIFY_HASH || usage == KeyUsage.VERIFY_MESSAGE;
    if (!permits(key, key.algorithm(), algorithm, verifying)
        && !permits(key, key.secondAlgorithm(), algorithm, verifying)) {
      throw refusal(key, "the algorithm " + algorithm);
    }
  }

  public static void checkUsage(KeyAttributes key, KeyUsage usage) throws PsaException {
    if (!key.usage().contains(usage) && !(usage == KeyUsage.EXPORT && key.type().isPublicKey())) {
      throw refusal(key, "the usage " + usage);
    }
  }

  /** Refuses a key that permits no algorithm of a scheme, for a caller who has yet to pick one. */
  public static void checkScheme(KeyAttributes key, KeyUsage usage, Scheme... schemes)
      throws PsaException {
    checkUsage(key, usage);
    if (Stream.of(key.algorithm(), key.secondAlgorithm())
        .map(permitted -> Scheme.of(permitted.code()))
        .noneMatch(scheme -> scheme == Scheme.ANY || Arrays.asList(schemes).contains(scheme))) {
      throw refusal(key, "the algorithm " + schemes[0]);
    }
  }

  /** Returns whether a key's policy has all that an algorithm, or a wildcard, stands for. */
  public static boolean includes(KeyAttributes key, Algorithm algorithm) {
    return algorithm.equals(Algorithm.NONE)
        || covers(key.type(), key.algorithm(), algorithm)
        || covers(key.type(), key.secondAlgorithm(), algorithm);
  }

  /** Returns a key's attributes with another's policy, which must permit nothing more. */
  public static KeyAttributes restrict(KeyAttributes key, KeyAttributes policy)
      throws PsaException {
    for (KeyUsage usage : policy.usage()) {
      checkUsage(key, usage);
    }
    for (Algorithm algorithm : List.of(policy.algorithm(), policy.secondAlgorithm())) {
      if (!includes(key, algorithm)) {
        throw refusal(key, "the algorithm " + algorithm);
      }
    }
    return key.withUsage(policy.usage())
        .withAlgorithm(policy.algorithm())
        .withSecondAlgorithm(policy.secondAlgorithm());
  }

  /** Returns a key's attributes without whatever another policy does not permit. */
  public static KeyAttributes intersect(KeyAttributes key, KeyAttributes other) {
    Set<KeyUsage> usage = EnumSet.noneOf(KeyUsage.class);
    usage.addAll(key.usage());
    usage.retainAll(other.usage());
    KeyAttributes narrowed = key.withUsage(usage);
    if (includes(other, key.algorithm()) && includes(other, key.secondAlgorithm())) {
      return narrowed;
    }
    List<Algorithm> shared =
        Stream.of(
                key.algorithm(), key.secondAlgorithm(), other.algorithm(), other.secondAlgorithm())
            .filter(
                each ->
                    !each.equals(Algorithm.NONE) && includes(key, each) && includes(other, each))
            .distinct()
            .toList();
    return narrowed
        .withAlgorithm(shared.isEmpty() ? Algorithm.NONE : shared.get(0))
        .withSecondAlgorithm(shared.size() < 2 ? Algorithm.NONE : shared.get(1));
  }

  /** Returns whether a policy permits any operation at all. */
  public static boolean isOfUse(KeyAttributes key) {
    return !key.algorithm().equals(Algorithm.NONE)
        && !EnumSet.of(KeyUsage.COPY, KeyUsage.CACHE, KeyUsage.EXPORT).containsAll(key.usage());
  }

  private static PsaException refusal(KeyAttributes key, String what) {
    if (FlightRecording.isOn()) {
      KeyEvents.refusal(key, what);
    }
    return new PsaException(
        Status.NOT_PERMITTED,
        "The key's policy does not permit "
            + what
            + ". The key is: "
            + key
            + ". A policy cannot be widened, so use a key that was made for this.");
  }

  private static boolean permits(
      KeyAttributes key, Algorithm policy, Algorithm requested, boolean verifying) {
    if (covers(key.type(), policy, requested)) {
      return true;
    }
    // A deterministic scheme and its randomized twin verify alike, and differ in this one bit.
    return verifying
        && TWINS.contains(Scheme.of(requested.code()))
        && covers(key.type(), policy, Algorithm.fromCode(requested.code() ^ DETERMINISTIC));
  }

  /** Returns whether {@code wide} permits all that {@code narrow} does; both may be wildcards. */
  private static boolean covers(KeyType type, Algorithm wide, Algorithm narrow) {
    Scheme scheme = Scheme.of(wide.code());
    Scheme narrowScheme = Scheme.of(narrow.code());
    if (scheme == Scheme.ANY || wide.equals(narrow)) {
      return true;
    }
    if (scheme == Scheme.CCM_STAR_ANY_TAG) {
      return narrowScheme == Scheme.CCM_STAR_NO_TAG
          || IntStream.of(4, 8, 16).anyMatch(n -> narrow.equals(Algorithm.CCM.withTagLength(n)));
    }
    if (wide.is(Algorithm.Category.SIGNATURE) && wide.hash().equals(Algorithm.ANY_HASH)) {
      return (scheme == narrowScheme && scheme.has(Fields.HASH))
          || (scheme == Scheme.RSA_PKCS1V15_SIGN && narrowScheme == Scheme.RSA_PKCS1V15_SIGN_RAW);
    }
    if (scheme != narrowScheme) {
      return false;
    }
    if (scheme.has(Fields.KDF)) {
      return wide.code() == scheme.code();
    }
    if (!scheme.has(Fields.LENGTH) || !wide.withFullTag().equals(narrow.withFullTag())) {
      return false;
    }
    int wideLength = tagLength(type, wide);
    int narrowLength = tagLength(type, narrow);
    return isMinimum(wide)
        ? narrowLength >= wideLength
        : !isMinimum(narrow) && narrowLength == wideLength;
  }

  private static boolean isMinimum(Algorithm algorithm) {
    return (algorithm.code() & Fields.AT_LEAST) != 0;
  }

  /** Returns the length of a tag in bytes, where a MAC that states none has its full length. */
  public static int tagLength(KeyType type, Algorithm algorithm) {
    int stated = Fields.length(algorithm.code());
    if (stated != 0 || !algorithm.is(Algorithm.Category.MAC)) {
      return stated;
    }
    HashFunction hash = HashFunction.in(algorithm.code());
    return hash != null ? hash.length() : 1 << ((type.code() >> 8) & 7);
  }

  /**
   * Returns the attributes of a copy: the source's type and size, the target's lifetime, and what
   * both policies permit.
   */
  static KeyAttributes narrow(KeyAttributes source, KeyAttributes target) throws PsaException {
    if (!(target.type().equals(KeyType.NONE) || target.type().equals(source.type()))
        || !(target.bits() == 0 || target.bits() == source.bits())) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "A copy has the type and size of its source (" + source + "). Leave them out.");
    }
    Set<KeyUsage> usage = EnumSet.noneOf(KeyUsage.class);
    usage.addAll(target.usage());
    usage.retainAll(source.usage());
    return target
        .withType(source.type())
        .withBits(source.bits())
        .withUsage(usage)
        .withAlgorithm(
            common(source, source.algorithm(), source.secondAlgorithm(), target.algorithm()))
        .withSecondAlgorithm(
            common(source, source.secondAlgorithm(), source.algorithm(), target.secondAlgorithm()));
  }

  private static Algorithm common(
      KeyAttributes source, Algorithm counterpart, Algorithm other, Algorithm wanted)
      throws PsaException {
    if (wanted.equals(Algorithm.NONE)) {
      return Algorithm.NONE;
    }
    for (Algorithm permitted : List.of(counterpart, other)) {
      if (covers(source.type(), permitted, wanted)) {
        return wanted;
      }
      if (!permitted.equals(Algorithm.NONE) && covers(source.type(), wanted, permitted)) {
        return permitted;
      }
    }
    if (counterpart.equals(Algorithm.NONE)) {
      return Algorithm.NONE;
    }
    throw new PsaException(
        Status.INVALID_ARGUMENT,
        "The copy asks for "
            + wanted
            + ", which its source ("
            + source
            + ") does not permit."
            + " A policy can only be narrowed.");
  }

  /** Returns every use that fits a type, with copying and caching but without export. */
  public static Set<KeyUsage> everyUse(KeyType type) {
    Set<KeyUsage> usage = EnumSet.of(KeyUsage.COPY, KeyUsage.CACHE);
    Set<KeyUsage> mac = EnumSet.of(KeyUsage.SIGN_MESSAGE, KeyUsage.VERIFY_MESSAGE);
    Set<KeyUsage> sign = EnumSet.range(KeyUsage.SIGN_MESSAGE, KeyUsage.VERIFY_HASH);
    Set<KeyUsage> encrypt = EnumSet.of(KeyUsage.ENCRYPT, KeyUsage.DECRYPT);
    Set<KeyUsage> derive = EnumSet.of(KeyUsage.DERIVE, KeyUsage.VERIFY_DERIVATION);
    Set<KeyUsage> wrap = EnumSet.of(KeyUsage.WRAP, KeyUsage.UNWRAP);
    EccFamily family = type.eccFamily().orElse(null);
    List<Set<KeyUsage>> uses;
    KeyType pair = type.keyPair();
    if (pair.equals(KeyType.RSA_KEY_PAIR)) {
      uses = List.of(sign, encrypt);
    } else if (pair.equals(KeyType.ML_KEM_KEY_PAIR)) {
      uses = List.of(encrypt);
    } else if (family != null && family != EccFamily.TWISTED_EDWARDS) {
      uses =
          family == EccFamily.MONTGOMERY
              ? List.of(derive, encrypt)
              : List.of(sign, derive, encrypt);
    } else if (type.isAsymmetric()) {
      uses =
          List.of(type.dhFamily().isPresent() || type.spake2pFamily().isPresent() ? derive : sign);
    } else if (SecretFormat.isBlockCipherKey(type, 128)) {
      uses = List.of(encrypt, mac, derive, wrap);
    } else if (type.equals(KeyType.CHACHA20)
        || type.equals(KeyType.XCHACHA20)
        || type.equals(KeyType.ASCON)) {
      uses = List.of(encrypt);
    } else {
      uses =
          type.equals(KeyType.HMAC) || type.equals(KeyType.BLAKE2)
              ? List.of(mac, derive)
              : List.of(derive);
    }
    uses.forEach(usage::addAll);
    return usage;
  }
}
