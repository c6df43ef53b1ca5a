package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.key.KeySlot;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An operation that takes a message in pieces and has one result. */
public abstract class InputOperation extends Operation {
  Primitive.Absorber input;
  private boolean hasInput;

  InputOperation(@Nullable KeySlot key, Primitive.Absorber input) {
    super(key);
    this.input = input;
  }

  /** Adds a piece of the message: {@code psa_*_update}. */
  public final void update(byte[] piece) throws PsaException {
    update(piece, 0, piece.length);
  }

  /** Adds a piece of the message: {@code psa_*_update}. */
  public final void update(byte[] piece, int offset, int length) throws PsaException {
    Objects.checkFromIndexSize(offset, length, piece.length);
    begin();
    try {
      input.update(piece, offset, length);
    } catch (RuntimeException | Error e) {
      throw failed(e);
    }
    hasInput = true;
  }

  final boolean hasInput() {
    return hasInput;
  }

  @Override
  final void wipe() {
    if (input instanceof Buffer buffer) {
      buffer.wipe();
    }
  }
}
