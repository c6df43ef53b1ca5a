package io.psa4j.internal.jca.cipher;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.KeyIntake;
import io.psa4j.internal.jca.common.KeyWrapping;
import io.psa4j.internal.jca.common.Others;
import io.psa4j.internal.jca.common.Output;
import io.psa4j.internal.jca.common.PsaEngine;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.PsaKey;
import java.nio.ByteBuffer;
import java.security.AlgorithmParameters;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.security.interfaces.RSAKey;
import java.security.spec.AlgorithmParameterSpec;
import java.util.Arrays;
import java.util.Objects;
import javax.crypto.AEADBadTagException;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.CipherSpi;
import javax.crypto.IllegalBlockSizeException;
import javax.crypto.NoSuchPaddingException;
import javax.crypto.ShortBufferException;
import org.jspecify.annotations.Nullable;

/**
 * Every cipher: the JCA's calls, buffers and exceptions around a {@link CipherSession}.
 *
 * <p>Input and output may overlap, and room is checked before any input is taken, so a call with a
 * short buffer can be repeated.
 */
public final class PsaCipher extends CipherSpi implements PsaEngine {
  private static final String TLS_RSA_SPEC =
      "sun.security.internal.spec.TlsRsaPremasterSecretParameterSpec";

  private final Backend backend;
  private final Transformation cipher;
  private final KeyIntake intake;

  private @Nullable CipherSession session;

  /** The next provider's cipher, while it serves a plain key in place of a session. */
  private @Nullable Cipher other;

  private @Nullable KeyAttributes unwrappedPolicy;
  private CipherSession.@Nullable Setup lastEncryption;

  public PsaCipher(Backend backend, Transformation cipher) {
    this.backend = backend;
    this.cipher = cipher;
    this.intake = new KeyIntake(backend, cipher.keyType());
  }

  /** The JCA tries a bare name such as AES for every mode, and goes on if it is refused. */
  @Override
  protected void engineSetMode(String mode) throws NoSuchAlgorithmException {
    throw new NoSuchAlgorithmException(
        "psa4j has no " + cipher.name() + " with the mode " + mode + " and this padding.");
  }

  @Override
  protected void engineSetPadding(String padding) throws NoSuchPaddingException {
    throw new NoSuchPaddingException("psa4j has no " + cipher.name() + " with " + padding + ".");
  }

  @Override
  protected int engineGetBlockSize() {
    return cipher.blockSize();
  }

  @Override
  protected int engineGetKeySize(Key given) throws InvalidKeyException {
    return given instanceof RSAKey rsa
        ? rsa.getModulus().bitLength()
        : intake.resolve(given).attributes().bits();
  }

  @Override
  protected int engineGetOutputSize(int length) {
    return other != null ? other.getOutputSize(length) : session().finalSize(length);
  }

  @Override
  protected byte @Nullable [] engineGetIV() {
    if (other != null) {
      return other.getIV();
    }
    return session == null ? null : CipherParameters.iv(session.setup.spec());
  }

  @Override
  protected @Nullable AlgorithmParameters engineGetParameters() {
    if (other != null) {
      return other.getParameters();
    }
    return CipherParameters.encode(
        cipher,
        session != null ? session.setup.spec() : CipherParameters.fresh(cipher, Secrets.random()));
  }

