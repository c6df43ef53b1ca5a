package io.psa4j.internal.jca.cipher;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.crypto.AeadOperation;
import io.psa4j.crypto.Sizes;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.HeldInput;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import java.security.InvalidAlgorithmParameterException;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import org.jspecify.annotations.Nullable;

/** An AEAD. Decryption returns nothing until the tag has been checked. */
final class AeadSession extends CipherSession {
  private static final int FULL_TAG = 16;

  /** The JDK's GCM takes no shorter tag. */
  private static final int MIN_GCM_TAG = 12;

  private final Algorithm algorithm;
  private final byte[] nonce;
  private final int tagLength;

  private record Held(HeldInput associatedData, HeldInput message) {}

  /** CCM needs both lengths first, which the JCA never states, so it holds everything. */
  private final @Nullable Held waiting;

  private @Nullable AeadOperation operation;
  private boolean inputStarted;
  private boolean spent;
  private int held;

  AeadSession(Setup setup) throws PsaException, InvalidAlgorithmParameterException {
    super(setup);
    Transformation cipher = setup.cipher();
    boolean gcm = cipher.scheme() == Scheme.GCM;
    boolean whole = cipher.scheme() == Scheme.CCM;
    waiting = whole ? new Held(new HeldInput(), new HeldInput()) : null;
    int tagBits = 8 * FULL_TAG;
    if (setup.spec() instanceof GCMParameterSpec stated && !cipher.isChaCha()) {
      tagBits = stated.getTLen();
    } else if (gcm || whole || !(setup.spec() instanceof IvParameterSpec)) {
      throw Failures.wrongSpec(
          setup.spec(), gcm || whole ? "a GCMParameterSpec" : "an IvParameterSpec");
    }
    nonce = requireNonNull(setup.iv());
    tagLength = tagBits / 8;
    if (tagBits % 8 != 0 || tagLength > FULL_TAG) {
      throw Failures.invalidParameters("A tag cannot have " + tagBits + " bits. Use 128.");
    }
    // Parameters often come with the message, so only the key's owner may choose a weak tag.
    if (gcm && tagLength < MIN_GCM_TAG && key.attributes().algorithm().equals(Algorithm.ANY)) {
      throw Failures.invalidParameters(
          "A GCM tag under 96 bits needs a key whose policy names that length. Use 128.");
    }
    algorithm =
        tagLength == FULL_TAG ? cipher.algorithm() : truncated(cipher.algorithm(), tagLength);
    AeadOperation started = setUp();
    try {
      if (whole) {
        started.setLengths(0, 0);
      }
      started.setNonce(nonce);
    } catch (PsaException e) {
      throw Failures.invalidParameters(e);
    }
    operation = whole ? null : started;
  }

  private static Algorithm truncated(Algorithm full, int tagLength)
      throws InvalidAlgorithmParameterException {
    try {
      Sizes.aeadTagLength(full.withTagLength(tagLength));
      return full.withTagLength(tagLength);
    } catch (PsaException e) {
      throw Failures.invalidParameters(e);
    }
  }

  private AeadOperation setUp() throws PsaException {
    return encrypting
        ? crypto.aead().encryptSetup(key, algorithm)
        : crypto.aead().decryptSetup(key, algorithm);
  }

  private AeadOperation operation() throws PsaException {
    if (operation == null) {
      operation = setUp();
      operation.setNonce(nonce);
    }
    return operation;
  }

  private void checkNotSpent() {
    if (spent) {
      throw spent();
    }
  }

  @Override
  int finalSize(int length) {
    return Math.max(
        0, Math.addExact(Math.addExact(held, length), encrypting ? tagLength : -tagLength));
  }

  @Override
  int updateSize(int length) {
    int unit = setup.cipher().scheme() == Scheme.GCM ? Transformation.BLOCK : 1;
    return encrypting && waiting == null ? Math.addExact(held, length) / unit * unit : 0;
  }

  @Override
  void authenticate(byte[] input, int offset, int length) throws PsaException {
    checkNotSpent();
    if (inputStarted) {
      throw new IllegalStateException("Associated data must come before the input.");
    }
    if (waiting != null) {
      waiting.associatedData().add(input, offset, length);
    } else {
      operation().updateAssociatedData(input, offset, length);
    }
  }

  @Override
  byte[] update(byte[] input, int offset, int length) throws PsaException {
    checkNotSpent();
    inputStarted = true;
    byte[] output = NOTHING;
    if (waiting != null) {
      waiting.message().add(input, offset, length);
    } else {
      output = operation().update(input, offset, length);
    }
    held = Math.addExact(held, length - output.length);
    return output;
  }

  @Override
  byte[] finish(byte[] input, int offset, int length) throws PsaException {
    checkNotSpent();
    try {
      return waiting != null
          ? finishWhole(waiting, input, offset, length)
          : operation().finish(input, offset, length);
    } finally {
      endMessage();
    }
  }

  @Override
  int finish(byte[] input, int offset, int length, byte[] output, int outputOffset)
      throws PsaException {
    if (waiting != null) {
      return super.finish(input, offset, length, output, outputOffset);
    }
    checkNotSpent();
    try {
      return operation().finish(input, offset, length, output, outputOffset);
    } finally {
      endMessage();
    }
  }

  private void endMessage() {
    spent = encrypting;
    operation = null;
    inputStarted = false;
    held = 0;
  }

  private byte[] finishWhole(Held whole, byte[] input, int offset, int length) throws PsaException {
    whole.message().add(input, offset, length);
    byte[] all = whole.message().take();
    try {
      return encrypting
          ? crypto.aead().encrypt(key, algorithm, nonce, whole.associatedData().take(), all)
          : crypto.aead().decrypt(key, algorithm, nonce, whole.associatedData().take(), all);
    } finally {
      Secrets.wipe(all);
    }
  }
}
