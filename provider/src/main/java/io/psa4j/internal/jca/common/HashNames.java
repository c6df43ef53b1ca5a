package io.psa4j.internal.jca.common;

import io.psa4j.internal.spec.HashFunction;
import io.psa4j.keys.Algorithm;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.MGF1ParameterSpec;
import org.jspecify.annotations.Nullable;

/** Reads the names of hashes in parameter specs. */
public final class HashNames {
  private HashNames() {}

  /** Returns the hash of a name, or null. */
  public static @Nullable Algorithm find(String name) {
    for (HashFunction hash : HashFunction.values()) {
      if (hash.jcaName().equalsIgnoreCase(name) || hash.jcaInfix().equalsIgnoreCase(name)) {
        return Algorithm.fromCode(hash.code());
      }
    }
    return null;
  }

  /** Returns the hash of MGF1, or null for any other mask function. */
  public static @Nullable Algorithm ofMask(
      String function, @Nullable AlgorithmParameterSpec parameters) {
    return function.equalsIgnoreCase("MGF1") && parameters instanceof MGF1ParameterSpec mgf
        ? find(mgf.getDigestAlgorithm())
        : null;
  }
}