  @Override
  protected void engineInit(int mode, Key given, @Nullable SecureRandom random)
      throws InvalidKeyException {
    try {
      engineInit(mode, given, (AlgorithmParameterSpec) null, random);
    } catch (InvalidAlgorithmParameterException e) {
      throw new InvalidKeyException(e.getMessage(), Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  @Override
  protected void engineInit(
      int mode, Key given, @Nullable AlgorithmParameters encoded, @Nullable SecureRandom random)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    engineInit(mode, given, encoded == null ? null : CipherParameters.decode(encoded), random);
  }

  @Override
  protected void engineInit(
      int mode, Key given, @Nullable AlgorithmParameterSpec stated, @Nullable SecureRandom random)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    session = null;
    other = null;
    Output output = Output.of(stated);
    if (output.policy() != null && mode != Cipher.UNWRAP_MODE) {
      throw Failures.invalidParameters("A PsaOutputSpec goes with UNWRAP_MODE only.");
    }
    unwrappedPolicy = output.policy();
    AlgorithmParameterSpec spec = output.parameters();
    if (spec != null && spec.getClass().getName().equals(TLS_RSA_SPEC)) {
      // On this exception a plain key goes to SunJCE, and JSSE tries DECRYPT_MODE for an opaque
      // one.
      throw new InvalidKeyException("A TLS premaster secret is not unwrapped here. Decrypt it.");
    }
    SecureRandom source = random != null ? random : Secrets.random();
    CipherSession started;
    try {
      started = start(mode, given, spec, source);
    } catch (InvalidKeyException | InvalidAlgorithmParameterException refusal) {
      other =
          backend.elsewhere(
              given,
              provider -> {
                Cipher next = Cipher.getInstance(cipher.name(), provider);
                next.init(mode, given, spec, source);
                return next;
              });
      if (other == null) {
        throw refusal;
      }
      return;
    }
    if (started.encrypting && cipher.needsNewNonce()) {
      checkNewNonce(started.setup);
    }
    session = started;
  }

  /** Like init, but it returns false where that would refuse, or hand the key on. */
  boolean startsItself(int mode, Key given, AlgorithmParameterSpec spec) {
    other = null;
    unwrappedPolicy = null;
    try {
      session = start(mode, given, spec, Secrets.random());
      return true;
    } catch (InvalidKeyException | InvalidAlgorithmParameterException e) {
      session = null;
      return false;
    }
  }

  String name() {
    return cipher.name();
  }

  private CipherSession start(
      int mode, Key given, @Nullable AlgorithmParameterSpec spec, SecureRandom random)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    boolean encrypting = mode == Cipher.ENCRYPT_MODE || mode == Cipher.WRAP_MODE;
    PsaKey key = intake.resolveExactly(given);
    if (cipher.bits() != 0 && key.attributes().bits() != cipher.bits()) {
      throw Failures.invalidKey(cipher.name() + " needs a key of " + cipher.bits() + " bits.");
    }
    AlgorithmParameterSpec chosen =
        spec == null && (encrypting || cipher.ivLength() == 0)
            ? CipherParameters.fresh(cipher, random)
            : spec;
    try {
      return CipherSession.start(
          new CipherSession.Setup(
              backend, cipher, encrypting, given, key, chosen, CipherParameters.iv(chosen)));
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
  }

  private void checkNewNonce(CipherSession.Setup next)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    CipherSession.Setup last = lastEncryption;
    if (last != null
        && Arrays.equals(last.iv(), next.iv())
        && (last.key().equals(next.key()) || last.given().equals(next.given()))) {
      // The JDK's ChaCha20 blames the key, and its GCM the parameters.
      String message = "This nonce was just used with this key. Use a new one.";
      if (cipher.isChaCha()) {
        throw Failures.invalidKey(message);
      }
      throw Failures.invalidParameters(message);
    }
    lastEncryption = next;
  }

  private CipherSession session() {
    if (session == null) {
      throw new IllegalStateException("The Cipher has no key. Call init.");
    }
    return session;
  }

  @Override
  protected void engineUpdateAAD(byte[] input, int offset, int length) {
    if (other != null) {
      other.updateAAD(input, offset, length);
      return;
    }
    try {
      session().authenticate(input, offset, length);
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    }
  }

  @Override
  protected void engineUpdateAAD(ByteBuffer input) {
    ByteBuffer bytes = onHeap(input);
    engineUpdateAAD(bytes.array(), bytes.arrayOffset(), bytes.remaining());
    input.position(input.limit());
  }

  @Override
  protected byte[] engineUpdate(byte[] input, int offset, int length) {
    if (other != null) {
      return Objects.requireNonNullElse(other.update(input, offset, length), CipherSession.NOTHING);
    }
    try {
      return length == 0 ? CipherSession.NOTHING : session().update(input, offset, length);
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    }
  }

  @Override
  protected int engineUpdate(byte[] input, int offset, int length, byte[] output, int outputOffset)
      throws ShortBufferException {
    if (other != null) {
      return other.update(input, offset, length, output, outputOffset);
    }
    requireRoom(session().updateSize(length), output.length - outputOffset);
    return deliver(engineUpdate(input, offset, length), output, outputOffset);
  }

  @Override
  protected int engineUpdate(ByteBuffer input, ByteBuffer output) throws ShortBufferException {
    if (other != null) {
      return other.update(input, output);
    }
    requireRoom(session().updateSize(input.remaining()), output.remaining());
    ByteBuffer bytes = onHeap(input);
    return deliver(
        engineUpdate(bytes.array(), bytes.arrayOffset(), bytes.remaining()), input, output);
  }

  @Override
  protected byte[] engineDoFinal(byte @Nullable [] input, int offset, int length)
      throws IllegalBlockSizeException, BadPaddingException {
    byte[] bytes = Objects.requireNonNullElse(input, CipherSession.NOTHING);
    if (other != null) {
      return other.doFinal(bytes, offset, length);
    }
    try {
      return session().finish(bytes, offset, length);
    } catch (PsaException e) {
      throw refuse(e);
    }
  }

