package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.keys.Algorithm;
import java.security.GeneralSecurityException;
import java.util.Optional;

/**
 * A signature or a MAC in several parts: {@code psa_sign_operation_t}, {@code psa_mac_operation_t}.
 */
public final class SignOperation extends MessageOperation {
  private final Primitive.Signer signer;
  private final KeySlot key;
  private final Algorithm algorithm;

  SignOperation(
      KeySlot key, Algorithm algorithm, Primitive.Absorber input, Primitive.Signer signer) {
    super(key, algorithm, input);
    this.signer = signer;
    this.key = key;
    this.algorithm = algorithm;
  }

  SignOperation(KeySlot key, Algorithm algorithm, RemoteKey.Message remote) {
    this(key, algorithm, remote, (nothing, context) -> remote.sign(context));
  }

  /**
   * Returns the signature or MAC, and ends the operation: {@code psa_sign_finish}, {@code
   * psa_mac_sign_finish}.
   */
  public byte[] finish() throws PsaException {
    begin();
    try {
      byte[] signature = signer.sign(input.finish(), context());
      close();
      return signature;
    } catch (GeneralSecurityException | RuntimeException | Error e) {
      throw failed(e);
    }
  }

  /**
   * Returns a MAC operation that goes on by itself from the same point. PSA has no such function.
   *
   * @throws PsaException {@code NOT_SUPPORTED} unless it is an HMAC whose hash the JDK computes, or
   *     a BLAKE2 MAC. This one goes on all the same
   */
  public SignOperation copy() throws PsaException {
    Primitive.Absorber twin =
        step(() -> Optional.ofNullable(algorithm.is(Algorithm.Category.MAC) ? input.copy() : null))
            .orElseThrow(
                () ->
                    new PsaException(
                        Status.NOT_SUPPORTED,
                        algorithm
                            + " cannot be copied in the middle of a message here. Copy it before"
                            + " any input."));
    return new SignOperation(key, algorithm, twin, signer);
  }
}
