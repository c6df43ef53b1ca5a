package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.Status.INVALID_SIGNATURE;
import static io.psa4j.Status.NOT_SUPPORTED;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.check;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.ApiNames;
import io.psa4j.conformance.vectors.Checks;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.Sizes;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.DhFamily;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.Lifetime;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The names and macros in the suites' arguments. The API's own come from the API. */
final class Symbols {
  /** In the place of a key type: the input is an integer. */
  static final int INPUT_INTEGER = 0x10000;

  static final int PAKE_ON_A_CURVE = 1;
  static final int KEY_SLOTS = 32;
  static final int FIRST_VOLATILE_ID = KeyAttributes.MAX_USER_ID + 1;
  static final int MAX_RSA_BITS = 16384;

  private static final Map<String, Long> VALUES = new HashMap<>();

  static {
    define("PSA_SUCCESS", SUCCESS);
    define("PSA_KEY_ID_USER_MIN", 1);
    define("PSA_KEY_ID_VENDOR_MIN", FIRST_VOLATILE_ID);
    define("PSA_KEY_ID_VENDOR_MAX", Integer.MAX_VALUE);
    define("PSA_PAKE_PRIMITIVE_TYPE_ECC", PAKE_ON_A_CURVE);
    define("PSA_PAKE_PRIMITIVE_TYPE_DH", 2);
    define("INT_MAX", Integer.MAX_VALUE);
    define("SIZE_MAX", -1);

    // Where a case is written in terms of a limit, the limit is psa4j's.
    define("PSA_MAX_KEY_BITS", 0xfff8);
    define("PSA_CRYPTO_MAX_STORAGE_SIZE", 0xfff8 / 8);
    define("MBEDTLS_PSA_KEY_BUFFER_MAX_SIZE", Integer.MAX_VALUE);
    define("PSA_VENDOR_ECC_MAX_CURVE_BITS", 521);
    define("PSA_VENDOR_RSA_MAX_KEY_BITS", MAX_RSA_BITS);
    define("PSA_VENDOR_RSA_GENERATE_MIN_KEY_BITS", 1024);
    define("PSA_VENDOR_PBKDF2_MAX_ITERATIONS", 0xffffffffL);

    // Mbed TLS's own values.
    define("PSA_ALG_CATEGORY_HASH", 0x02000000);
    define("PSA_ALG_CATEGORY_MAC", 0x03000000);
    define("PSA_ALG_CATEGORY_CIPHER", 0x04000000);
    define("PSA_ALG_CATEGORY_AEAD", 0x05000000);
    define("PSA_ALG_CATEGORY_SIGN", 0x06000000);
    define("PSA_ALG_CATEGORY_ASYMMETRIC_ENCRYPTION", 0x07000000);
    define("PSA_ALG_CATEGORY_KEY_DERIVATION", 0x08000000);
    define("PSA_ALG_JPAKE_BETA", 0x0a000100);
    define("PSA_KEY_TYPE_CATEGORY_MASK", 0x7000);
    define("PSA_KEY_TYPE_CATEGORY_SYMMETRIC", 0x2000);
    define("PSA_KEY_ID_VOLATILE_MIN", FIRST_VOLATILE_ID);
    define("PSA_CRYPTO_ITS_RANDOM_SEED_UID", 0xffffff52L);
    define("PSA_INTERRUPTIBLE_MAX_OPS_UNLIMITED", Slices.UNLIMITED);
    define("MBEDTLS_CTR_DRBG_MAX_REQUEST", 1024);
    define("MBEDTLS_PSA_KEY_SLOT_COUNT", KEY_SLOTS);
    define("MBEDTLS_TEST_PSA_INTERNAL_KEYS", 0);
    define("TEST_DRIVER_LOCATION", Build.TEST_DRIVER_LOCATION);
    define("UNUSED", 0xdeadbeefL);
    define("INPUT_INTEGER", INPUT_INTEGER);

    // The errors of Mbed TLS's own J-PAKE, as the statuses that mean the same.
    define("MBEDTLS_ERR_ECP_BAD_INPUT_DATA", INVALID_ARGUMENT.code());
    define("MBEDTLS_ERR_ECP_INVALID_KEY", INVALID_ARGUMENT.code());
    define("MBEDTLS_ERR_ECP_VERIFY_FAILED", INVALID_SIGNATURE.code());
    define("MBEDTLS_ERR_ECP_FEATURE_UNAVAILABLE", NOT_SUPPORTED.code());

    // These numbers never reach the API, so any that differ will do.
    for (DerivationInput step : DerivationInput.values()) {
      define("PSA_KEY_DERIVATION_INPUT_" + step, code(step));
    }
    MetadataFunctions.flags().forEach(Symbols::define);
  }

