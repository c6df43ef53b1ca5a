package io.psa4j.crypto;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;

/**
 * A PAKE algorithm with its curve: {@code psa_pake_cipher_suite_t}.
 *
 * @param confirmed whether the shared key is released only after the peer has proved that it has it
 *     too. J-PAKE cannot do that
 */
public record PakeSuite(Algorithm algorithm, EccFamily family, int bits, boolean confirmed) {
  /** The EC J-PAKE of Thread and Mbed TLS. */
  public static final PakeSuite THREAD =
      of(Algorithm.jpake(Algorithm.SHA_256), EccFamily.SECP_R1, 256);

  /** The SPAKE2+ of Matter. */
  public static final PakeSuite MATTER = of(Algorithm.SPAKE2P_MATTER, EccFamily.SECP_R1, 256);

  /** Checks that nothing is null. The rest is checked at the setup. */
  public PakeSuite {
    requireNonNull(algorithm);
    requireNonNull(family);
  }

  /** Returns a suite that confirms the key if its algorithm can. */
  public static PakeSuite of(Algorithm algorithm, EccFamily family, int bits) {
    return new PakeSuite(algorithm, family, bits, Scheme.of(algorithm.code()) != Scheme.JPAKE);
  }
}
