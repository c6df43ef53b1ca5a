package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.keys.Algorithm;
import java.security.GeneralSecurityException;

/**
 * A signature or a MAC in several parts: {@code psa_sign_operation_t}, {@code psa_mac_operation_t}.
 */
public final class SignOperation extends MessageOperation {
  private final Primitive.Signer signer;

  SignOperation(
      KeySlot key, Algorithm algorithm, Primitive.Absorber input, Primitive.Signer signer) {
    super(key, algorithm, input);
    this.signer = signer;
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
}
