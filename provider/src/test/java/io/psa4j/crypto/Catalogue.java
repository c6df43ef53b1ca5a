package io.psa4j.crypto;

import static io.psa4j.crypto.Fixtures.on;

import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.internal.spec.Fields;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.DhFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A key of every type, and an algorithm of every scheme. */
final class Catalogue {
  private Catalogue() {}

  /**
   * Returns every symmetric type and key pair, with one SLH-DSA set and one Diffie-Hellman group.
   */
  static Stream<KeyAttributes> derivable() {
    return Stream.of(
            Stream.of(
                    KeyType.RAW_DATA,
                    KeyType.HMAC,
                    KeyType.DERIVE,
                    KeyType.PASSWORD,
                    KeyType.PEPPER,
                    KeyType.BLAKE2,
                    KeyType.AES,
                    KeyType.ARIA,
                    KeyType.CAMELLIA,
                    KeyType.SM4,
                    KeyType.CHACHA20,
                    KeyType.XCHACHA20,
                    KeyType.ASCON)
                .map(type -> KeyAttributes.of(type, 256)),
            Stream.of(
                KeyAttributes.of(KeyType.AES, 128),
                KeyAttributes.of(KeyType.AES, 512),
                KeyAttributes.of(KeyType.SM4, 128),
                KeyAttributes.of(KeyType.dhKeyPair(DhFamily.RFC7919), 2048)),
            Arrays.stream(Curve.values()).map(curve -> on(curve.family(), curve.bits())),
            Arrays.stream(ParameterSet.values())
                .filter(set -> !set.isSlhDsa() || set == ParameterSet.SHA2_128F)
                .map(ParameterSet::keyPair))
        .flatMap(types -> types);
  }

  static Stream<KeyAttributes> generable() {
    return Stream.concat(derivable(), Stream.of(KeyAttributes.of(KeyType.RSA_KEY_PAIR, 1024)));
  }

  /** Returns each scheme with usual, odd, unsupported and wildcard values in its fields. */
  static List<Algorithm> algorithms() {
    List<Algorithm> algorithms = new ArrayList<>();
    for (Scheme scheme : Scheme.values()) {
      List<Integer> variants =
          scheme.has(Fields.KDF)
              ? List.of(0, 0x0709, 0x0701, 0x07ff)
              : scheme.has(Fields.HASH)
                  ? List.of(0, 0x01, 0x09, 0x0b, 0x19, 0x1d, 0x77, 0xff)
                  : List.of(0);
      for (int variant : variants) {
        Algorithm algorithm = Algorithm.fromCode(scheme.code() | variant);
        algorithms.add(algorithm);
        if (scheme.has(Fields.LENGTH)) {
          IntStream.of(1, 4, 9, 63).forEach(n -> algorithms.add(algorithm.withTagLength(n)));
          algorithms.add(algorithm.withMinimumTagLength(8));
        }
      }
    }
    return algorithms;
  }
}
