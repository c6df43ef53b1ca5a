package io.psa4j.internal.jca;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.AeadOperation;
import io.psa4j.crypto.Aeads;
import io.psa4j.internal.core.KeyHandle;
import io.psa4j.internal.platform.Encoding;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.nio.ByteBuffer;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.NoSuchAlgorithmException;
import java.security.ProviderException;
import java.security.SecureRandom;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.InvalidParameterSpecException;
import java.util.Arrays;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.CipherSpi;
import javax.crypto.NoSuchPaddingException;
import javax.crypto.ShortBufferException;
import javax.crypto.spec.GCMParameterSpec;
import org.jspecify.annotations.Nullable;

/** AES-GCM. Decryption returns nothing until the tag has been checked. */
final class AeadCipher extends CipherSpi {
  private static final int BLOCK = 16;
  private static final int MIN_TAG_BITS = 96;
  private static final int MAX_TAG_BITS = 128;
  private static final int NONCE_LENGTH = 12;
  private static final byte[] NOTHING = {};

  private final Aeads aeads;
  private final KeyIntake intake;

  private @Nullable PsaKey key;
  private @Nullable GCMParameterSpec parameters;
  private boolean encrypting;
  private @Nullable AeadOperation operation;
  private boolean inputStarted;

  /** The input that has been taken and has not yet come out. */
  private int held;

  private @Nullable PsaKey lastEncryptionKey;
  private byte[] lastEncryptionNonce = NOTHING;

  AeadCipher(Backend backend) {
    this.aeads = backend.crypto.aead();
    this.intake = new KeyIntake(backend, KeyType.AES);
  }

  @Override
  protected void engineSetMode(String mode) throws NoSuchAlgorithmException {
    if (!mode.equalsIgnoreCase("GCM")) {
      throw new NoSuchAlgorithmException("The mode must be GCM.");
    }
  }

  @Override
  protected void engineSetPadding(String padding) throws NoSuchPaddingException {
    if (!padding.equalsIgnoreCase("NoPadding")) {
      throw new NoSuchPaddingException("The padding must be NoPadding.");
    }
  }

  @Override
  protected int engineGetBlockSize() {
    return BLOCK;
  }

  @Override
  protected int engineGetKeySize(Key given) throws InvalidKeyException {
    return intake.resolve(given).attributes().bits();
  }

  @Override
  protected int engineGetOutputSize(int inputLength) {
    int tag = parameters == null ? BLOCK : parameters.getTLen() / 8;
    return Math.max(0, Math.addExact(Math.addExact(held, inputLength), encrypting ? tag : -tag));
  }

  @Override
  protected byte @Nullable [] engineGetIV() {
    return parameters == null ? null : parameters.getIV();
  }

  @Override
  protected AlgorithmParameters engineGetParameters() {
    try {
      AlgorithmParameters encoded = AlgorithmParameters.getInstance("GCM");
      encoded.init(parameters != null ? parameters : fresh(Primitives.random()));
      return encoded;
    } catch (GeneralSecurityException e) {
      throw new ProviderException("Cannot encode the GCM parameters.", e);
    }
  }

  private static GCMParameterSpec fresh(SecureRandom random) {
    byte[] nonce = new byte[NONCE_LENGTH];
    random.nextBytes(nonce);
    return new GCMParameterSpec(MAX_TAG_BITS, nonce);
  }

  @Override
  protected void engineInit(int mode, Key given, @Nullable SecureRandom random)
      throws InvalidKeyException {
    try {
      engineInit(mode, given, (AlgorithmParameterSpec) null, random);
    } catch (InvalidAlgorithmParameterException e) {
      throw new InvalidKeyException(e.getMessage(), e);
    }
  }

