package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Primitive;

/** A hash in several parts: {@code psa_hash_operation_t}. */
public final class HashOperation extends InputOperation {
  private final Primitive.HashEngine engine;

  HashOperation(Primitive.HashEngine engine) {
    super(null, engine);
    this.engine = engine;
  }

  /** Returns the hash, and ends the operation: {@code psa_hash_finish}. */
  public byte[] finish() throws PsaException {
    return last(engine::finish);
  }

  /**
   * Checks the hash, and ends the operation: {@code psa_hash_verify}.
   *
   * @throws PsaException {@code INVALID_SIGNATURE} if it is another
   */
  public void verify(byte[] hash) throws PsaException {
    Checks.matches(finish(), hash, "hash");
  }

  /** Returns an independent operation in the same state: {@code psa_hash_clone}. */
  public HashOperation copy() throws PsaException {
    return new HashOperation(step(engine::copy));
  }
}
