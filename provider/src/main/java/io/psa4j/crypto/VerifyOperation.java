package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.keys.Algorithm;

/**
 * The check of a signature or a MAC in several parts: {@code psa_verify_operation_t}, {@code
 * psa_mac_operation_t}.
 */
public final class VerifyOperation extends MessageOperation {
  private final Primitive.Verifier verifier;

  VerifyOperation(
      KeySlot key, Algorithm algorithm, Primitive.Absorber input, Primitive.Verifier verifier) {
    super(key, algorithm, input);
    this.verifier = verifier;
  }

  VerifyOperation(KeySlot key, Algorithm algorithm, RemoteKey.Message remote) {
    this(
        key,
        algorithm,
        remote,
        (nothing, context, signature) -> {
          remote.verify(context, signature);
          return true;
        });
  }

  /**
   * Checks the signature or MAC, and ends the operation: {@code psa_verify_finish}, {@code
   * psa_mac_verify_finish}. Unlike in C, a signature too is given here and not at the setup.
   *
   * @throws PsaException {@code INVALID_SIGNATURE} if it is not the message's
   */
  public void finish(byte[] signature) throws PsaException {
    if (!last(() -> verifier.verify(input.finish(), context(), signature))) {
      throw Checks.mismatch("signature");
    }
  }
}
