package io.psa4j.internal.jca.cipher;

import io.psa4j.internal.jca.common.KeyWrapping;
import io.psa4j.internal.jca.common.Others;
import io.psa4j.internal.key.KeyHandle;
import io.psa4j.internal.support.Secrets;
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
import java.util.function.Predicate;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.CipherSpi;
import javax.crypto.IllegalBlockSizeException;
import javax.crypto.NoSuchPaddingException;
import javax.crypto.ShortBufferException;
import org.jspecify.annotations.Nullable;

/**
 * The cipher of a program that names no provider. Only psa4j's own keys and parameters are served
 * here, and what keeps to an {@link AeadShortcut}.
 */
final class DropInCipher extends CipherSpi {
  private final PsaCipher own;
  private final Others<Cipher> others;
  private boolean isOwn;

  /** Null once the others have been told of a plain key. */
  private @Nullable AeadShortcut shortcut;

  DropInCipher(PsaCipher own, Others.Request request) {
    this.own = own;
    this.others = new Others<>(request, Cipher::getInstance, Cipher::getProvider);
    this.shortcut = AeadShortcut.of(own.name());
  }

  /** Returns the others' engine, up to date, or null if {@link #own} serves. */
  private @Nullable Cipher other() {
    if (isOwn) {
      return null;
    }
    AeadShortcut taken = shortcut;
    shortcut = null;
    try {
      isOwn = taken != null && !others.take(taken::replay);
    } catch (GeneralSecurityException e) {
      throw new ProviderException("The next provider refuses what the JDK's takes.", e);
    }
    return isOwn ? null : others.engine();
  }

  /** Like {@link #other()}, but a call that keeps to the shortcut stays here. */
  private @Nullable Cipher otherUnless(Predicate<AeadShortcut> keepsToIt) {
    return isOwn || (shortcut != null && keepsToIt.test(shortcut)) ? null : other();
  }

  private <E extends Exception, F extends Exception> boolean othersTake(
      Key key, @Nullable Object parameters, Others.Step<Cipher, E, F> init) throws E, F {
    isOwn = Others.isForPsa(key) || Others.isForPsa(parameters);
    isOwn = other() == null || !others.take(init);
    return !isOwn;
  }

  @Override
  protected void engineInit(int mode, Key key, SecureRandom random) throws InvalidKeyException {
    if (!othersTake(key, null, other -> other.init(mode, key, random))) {
      own.engineInit(mode, key, random);
    }
  }

