package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.support.Encoding;
import io.psa4j.keys.Algorithm;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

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
    Primitive.Hash function = function(algorithm);
    return new HashOperation(function, Drivers.call(function::start));
  }

  /**
   * Starts a hash that can be {@linkplain HashOperation#suspend suspended}: MD5, SHA-1 or SHA-2. It
   * is a call of its own because the fastest drivers do not give out their state.
   */
  public HashOperation setupSuspendable(Algorithm algorithm) throws PsaException {
    return suspendable(resumable(algorithm), null);
  }

  private static HashOperation suspendable(
      Primitive.ResumableHash function, byte @Nullable [] state) {
    return new HashOperation(() -> function.start(null), function.start(state));
  }

  /**
   * Goes on from a suspended state: {@code psa_hash_resume}.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} if it is not one
   */
  public HashOperation resume(byte[] state) throws PsaException {
    ByteBuffer in = ByteBuffer.wrap(state.clone());
    if (state.length >= Integer.BYTES) {
      Algorithm algorithm = Algorithm.fromCode(in.getInt());
      Primitive.ResumableHash resumable = resumable(algorithm);
      HashFunction hash = Checks.hash(algorithm);
      int countLength = hash.blockLength() / 8;
      if (in.remaining() >= countLength) {
        // The count is of bytes, and must still fit 64 bits as a count of bits.
        BigInteger count = new BigInteger(1, Encoding.take(in, countLength));
        if (count.bitLength() <= 61
            && state.length == suspendedLength(hash, count.intValue() & (hash.blockLength() - 1))) {
          return suspendable(resumable, in.array());
        }
      }
    }
    throw Checks.invalid("These bytes are not a suspended hash. Pass all that suspend returned.");
  }

  static int suspendedLength(HashFunction hash, int unprocessed) throws PsaException {
    requireSuspendable(hash);
    return Integer.BYTES + hash.blockLength() / 8 + hash.stateLength() + unprocessed;
  }

  private static void requireSuspendable(HashFunction hash) throws PsaException {
    if (hash.stateLength() == 0) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "psa4j computes "
              + hash
              + " but cannot suspend it. Keep the operation open, or use MD5, SHA-1 or SHA-2.");
    }
  }

  private Primitive.ResumableHash resumable(Algorithm algorithm) throws PsaException {
    Checks.scheme(algorithm, Algorithm.Category.HASH);
    requireSuspendable(Checks.hash(algorithm));
    return drivers.prepare(Primitive.ResumableHash.class, algorithm);
  }

  Primitive.HashEngine start(Algorithm algorithm) throws PsaException {
    return Drivers.call(function(algorithm)::start);
  }

  private Primitive.Hash function(Algorithm algorithm) throws PsaException {
    Checks.scheme(algorithm, Algorithm.Category.HASH);
    Checks.hash(algorithm);
    return drivers.prepare(Primitive.Hash.class, algorithm);
  }
}
