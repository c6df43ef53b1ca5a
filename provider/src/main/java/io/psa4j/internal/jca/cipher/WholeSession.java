package io.psa4j.internal.jca.cipher;

import io.psa4j.PsaException;
import io.psa4j.internal.jca.common.HeldInput;
import io.psa4j.internal.support.Secrets;

/** A cipher that works on a whole message at once. */
abstract class WholeSession extends CipherSession {
  final HeldInput held;

  WholeSession(Setup setup, HeldInput held) {
    super(setup);
    this.held = held;
  }

  abstract byte[] apply(byte[] message) throws PsaException;

  @Override
  final int updateSize(int length) {
    return 0;
  }

  @Override
  final byte[] update(byte[] input, int offset, int length) {
    held.add(input, offset, length);
    return NOTHING;
  }

  @Override
  final byte[] finish(byte[] input, int offset, int length) throws PsaException {
    held.add(input, offset, length);
    byte[] message = held.take();
    try {
      return apply(message);
    } finally {
      Secrets.wipe(message);
    }
  }
}