  @Override
  protected void engineInit(
      int mode, Key given, @Nullable AlgorithmParameters encoded, @Nullable SecureRandom random)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    try {
      engineInit(
          mode,
          given,
          encoded == null ? null : encoded.getParameterSpec(GCMParameterSpec.class),
          random);
    } catch (InvalidParameterSpecException e) {
      throw new InvalidAlgorithmParameterException("These are not GCM parameters.", e);
    }
  }

  @Override
  protected void engineInit(
      int mode, Key given, @Nullable AlgorithmParameterSpec spec, @Nullable SecureRandom random)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    key = null;
    reset();
    encrypting = mode == Cipher.ENCRYPT_MODE || mode == Cipher.WRAP_MODE;
    if (spec == null && encrypting) {
      spec = fresh(random != null ? random : Primitives.random());
    }
    if (!(spec instanceof GCMParameterSpec gcm)) {
      throw Failures.wrongSpec(spec, "a GCMParameterSpec");
    }
    byte[] nonce = gcm.getIV();
    int tagBits = gcm.getTLen();
    if (tagBits < MIN_TAG_BITS || tagBits > MAX_TAG_BITS || tagBits % 8 != 0 || nonce.length == 0) {
      throw new InvalidAlgorithmParameterException(
          "GCM needs a nonce, and a tag of 96, 104, 112, 120 or 128 bits.");
    }
    PsaKey resolved = intake.resolve(given);
    if (!(given instanceof KeyHandle) && !"AES".equalsIgnoreCase(given.getAlgorithm())) {
      throw new InvalidKeyException("The key's algorithm must be AES.");
    }
    if (encrypting
        && resolved.equals(lastEncryptionKey)
        && Arrays.equals(nonce, lastEncryptionNonce)) {
      throw new InvalidAlgorithmParameterException(
          "This nonce was just used with this key. Use a new one.");
    }
    parameters = gcm;
    try {
      operation = start(resolved, gcm);
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
    key = resolved;
    if (encrypting) {
      lastEncryptionKey = resolved;
      lastEncryptionNonce = nonce;
    }
  }

  private AeadOperation start(PsaKey resolved, GCMParameterSpec gcm) throws PsaException {
    Algorithm algorithm = Algorithm.GCM.withTagLength(gcm.getTLen() / 8);
    AeadOperation started =
        encrypting
            ? aeads.encryptSetup(resolved, algorithm)
            : aeads.decryptSetup(resolved, algorithm);
    started.setNonce(gcm.getIV());
    return started;
  }

  private AeadOperation operation() throws PsaException {
    if (operation == null) {
      if (key == null || parameters == null || encrypting) {
        throw new IllegalStateException("GCM needs init with a new nonce before each encryption.");
      }
      operation = start(key, parameters);
    }
    return operation;
  }

  private void reset() {
    operation = null;
    inputStarted = false;
    held = 0;
  }

  @Override
  protected void engineUpdateAAD(byte[] input, int offset, int length) {
    if (inputStarted) {
      throw new IllegalStateException("Associated data must come before the input.");
    }
    try {
      operation().updateAssociatedData(input, offset, length);
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    }
  }

  @Override
  protected void engineUpdateAAD(ByteBuffer input) {
    byte[] bytes = Encoding.take(input, input.remaining());
    engineUpdateAAD(bytes, 0, bytes.length);
  }

  @Override
  protected byte[] engineUpdate(byte[] input, int offset, int length) {
    try {
      byte[] output = operation().update(input, offset, length);
      inputStarted = true;
      held = Math.addExact(held, length - output.length);
      return output;
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    }
  }

  @Override
  protected int engineUpdate(byte[] input, int offset, int length, byte[] output, int outputOffset)
      throws ShortBufferException {
    requireRoom(encrypting ? held + length : 0, output, outputOffset);
    return deliver(engineUpdate(input, offset, length), output, outputOffset);
  }

  @Override
  protected byte[] engineDoFinal(byte @Nullable [] input, int offset, int length)
      throws AEADBadTagException {
    try {
      return input == null
          ? operation().finish(NOTHING, 0, 0)
          : operation().finish(input, offset, length);
    } catch (PsaException e) {
      if (e.status() == Status.INVALID_SIGNATURE) {
        throw Failures.caused(new AEADBadTagException(e.getMessage()), e);
      }
      throw Failures.unchecked(e);
    } finally {
      reset();
    }
  }

  @Override
  protected int engineDoFinal(
      byte @Nullable [] input, int offset, int length, byte[] output, int outputOffset)
      throws ShortBufferException, AEADBadTagException {
    requireRoom(engineGetOutputSize(length), output, outputOffset);
    return deliver(engineDoFinal(input, offset, length), output, outputOffset);
  }

  private static void requireRoom(int needed, byte[] output, int offset)
      throws ShortBufferException {
    if (output.length - offset < needed) {
      throw new ShortBufferException("The output needs " + needed + " bytes of room.");
    }
  }

  private static int deliver(byte[] result, byte[] output, int offset) {
    System.arraycopy(result, 0, output, offset, result.length);
    return result.length;
  }

  @Override
  protected byte[] engineWrap(Key wrapped) throws InvalidKeyException {
    byte[] encoded = KeyWrapping.encodingOf(wrapped);
    try {
      return engineDoFinal(encoded, 0, encoded.length);
    } catch (AEADBadTagException e) {
      throw new IllegalStateException("The cipher is not in WRAP_MODE.", e);
    }
  }

  @Override
  protected Key engineUnwrap(byte[] wrapped, String algorithm, int keyType)
      throws InvalidKeyException, NoSuchAlgorithmException {
    try {
      return KeyWrapping.keyOf(engineDoFinal(wrapped, 0, wrapped.length), algorithm, keyType);
    } catch (AEADBadTagException e) {
      throw new InvalidKeyException("The wrapped key does not decrypt.", e.getCause());
    }
  }
}
