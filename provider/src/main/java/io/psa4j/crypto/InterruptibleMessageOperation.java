package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.sliced.Plan;
import java.util.Objects;

/** An interruptible signature or verification that is first given its message, in pieces. */
public final class InterruptibleMessageOperation<T> extends InterruptibleOperation<T> {
  private final Primitive.Absorber hash;

  InterruptibleMessageOperation(
      KeySlot key, Primitive.Absorber hash, Plan plan, Plan.Later<T> result, int maxOps) {
    super(key, plan, result, maxOps, succeeded -> {});
    this.hash = hash;
  }

  /** Hashes a piece of the message, before the first slice: {@code psa_*_iop_update}. */
  public void update(byte[] piece) throws PsaException {
    update(piece, 0, piece.length);
  }

  /** Hashes a piece of the message, before the first slice: {@code psa_*_iop_update}. */
  public void update(byte[] piece, int offset, int length) throws PsaException {
    Objects.checkFromIndexSize(offset, length, piece.length);
    run(
        () -> {
          require(opCount() == 0, "the message must come before the first slice");
          hash.update(piece, offset, length);
        });
  }
}
