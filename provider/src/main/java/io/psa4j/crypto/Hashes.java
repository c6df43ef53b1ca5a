package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.keys.Algorithm;

/** Hash functions. */
public final class Hashes {
  private final Drivers drivers;

  Hashes(Drivers drivers) {
    this.drivers = drivers;
  }

  /** Returns the hash of the input: {@code psa_hash_compute}. */
  public byte[] compute(Algorithm algorithm, byte[] input) throws PsaException {
    HashOperation operation = setup(algorithm);
    operation.update(input);
    return operation.finish();
  }

  /**
   * Checks the hash of the input: {@code psa_hash_compare}.
   *
   * @throws PsaException {@code INVALID_SIGNATURE} if it is another
   */
  public void compare(Algorithm algorithm, byte[] input, byte[] hash) throws PsaException {
    Checks.matches(compute(algorithm, input), hash, "hash");
  }

  /** Starts a hash in several parts: {@code psa_hash_setup}. */
  public HashOperation setup(Algorithm algorithm) throws PsaException {
    return new HashOperation(start(algorithm));
  }

  /** Returns the length of a hash: {@code PSA_HASH_LENGTH}. */
  public int length(Algorithm algorithm) throws PsaException {
    return Checks.hash(algorithm).length();
  }

  Primitive.HashEngine start(Algorithm algorithm) throws PsaException {
    Checks.scheme(algorithm, Algorithm.Category.HASH);
    Checks.hash(algorithm);
    return Drivers.call(drivers.prepare(Primitive.Hash.class, algorithm)::start);
  }
}
