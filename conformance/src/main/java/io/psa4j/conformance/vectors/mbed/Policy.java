package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.NOT_PERMITTED;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.SIGN_HASH;
import static io.psa4j.keys.KeyUsage.SIGN_MESSAGE;
import static io.psa4j.keys.KeyUsage.VERIFY_HASH;
import static io.psa4j.keys.KeyUsage.VERIFY_MESSAGE;

import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import java.util.HashSet;
import java.util.Set;

/** What a key is permitted. */
record Policy(Set<KeyUsage> usage, Algorithm algorithm) {
  /** A policy with Mbed TLS's enrollment algorithm. */
  record Dual(Policy first, Algorithm second) {
    KeyAttributes attributes() {
      return first.attributes().withSecondAlgorithm(second);
    }

    void isThatOf(KeyAttributes key) {
      first.isThatOf(key);
      same(second, key.secondAlgorithm());
    }
  }

  KeyAttributes attributes() {
    return KeyAttributes.empty().withUsage(usage).withAlgorithm(algorithm);
  }

  /** Returns the flags with those that they imply. */
  Set<KeyUsage> effectiveUsage() {
    Set<KeyUsage> flags = new HashSet<>(usage);
    if (usage.contains(SIGN_HASH)) {
      flags.add(SIGN_MESSAGE);
    }
    if (usage.contains(VERIFY_HASH)) {
      flags.add(VERIFY_MESSAGE);
    }
    return flags;
  }

  void isThatOf(KeyAttributes key) {
    same(effectiveUsage(), key.usage());
    same(algorithm, key.algorithm());
  }

  /** Returns a status if the policy has a flag, and NOT_PERMITTED if not. */
  int ifPermitted(KeyUsage flag, int status) {
    return effectiveUsage().contains(flag) ? status : NOT_PERMITTED.code();
  }

  /** Like {@link #ifPermitted(KeyUsage, int)}, for a use that needs this very algorithm too. */
  int ifPermitted(KeyUsage flag, Algorithm used, int status) {
    return ifPermitted(flag, algorithm.equals(used) ? status : NOT_PERMITTED.code());
  }
}
