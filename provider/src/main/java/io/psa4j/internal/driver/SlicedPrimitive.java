package io.psa4j.internal.driver;

import io.psa4j.internal.sliced.Plan;

/** The primitives that add their work to a {@link Plan} and do none of it themselves. */
public interface SlicedPrimitive extends Primitive {
  /** Signs a hash. */
  interface Signer extends SlicedPrimitive {
    Plan.Later<byte[]> sign(Plan plan, Plan.Later<byte[]> hash);
  }

  /** Verifies a signature of the right length. It is given a key pair as it is. */
  interface Verifier extends SlicedPrimitive {
    Plan.Later<Boolean> verify(Plan plan, Plan.Later<byte[]> hash, byte[] signature);
  }

  /** Agrees with a valid public key. The secret is cleared with the plan. */
  interface Agreement extends SlicedPrimitive {
    Plan.Later<byte[]> agree(Plan plan, byte[] peer);
  }

  /** Finds the public key. */
  interface PublicHalf extends SlicedPrimitive {
    Plan.Later<byte[]> publicKey(Plan plan);
  }
}