  private Symbols() {}

  private static void define(String name, long value) {
    VALUES.put(name, value);
  }

  @SuppressWarnings("EnumOrdinal") // It is never stored.
  private static int code(DerivationInput step) {
    return 0x101 + step.ordinal();
  }

  static DerivationInput step(int code) {
    return Arrays.stream(DerivationInput.values())
        .filter(step -> code(step) == code)
        .findFirst()
        .orElseThrow(Rule.NOT_IN_JAVA::skip);
  }

  static boolean defines(String name) {
    return VALUES.containsKey(name);
  }

  static long valueOf(String name, List<Long> arguments) {
    if (!arguments.isEmpty()) {
      return macro(name, arguments.stream().mapToInt(Long::intValue).toArray());
    }
    Long value = VALUES.getOrDefault(name, ApiNames.valueOf(name));
    if (value == null) {
      throw new Checks.Mismatch("unknown name " + name);
    }
    return value;
  }

  private static long macro(String name, int[] a) {
    Algorithm first = Algorithm.fromCode(a[0]);
    return switch (name + "/" + a.length) {
      case "PSA_BITS_TO_BYTES/1" -> (a[0] + 7) / 8;
      case "PSA_BYTES_TO_BITS/1" -> 8L * a[0];
      case "PSA_HASH_LENGTH/1" -> hashLength(first);
      case "PSA_KEY_TYPE_ECC_KEY_PAIR/1" -> ecc(a[0]).code();
      case "PSA_KEY_TYPE_ECC_PUBLIC_KEY/1" -> ecc(a[0]).publicKey().code();
      case "PSA_KEY_TYPE_DH_KEY_PAIR/1" -> dh(a[0]).code();
      case "PSA_KEY_TYPE_DH_PUBLIC_KEY/1" -> dh(a[0]).publicKey().code();
      case "PSA_KEY_LIFETIME_FROM_PERSISTENCE_AND_LOCATION/2" -> new Lifetime(a[0], a[1]).code();
      case "PSA_PAKE_PRIMITIVE/3" -> (a[0] << 24) | (a[1] << 16) | a[2];
      case "PSA_ALG_KEY_AGREEMENT/2" ->
          first.is(Algorithm.Category.KEY_AGREEMENT)
              ? Algorithm.keyAgreement(first, Algorithm.fromCode(a[1])).code()
              : a[0] | a[1];
      case "PSA_ALG_TRUNCATED_MAC/2", "PSA_ALG_AEAD_WITH_SHORTENED_TAG/2" ->
          first.withTagLength(a[1]).code();
      case "PSA_ALG_AT_LEAST_THIS_LENGTH_MAC/2", "PSA_ALG_AEAD_WITH_AT_LEAST_THIS_LENGTH_TAG/2" ->
          first.withMinimumTagLength(a[1]).code();
      default -> {
        check(a.length == 1, "a known macro, got " + name + " with " + a.length + " arguments");
        // Unlike a factory, a macro takes what is no hash, and so spells algorithms that are not
        // valid.
        yield first.is(Algorithm.Category.HASH)
            ? onHash(name, first).code()
            : (onHash(name, Algorithm.SHA_256).code() & ~0xff) | (a[0] & 0xff);
      }
    };
  }

  static KeyType ecc(int family) {
    return Arrays.stream(EccFamily.values())
        .filter(known -> known.code() == family)
        .findFirst()
        .map(KeyType::eccKeyPair)
        .orElse(KeyType.fromCode(0x7100 | family));
  }

  static KeyType dh(int family) {
    return Arrays.stream(DhFamily.values())
        .filter(known -> known.code() == family)
        .findFirst()
        .map(KeyType::dhKeyPair)
        .orElse(KeyType.fromCode(0x7200 | family));
  }

  private static int hashLength(Algorithm algorithm) {
    try {
      return Sizes.hashLength(algorithm);
    } catch (PsaException e) {
      return 0;
    }
  }

  /** Calls the factory that is named after a macro, such as rsaPss for PSA_ALG_RSA_PSS. */
  private static Algorithm onHash(String macro, Algorithm hash) {
    for (Method factory : Algorithm.class.getMethods()) {
      if (Modifier.isStatic(factory.getModifiers())
          && macro.replace("_", "").equalsIgnoreCase("PSAALG" + factory.getName())) {
        try {
          return (Algorithm) factory.invoke(null, hash);
        } catch (ReflectiveOperationException e) {
          throw new Checks.Mismatch(macro + " does not take " + hash);
        }
      }
    }
    throw new Checks.Mismatch("unknown macro " + macro);
  }
}
