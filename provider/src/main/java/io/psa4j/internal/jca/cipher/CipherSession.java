package io.psa4j.internal.jca.cipher;

import io.psa4j.PsaException;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.PsaKey;
import java.security.InvalidAlgorithmParameterException;
import java.security.Key;
import java.security.spec.AlgorithmParameterSpec;
import org.jspecify.annotations.Nullable;

/** A cipher between one init and the next. After {@link #finish} it is ready for a new message. */
abstract class CipherSession {
  static final byte[] NOTHING = {};

  /**
   * What init was given.
   *
   * @param spec null only if the cipher takes no parameters, or they are missing
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Setup(
      Backend backend,
      Transformation cipher,
      boolean encrypting,
      Key given,
      PsaKey key,
      @Nullable AlgorithmParameterSpec spec,
      byte @Nullable [] iv) {}

  final Setup setup;
  final PsaCrypto crypto;
  final PsaKey key;
  final boolean encrypting;

  CipherSession(Setup setup) {
    this.setup = setup;
    this.crypto = setup.backend().crypto();
    this.key = setup.key();
    this.encrypting = setup.encrypting();
  }

  /** Checks the parameters and the key's policy, and returns a session that is ready. */
  static CipherSession start(Setup setup) throws PsaException, InvalidAlgorithmParameterException {
    Algorithm algorithm = setup.cipher().algorithm();
    if (algorithm.is(Algorithm.Category.AEAD)) {
      return new AeadSession(setup);
    }
    if (algorithm.is(Algorithm.Category.CIPHER)) {
      return new StreamSession(setup);
    }
    return algorithm.is(Algorithm.Category.KEY_WRAP)
        ? new KeyWrapSession(setup)
        : new RsaSession(setup);
  }

  /** Returns the most that {@link #finish} returns when it is given so much more input. */
  abstract int finalSize(int length);

  /** Returns the room that {@link #finish} needs for this input, without changing the session. */
  int exactFinalSize(byte[] input, int offset, int length) {
    return finalSize(length);
  }

  /** Returns the most that {@link #update} returns for so much input. */
  abstract int updateSize(int length);

  void authenticate(byte[] input, int offset, int length) throws PsaException {
    throw new IllegalStateException(
        setup.cipher().name()
            + " takes no associated data. Use an AEAD such as AES/GCM/NoPadding.");
  }

  abstract byte[] update(byte[] input, int offset, int length) throws PsaException;

  abstract byte[] finish(byte[] input, int offset, int length) throws PsaException;

  /** Finishes into an array that has room, and returns the output's length. */
  int finish(byte[] input, int offset, int length, byte[] output, int outputOffset)
      throws PsaException {
    byte[] result = finish(input, offset, length);
    System.arraycopy(result, 0, output, outputOffset, result.length);
    return result.length;
  }

  final IllegalStateException spent() {
    return new IllegalStateException(
        setup.cipher().name() + " needs init with a new nonce before each encryption.");
  }
}
