package io.psa4j.crypto;

import static io.psa4j.crypto.DerivationInput.CONTEXT;
import static io.psa4j.crypto.DerivationInput.COST;
import static io.psa4j.crypto.DerivationInput.INFO;
import static io.psa4j.crypto.DerivationInput.LABEL;
import static io.psa4j.crypto.DerivationInput.OTHER_SECRET;
import static io.psa4j.crypto.DerivationInput.PASSWORD;
import static io.psa4j.crypto.DerivationInput.SALT;
import static io.psa4j.crypto.DerivationInput.SECRET;
import static io.psa4j.crypto.DerivationInput.SEED;

import io.psa4j.PsaException;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.SecretFormat;
import io.psa4j.internal.spec.Fields;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Which inputs a derivation takes, and how much it can give.
 *
 * @param order the inputs, in the order in which they must come
 * @param blockLength the output of one round
 */
record DerivationRules(
    Algorithm algorithm,
    Scheme scheme,
    List<DerivationInput> order,
    Set<DerivationInput> optional,
    int blockLength) {
  private static final int MAX_PSK = 128;
  private static final int MASTER_SECRET = 48;
  private static final int P256_POINT = 65;

  /** Returns the rules of a derivation, or of the one that follows a key agreement. */
  static DerivationRules of(Algorithm algorithm) throws PsaException {
    if (!algorithm.derivation().equals(Algorithm.NONE)) {
      Checks.scheme(algorithm, Algorithm.Category.KEY_AGREEMENT);
      return of(algorithm.derivation());
    }
    Scheme scheme = Checks.scheme(algorithm, Algorithm.Category.KEY_DERIVATION);
    int block =
        algorithm.hash().equals(Algorithm.NONE) && !scheme.has(Fields.HASH)
            ? CipherMode.BLOCK
            : Checks.hmacHash(algorithm).length();
    List<DerivationInput> order =
        switch (scheme) {
          case HKDF -> List.of(SALT, SECRET, INFO);
          case HKDF_EXTRACT -> List.of(SALT, SECRET);
          case HKDF_EXPAND -> List.of(SECRET, INFO);
          case SP800_108_COUNTER_HMAC, SP800_108_COUNTER_CMAC -> List.of(SECRET, LABEL, CONTEXT);
          case TLS12_PRF -> List.of(SEED, SECRET, LABEL);
          case TLS12_PSK_TO_MS -> List.of(SEED, OTHER_SECRET, SECRET, LABEL);
          case TLS12_ECJPAKE_TO_PMS -> List.of(SECRET);
          default -> List.of(COST, SALT, PASSWORD);
        };
    Set<DerivationInput> optional =
        scheme == Scheme.HKDF
            ? Set.of(SALT)
            : order.contains(CONTEXT) ? Set.of(LABEL, CONTEXT) : Set.of(OTHER_SECRET);
    return new DerivationRules(algorithm, scheme, order, optional, block);
  }

  long capacity() {
    return switch (scheme) {
      case HKDF, HKDF_EXPAND -> 255L * blockLength;
      case HKDF_EXTRACT, TLS12_ECJPAKE_TO_PMS -> blockLength;
      case SP800_108_COUNTER_HMAC, SP800_108_COUNTER_CMAC -> (1 << 29) - 1;
      case TLS12_PRF -> Long.MAX_VALUE;
      case TLS12_PSK_TO_MS -> MASTER_SECRET;
      default -> 0xffffffffL * blockLength;
    };
  }

  /** Returns whether the capacity is one of the inputs, and so is fixed by the first output. */
  boolean bindsCapacity() {
    return order.contains(CONTEXT);
  }

  /** Returns whether an input of this algorithm may come next. */
  boolean mayFollow(DerivationInput step, Set<DerivationInput> given) {
    // HKDF's info may come at any time, and PBKDF2's salt in several pieces.
    if (given.contains(step) && !(step == SALT && order.contains(COST))) {
      return false;
    }
    int position = order.indexOf(step);
    for (int i = 0; i < order.size(); i++) {
      DerivationInput other = order.get(i);
      boolean free = scheme == Scheme.HKDF && (step == INFO || other == INFO);
      boolean missed = i < position && !given.contains(other) && !optional.contains(other);
      if (!free && (missed || (i > position && given.contains(other)))) {
        return false;
      }
    }
    return true;
  }

  boolean isComplete(Set<DerivationInput> given) {
    return order.stream().allMatch(step -> given.contains(step) || optional.contains(step));
  }

  boolean takesKey(DerivationInput step, KeyAttributes key) {
    KeyType type = key.type();
    return switch (step) {
      case SECRET ->
          scheme == Scheme.SP800_108_COUNTER_CMAC
              ? SecretFormat.isBlockCipherKey(type, key.bits())
              : type.equals(KeyType.DERIVE)
                  || (scheme == Scheme.SP800_108_COUNTER_HMAC && type.equals(KeyType.HMAC));
      case OTHER_SECRET -> type.equals(KeyType.DERIVE);
      case PASSWORD -> type.equals(KeyType.PASSWORD) || type.equals(KeyType.DERIVE);
      case SALT -> type.equals(KeyType.RAW_DATA) || type.equals(KeyType.PEPPER);
      case COST -> false;
      default -> type.equals(KeyType.RAW_DATA);
    };
  }

  /** Refuses a value that an input cannot have. */
  void checkValue(DerivationInput step, KeyData value) throws PsaException {
    byte[] bytes = value.bytes();
    String problem = null;
    if (step == LABEL
        && bindsCapacity()
        && IntStream.range(0, bytes.length).anyMatch(i -> bytes[i] == 0)) {
      problem = "must have no zero byte";
    } else if (step == OTHER_SECRET && bytes.length > 0xffff) {
      problem = "can have at most 65535 bytes";
    } else if (step == SECRET) {
      problem =
          switch (scheme) {
            case HKDF_EXPAND ->
                bytes.length == blockLength ? null : "must have " + blockLength + " bytes";
            case TLS12_PSK_TO_MS ->
                bytes.length <= MAX_PSK ? null : "can have at most " + MAX_PSK + " bytes";
            case TLS12_ECJPAKE_TO_PMS ->
                bytes.length == P256_POINT && bytes[0] == 4
                    ? null
                    : "must be an uncompressed point of P-256";
            case SP800_108_COUNTER_CMAC ->
                takesKey(SECRET, value.attributes()) ? null : "must be a block cipher's key";
            default -> null;
          };
    }
    if (problem != null) {
      throw Checks.invalid("The " + step + " of " + algorithm + " " + problem + ".");
    }
  }
}
