package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import java.security.GeneralSecurityException;

/** A hash in several parts: {@code psa_hash_operation_t}. */
public final class HashOperation extends InputOperation {
  private final Primitive.Hash function;
  private Primitive.HashEngine engine;

  HashOperation(Primitive.Hash function, Primitive.HashEngine engine) {
    super(null, engine);
    this.function = function;
    this.engine = engine;
  }

  /** Returns the hash, and ends the operation: {@code psa_hash_finish}. */
  public byte[] finish() throws PsaException {
    return last(engine::finish);
  }

  /**
   * Returns the hash and goes on with a new message, which is faster than a new setup. C has no
   * such call.
   */
  public byte[] finishAndRestart() throws PsaException {
    begin();
    try {
      byte[] hash = engine.finish();
      if (!engine.startsAgain()) {
        engine = function.start();
        input = engine;
      }
      return hash;
    } catch (GeneralSecurityException | RuntimeException | Error e) {
      throw failed(e);
    }
  }

  /**
   * Checks the hash, and ends the operation: {@code psa_hash_verify}.
   *
   * @throws PsaException {@code INVALID_SIGNATURE} if it is another
   */
  public void verify(byte[] hash) throws PsaException {
    Checks.matches(finish(), hash, "hash");
  }

  /**
   * Returns the state, and ends the operation: {@code psa_hash_suspend}. The state holds up to a
   * block of the input in the clear.
   *
   * @throws PsaException {@code NOT_SUPPORTED} unless it began with {@link Hashes#setupSuspendable}
   *     or {@link Hashes#resume}
   */
  public byte[] suspend() throws PsaException {
    return last(
        () -> {
          if (engine instanceof Primitive.ResumableEngine resumable) {
            return resumable.state();
          }
          throw new PsaException(
              Status.NOT_SUPPORTED,
              "This hash cannot be suspended. Start it with setupSuspendable, which takes MD5,"
                  + " SHA-1 and SHA-2.");
        });
  }

  /**
   * Returns an independent operation in the same state: {@code psa_hash_clone}.
   *
   * @throws PsaException {@code NOT_SUPPORTED} for Ascon-Hash256, BLAKE2sp and BLAKE2bp past 64 KiB
   *     of input
   */
  public HashOperation copy() throws PsaException {
    // Only the check is a step, so that a copy that is refused leaves this operation as it was.
    run(() -> {});
    return new HashOperation(function, Drivers.call(engine::copy));
  }
}
