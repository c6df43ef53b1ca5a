package io.psa4j.provider.spec;

import java.security.spec.AlgorithmParameterSpec;

/** The context of an ML-DSA or SLH-DSA signature, for {@code Signature.setParameter}. Immutable. */
public final class PsaContextSpec implements AlgorithmParameterSpec {
  private final byte[] context;

  /** Takes a context. One of more than 255 bytes is refused when it is used. */
  public PsaContextSpec(byte[] context) {
    this.context = context.clone();
  }

  /** Returns the context. */
  public byte[] context() {
    return context.clone();
  }
}
