package io.psa4j.internal.jca.cipher;

import io.psa4j.PsaException;
import io.psa4j.crypto.CipherOperation;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import java.nio.ByteBuffer;
import java.security.InvalidAlgorithmParameterException;
import java.security.spec.AlgorithmParameterSpec;
import java.util.Arrays;
import javax.crypto.spec.ChaCha20ParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import org.jspecify.annotations.Nullable;

/** An unauthenticated cipher. It holds less than two blocks. */
final class StreamSession extends CipherSession {
  private static final int BLOCK = Transformation.BLOCK;

  private final Algorithm algorithm;
  private final boolean padded;
  private final byte[] iv;

  /** Output comes in multiples of this, and leaves at least {@link #reserve} bytes for the end. */
  private final int unit;

  private final int reserve;

  private @Nullable CipherOperation operation;
  private int held;

  /** The last two blocks of the IV and the input, from which the padding's length can be read. */
  private byte[] tail;

  StreamSession(Setup setup) throws PsaException, InvalidAlgorithmParameterException {
    super(setup);
    Scheme scheme = setup.cipher().scheme();
    algorithm = setup.cipher().algorithm();
    padded = scheme == Scheme.CBC_PKCS7 || scheme == Scheme.ECB_PKCS7;
    unit =
        padded
                || scheme == Scheme.XTS
                || scheme == Scheme.CBC_NO_PADDING
                || scheme == Scheme.ECB_NO_PADDING
            ? BLOCK
            : 1;
    reserve = scheme == Scheme.XTS ? BLOCK : padded && !encrypting ? 1 : 0;
    iv = ivOf(setup.cipher(), setup.spec());
    tail = iv;
    operation = start(iv);
  }

  private static byte[] ivOf(Transformation cipher, @Nullable AlgorithmParameterSpec spec)
      throws InvalidAlgorithmParameterException {
    int length = cipher.ivLength();
    if (spec == null && length == 0) {
      return NOTHING;
    }
    if (spec instanceof ChaCha20ParameterSpec chacha && cipher.keyType().equals(KeyType.CHACHA20)) {
      return ByteBuffer.allocate(BLOCK)
          .putInt(Integer.reverseBytes(chacha.getCounter()))
          .put(chacha.getNonce())
          .array();
    }
    if (length == 0 || !(spec instanceof IvParameterSpec plain)) {
      throw Failures.wrongSpec(spec, length == 0 ? "no parameters" : "an IvParameterSpec");
    }
    if (plain.getIV().length != length) {
      throw Failures.invalidParameters(cipher.name() + " needs an IV of " + length + " bytes.");
    }
    return plain.getIV();
  }

  private CipherOperation start(byte[] from) throws PsaException {
    CipherOperation started =
        encrypting
            ? crypto.cipher().encryptSetup(key, algorithm)
            : crypto.cipher().decryptSetup(key, algorithm);
    if (from.length > 0) {
      started.setIv(from);
    }
    return started;
  }

  private CipherOperation operation() throws PsaException {
    if (operation == null) {
      if (encrypting && setup.cipher().needsNewNonce()) {
        throw spent();
      }
      operation = start(iv);
    }
    return operation;
  }

  @Override
  int finalSize(int length) {
    int total = Math.addExact(held, length);
    return padded && encrypting ? Math.addExact(total, BLOCK - total % BLOCK) : total;
  }

  /** The JDK takes a buffer that is just long enough for the plaintext without its padding. */
  @Override
  int exactFinalSize(byte[] input, int offset, int length) {
    int most = finalSize(length);
    if (!padded || encrypting) {
      return most;
    }
    if (most == 0 || most % BLOCK != 0) {
      return 0;
    }
    byte[] last = tailAfter(input, offset, length);
    try {
      byte[] end = start(Arrays.copyOf(last, iv.length)).finish(last, last.length - BLOCK, BLOCK);
      Secrets.wipe(end);
      return most - BLOCK + end.length;
    } catch (PsaException e) {
      // finish is about to fail in the same way.
      return 0;
    }
  }

  private byte[] tailAfter(byte[] input, int offset, int length) {
    int fresh = Math.min(length, 2 * BLOCK);
    int kept = Math.min(tail.length, 2 * BLOCK - fresh);
    return ByteBuffer.allocate(kept + fresh)
        .put(tail, tail.length - kept, kept)
        .put(input, offset + length - fresh, fresh)
        .array();
  }

  @Override
  int updateSize(int length) {
    return Math.max(0, Math.addExact(held, length) - reserve) / unit * unit;
  }

  @Override
  byte[] update(byte[] input, int offset, int length) throws PsaException {
    byte[] output = operation().update(input, offset, length);
    held += length - output.length;
    if (padded && !encrypting) {
      tail = tailAfter(input, offset, length);
    }
    return output;
  }

  @Override
  byte[] finish(byte[] input, int offset, int length) throws PsaException {
    try {
      // The JDK decrypts nothing to nothing, and CipherInputStream relies on that.
      return padded && finalSize(length) == 0 ? NOTHING : operation().finish(input, offset, length);
    } finally {
      operation = null;
      held = 0;
      tail = iv;
    }
  }
}