  @Override
  protected void engineInit(int mode, Key key, AlgorithmParameters parameters, SecureRandom random)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    if (!this.<InvalidKeyException, InvalidAlgorithmParameterException>othersTake(
        key, null, other -> other.init(mode, key, parameters, random))) {
      own.engineInit(mode, key, parameters, random);
    }
  }

  @Override
  protected void engineInit(int mode, Key key, AlgorithmParameterSpec spec, SecureRandom random)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    if (shortcut != null && shortcut.starts(own, mode, key, spec)) {
      isOwn = false;
    } else if (!this.<InvalidKeyException, InvalidAlgorithmParameterException>othersTake(
        key, spec, other -> other.init(mode, key, spec, random))) {
      own.engineInit(mode, key, spec, random);
    }
  }

  @Override
  protected void engineSetMode(String mode) throws NoSuchAlgorithmException {
    own.engineSetMode(mode);
  }

  @Override
  protected void engineSetPadding(String padding) throws NoSuchPaddingException {
    own.engineSetPadding(padding);
  }

  @Override
  protected int engineGetKeySize(Key key) throws InvalidKeyException {
    return own.engineGetKeySize(key);
  }

  @Override
  protected int engineGetBlockSize() {
    Cipher other = other();
    return other == null ? own.engineGetBlockSize() : other.getBlockSize();
  }

  @Override
  protected int engineGetOutputSize(int length) {
    Cipher other = otherUnless(each -> each.takes(length));
    return other == null ? own.engineGetOutputSize(length) : other.getOutputSize(length);
  }

  @Override
  protected byte @Nullable [] engineGetIV() {
    Cipher other = otherUnless(AeadShortcut::isOpen);
    return other == null ? own.engineGetIV() : other.getIV();
  }

  @Override
  protected @Nullable AlgorithmParameters engineGetParameters() {
    Cipher other = other();
    return other == null ? own.engineGetParameters() : other.getParameters();
  }

  @Override
  protected void engineUpdateAAD(byte[] input, int offset, int length) {
    Cipher other = otherUnless(each -> each.authenticates(input, offset, length));
    if (other == null) {
      own.engineUpdateAAD(input, offset, length);
    } else {
      other.updateAAD(input, offset, length);
    }
  }

  @Override
  protected void engineUpdateAAD(ByteBuffer input) {
    Cipher other = other();
    if (other == null) {
      own.engineUpdateAAD(input);
    } else {
      other.updateAAD(input);
    }
  }

  @Override
  protected byte[] engineUpdate(byte[] input, int offset, int length) {
    Cipher other = other();
    return other == null
        ? own.engineUpdate(input, offset, length)
        : other.update(input, offset, length);
  }

  @Override
  protected int engineUpdate(byte[] input, int offset, int length, byte[] output, int at)
      throws ShortBufferException {
    Cipher other = other();
    return other == null
        ? own.engineUpdate(input, offset, length, output, at)
        : other.update(input, offset, length, output, at);
  }

  @Override
  protected int engineUpdate(ByteBuffer input, ByteBuffer output) throws ShortBufferException {
    Cipher other = other();
    return other == null ? own.engineUpdate(input, output) : other.update(input, output);
  }

  @Override
  protected byte[] engineDoFinal(byte @Nullable [] input, int offset, int length)
      throws IllegalBlockSizeException, BadPaddingException {
    Cipher other =
        otherUnless(
            each -> each.finishes(AeadShortcut.Ending.NEW_ARRAY, length, Integer.MAX_VALUE));
    if (other == null) {
      return noted(own.engineDoFinal(input, offset, length));
    }
    return input == null ? other.doFinal() : other.doFinal(input, offset, length);
  }

  @Override
  protected int engineDoFinal(
      byte @Nullable [] input, int offset, int length, byte[] output, int at)
      throws ShortBufferException, IllegalBlockSizeException, BadPaddingException {
    Cipher other =
        otherUnless(
            each ->
                output != null
                    && each.finishes(AeadShortcut.Ending.GIVEN_ARRAY, length, output.length - at));
    if (other == null) {
      return noted(own.engineDoFinal(input, offset, length, output, at));
    }
    return input == null
        ? other.doFinal(output, at)
        : other.doFinal(input, offset, length, output, at);
  }

  @Override
  protected int engineDoFinal(ByteBuffer input, ByteBuffer output)
      throws ShortBufferException, IllegalBlockSizeException, BadPaddingException {
    Cipher other = otherUnless(each -> each.finishes(input, output));
    return other == null ? noted(own.engineDoFinal(input, output)) : other.doFinal(input, output);
  }

  private <T> T noted(T result) {
    if (shortcut != null && !isOwn) {
      shortcut.succeeded();
    }
    return result;
  }

  @Override
  protected byte[] engineWrap(Key key) throws InvalidKeyException, IllegalBlockSizeException {
    if (key instanceof KeyHandle) {
      // This refuses in psa4j's words what may not leave.
      Secrets.wipe(KeyWrapping.encodingOf(key));
    }
    Cipher other = other();
    return other == null ? own.engineWrap(key) : other.wrap(key);
  }

  @Override
  protected Key engineUnwrap(byte[] wrapped, String algorithm, int type)
      throws InvalidKeyException, NoSuchAlgorithmException {
    Cipher other = other();
    return other == null
        ? own.engineUnwrap(wrapped, algorithm, type)
        : other.unwrap(wrapped, algorithm, type);
  }
}
