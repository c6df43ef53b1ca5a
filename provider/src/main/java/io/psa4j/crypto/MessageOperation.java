package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.keys.Algorithm;
import org.jspecify.annotations.Nullable;

/** The making or checking of a signature or a MAC, in several parts. */
public abstract class MessageOperation extends InputOperation {
  private static final byte[] NO_CONTEXT = {};

  private final Algorithm algorithm;
  private byte @Nullable [] context;

  MessageOperation(KeySlot key, Algorithm algorithm, Primitive.Absorber input) {
    super(key, input);
    this.algorithm = algorithm;
  }

  /**
   * Sets the signature's context, before any of the message: {@code psa_sign_set_context}, {@code
   * psa_verify_set_context}.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} past 255 bytes, or if the algorithm has no
   *     context and this one is not empty
   */
  public final void setContext(byte[] context) throws PsaException {
    run(
        () -> {
          require(this.context == null && !hasInput(), "the context must come first, and once");
          this.context = SignatureRules.checkContext(algorithm, context);
        });
  }

  final byte[] context() {
    return context == null ? NO_CONTEXT : context;
  }
}
