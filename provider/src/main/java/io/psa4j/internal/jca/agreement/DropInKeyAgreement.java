package io.psa4j.internal.jca.agreement;

import io.psa4j.internal.jca.common.Others;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.NoSuchAlgorithmException;
import java.security.ProviderException;
import java.security.SecureRandom;
import java.security.spec.AlgorithmParameterSpec;
import javax.crypto.KeyAgreement;
import javax.crypto.KeyAgreementSpi;
import javax.crypto.SecretKey;
import javax.crypto.ShortBufferException;
import org.jspecify.annotations.Nullable;

/**
 * The agreement of a program that names no provider. With the JDK's keys, the usual three calls are
 * answered by a faster driver. At any other call, the others are brought to the same point and take
 * over.
 */
final class DropInKeyAgreement extends KeyAgreementSpi {
  private final PsaKeyAgreement own;
  private final Others<KeyAgreement> others;
  private boolean isOwn;

  /** The keys of which only {@link #own} has been told. */
  private @Nullable Key shortcut;

  private @Nullable Key peer;

  DropInKeyAgreement(PsaKeyAgreement own, Others.Request request) {
    this.own = own;
    this.others = new Others<>(request, KeyAgreement::getInstance, KeyAgreement::getProvider);
  }

  @Override
  protected void engineInit(Key key, SecureRandom random) throws InvalidKeyException {
    if (Others.isJdks(key) && own.startsAsTheJdkWould(key)) {
      shortcut = key;
      peer = null;
      isOwn = false;
    } else if (!othersTake(key, null, other -> other.init(key, random))) {
      own.engineInit(key, random);
    }
  }

  @Override
  protected void engineInit(Key key, AlgorithmParameterSpec spec, SecureRandom random)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    if (!this.<InvalidKeyException, InvalidAlgorithmParameterException>othersTake(
        key, spec, other -> other.init(key, spec, random))) {
      own.engineInit(key, spec, random);
    }
  }

  private <E extends Exception, F extends Exception> boolean othersTake(
      Key key, @Nullable Object parameters, Others.Step<KeyAgreement, E, F> init) throws E, F {
    isOwn = Others.isForPsa(key) || Others.isForPsa(parameters);
    if (isOwn) {
      shortcut = null;
    }
    // A refusal may leave the earlier key in place, so they are told of that first.
    isOwn = other() == null || !others.take(init);
    return !isOwn;
  }

  /** Returns the others' engine, up to date, or null if {@link #own} serves. */
  private @Nullable KeyAgreement other() {
    Key key = shortcut;
    Key given = peer;
    shortcut = null;
    try {
      if (key != null) {
        isOwn =
            !others.take(
                other -> {
                  other.init(key);
                  if (given != null) {
                    other.doPhase(given, true);
                  }
                });
      }
    } catch (InvalidKeyException e) {
      throw new ProviderException("The next provider refuses a key of the JDK's.", e);
    }
    return isOwn ? null : others.engine();
  }

  @Override
  protected @Nullable Key engineDoPhase(Key key, boolean lastPhase) throws InvalidKeyException {
    if (shortcut != null && peer == null && lastPhase && Others.isJdks(key)) {
      try {
        own.engineDoPhase(key, true);
        peer = key;
        return null;
      } catch (InvalidKeyException e) {
        // The others say how it is refused, and when.
      }
    }
    KeyAgreement other = other();
    return other == null ? own.engineDoPhase(key, lastPhase) : other.doPhase(key, lastPhase);
  }

  private boolean takesSecret() {
    boolean ready = shortcut != null && peer != null;
    if (ready) {
      peer = null;
    }
    return ready;
  }

  @Override
  protected byte[] engineGenerateSecret() {
    KeyAgreement other = takesSecret() ? null : other();
    return other == null ? own.engineGenerateSecret() : other.generateSecret();
  }

  @Override
  protected int engineGenerateSecret(byte[] buffer, int offset) throws ShortBufferException {
    KeyAgreement other = other();
    return other == null
        ? own.engineGenerateSecret(buffer, offset)
        : other.generateSecret(buffer, offset);
  }

  @Override
  protected SecretKey engineGenerateSecret(String algorithm)
      throws NoSuchAlgorithmException, InvalidKeyException {
    KeyAgreement other = PsaKeyAgreement.TLS.equals(algorithm) && takesSecret() ? null : other();
    return other == null ? own.engineGenerateSecret(algorithm) : other.generateSecret(algorithm);
  }
}
