package io.psa4j.conformance.vectors.mbed;

import io.psa4j.conformance.vectors.Rule;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * psa4j, described as a build of Mbed TLS. It is stated here and not found by trial, so that an
 * algorithm that stops working fails and is not skipped.
 */
final class Build {
  static final int TEST_DRIVER_LOCATION = 0x7fffff;

  private static final Pattern UNSUPPORTED =
      Pattern.compile(
          "PSA_WANT_(ALG_MD[24]|KEY_TYPE_(DES|ARC4)|ECC_(SECT|FRP|SECP_R2).*|ECC_.*_(1\\d\\d|K1_224))");

  private static final Set<String> OPTIONS =
      Set.of(
          "MBEDTLS_ECP_RESTARTABLE",
          "MBEDTLS_PSA_BUILTIN_KEY_TYPE_RSA_KEY_PAIR_GENERATE",
          "MBEDTLS_PSA_CRYPTO_KEY_ID_ENCODES_OWNER",
          "MBEDTLS_PSA_CRYPTO_STORAGE_C",
          "MBEDTLS_PSA_ITS_FILE_C",
          "MBEDTLS_PSA_KEY_STORE_DYNAMIC",
          "MBEDTLS_TEST_STATIC_KEY_SLOTS_SUPPORT_RSA_2048",
          "MBEDTLS_TEST_STATIC_KEY_SLOTS_SUPPORT_RSA_4096",
          "MBEDTLS_THREADING_PTHREAD");

  private Build() {}

  /** Skips the case unless a condition of its {@code depends_on} line holds. */
  static void require(String condition) {
    if (Expression.evaluate(condition, Build::valueOf) == 0) {
      throw (UNSUPPORTED.matcher(condition).matches()
              ? Rule.UNSUPPORTED
              : condition.equals("PSA_CRYPTO_DRIVER_TEST") ? Rule.MBED_DRIVER : Rule.OTHER_BUILD)
          .skip();
    }
  }

  private static long valueOf(String name, List<Long> arguments) {
    if (name.startsWith("PSA_WANT_")) {
      return UNSUPPORTED.matcher(name).matches() ? 0 : 1;
    }
    if (!Symbols.defines(name)
        && (name.startsWith("MBEDTLS_") || name.equals("PSA_CRYPTO_DRIVER_TEST"))) {
      return OPTIONS.contains(name) ? 1 : 0;
    }
    return Symbols.valueOf(name, arguments);
  }
}
