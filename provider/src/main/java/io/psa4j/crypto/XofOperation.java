package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Primitive;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An extendable-output function: {@code psa_xof_operation_t}. The order is: context (where the
 * algorithm has one; empty if left out), input, output.
 */
public final class XofOperation extends Operation {
  private static final int MAX_CONTEXT = 256;

  private final Primitive.Xof xof;
  private final boolean takesContext;
  private Primitive.@Nullable XofEngine engine;
  private boolean squeezing;

  XofOperation(Primitive.Xof xof, boolean takesContext) {
    super(null);
    this.xof = xof;
    this.takesContext = takesContext;
  }

  /** Sets the customization string, of at most 256 bytes: {@code psa_xof_set_context}. */
  public void setContext(byte[] context) throws PsaException {
    run(
        () -> {
          require(engine == null, "the context must come first, and once");
          if (!takesContext || context.length > MAX_CONTEXT) {
            throw Checks.invalid(
                "Only ASCON_CXOF128 takes a context, of at most " + MAX_CONTEXT + " bytes.");
          }
          engine = xof.start(context.clone());
        });
  }

  /** Adds input: {@code psa_xof_update}. */
  public void update(byte[] piece) throws PsaException {
    update(piece, 0, piece.length);
  }

  /** Adds input: {@code psa_xof_update}. */
  public void update(byte[] piece, int offset, int length) throws PsaException {
    Objects.checkFromIndexSize(offset, length, piece.length);
    run(
        () -> {
          require(!squeezing, "input must come before the first output");
          engine().update(piece, offset, length);
        });
  }

  /** Returns the next bytes of the output: {@code psa_xof_output}. */
  public byte[] output(int length) throws PsaException {
    return step(
        () -> {
          Checks.notNegative(length);
          squeezing = true;
          return engine().output(length);
        });
  }

  private Primitive.XofEngine engine() {
    if (engine == null) {
      engine = xof.start(new byte[0]);
    }
    return engine;
  }
}