  /**
   * Throws what the JCA throws for a message that cannot be finished, or returns what is unchecked.
   */
  private RuntimeException refuse(PsaException e)
      throws IllegalBlockSizeException, BadPaddingException {
    if (e.status() == Status.INVALID_SIGNATURE && cipher.isAead()) {
      throw Failures.caused(new AEADBadTagException(e.getMessage()), e);
    }
    return switch (e.status()) {
      case INVALID_PADDING -> throw Failures.caused(new BadPaddingException(e.getMessage()), e);
      // The JDK's key wrap reports a wrong check value so.
      case INVALID_ARGUMENT, INVALID_SIGNATURE, NOT_SUPPORTED ->
          throw Failures.caused(new IllegalBlockSizeException(e.getMessage()), e);
      default -> Failures.unchecked(e);
    };
  }

  @Override
  protected int engineDoFinal(
      byte @Nullable [] input, int offset, int length, byte[] output, int outputOffset)
      throws ShortBufferException, IllegalBlockSizeException, BadPaddingException {
    byte[] bytes = Objects.requireNonNullElse(input, CipherSession.NOTHING);
    if (other != null) {
      return other.doFinal(bytes, offset, length, output, outputOffset);
    }
    requireFinalRoom(output.length - outputOffset, bytes, offset, length);
    try {
      return session().finish(bytes, offset, length, output, outputOffset);
    } catch (PsaException e) {
      throw refuse(e);
    }
  }

  @Override
  protected int engineDoFinal(ByteBuffer input, ByteBuffer output)
      throws ShortBufferException, IllegalBlockSizeException, BadPaddingException {
    if (other != null) {
      return other.doFinal(input, output);
    }
    ByteBuffer bytes = onHeap(input);
    requireFinalRoom(output.remaining(), bytes.array(), bytes.arrayOffset(), bytes.remaining());
    if (!output.hasArray()) {
      return deliver(
          engineDoFinal(bytes.array(), bytes.arrayOffset(), bytes.remaining()), input, output);
    }
    int count =
        engineDoFinal(
            bytes.array(),
            bytes.arrayOffset(),
            bytes.remaining(),
            output.array(),
            output.arrayOffset() + output.position());
    input.position(input.limit());
    output.position(output.position() + count);
    return count;
  }

  private void requireFinalRoom(int room, byte[] input, int offset, int length)
      throws ShortBufferException {
    if (room < session().finalSize(length)) {
      requireRoom(session().exactFinalSize(input, offset, length), room);
    }
  }

  /** Returns the remaining bytes from the start of a heap buffer, and does not consume them. */
  private static ByteBuffer onHeap(ByteBuffer input) {
    return input.hasArray()
        ? input.slice()
        : ByteBuffer.allocate(input.remaining()).put(input.duplicate()).flip();
  }

  private static void requireRoom(int needed, int room) throws ShortBufferException {
    if (room < needed) {
      String message = "The output needs " + needed + " bytes of room, and has " + room + ".";
      throw Failures.caused(
          new ShortBufferException(message), new PsaException(Status.BUFFER_TOO_SMALL, message));
    }
  }

  private static int deliver(byte[] result, byte[] output, int offset) {
    System.arraycopy(result, 0, output, offset, result.length);
    return result.length;
  }

  private static int deliver(byte[] result, ByteBuffer input, ByteBuffer output) {
    input.position(input.limit());
    output.put(result);
    return result.length;
  }

  @Override
  protected byte[] engineWrap(Key wrapped) throws InvalidKeyException, IllegalBlockSizeException {
    byte[] encoded = KeyWrapping.encodingOf(wrapped);
    if (other != null) {
      return other.wrap(wrapped);
    }
    try {
      return engineDoFinal(encoded, 0, encoded.length);
    } catch (BadPaddingException e) {
      throw new IllegalStateException("The cipher is not in WRAP_MODE.", e);
    } catch (IllegalBlockSizeException e) {
      if (cipher.keyType().isAsymmetric()) {
        throw new InvalidKeyException(e.getMessage(), e.getCause());
      }
      throw e;
    }
  }

  @Override
  protected Key engineUnwrap(byte[] wrapped, String algorithm, int keyType)
      throws InvalidKeyException, NoSuchAlgorithmException {
    Key plain;
    try {
      plain =
          other != null
              ? other.unwrap(wrapped, algorithm, keyType)
              : KeyWrapping.keyOf(
                  backend, engineDoFinal(wrapped, 0, wrapped.length), algorithm, keyType);
    } catch (BadPaddingException | IllegalBlockSizeException e) {
      throw new InvalidKeyException(
          "The wrapped key does not decrypt with this key.", e.getCause());
    }
    try {
      return backend.underPolicy(plain, unwrappedPolicy);
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
  }

  @Override
  public Object besideOthers(Others.Request request) {
    return new DropInCipher(this, request);
  }
}
