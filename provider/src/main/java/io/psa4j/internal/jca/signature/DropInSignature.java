package io.psa4j.internal.jca.signature;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.jca.common.HeldInput;
import io.psa4j.internal.jca.common.Others;
import java.nio.ByteBuffer;
import java.security.AlgorithmParameters;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.PrivateKey;
import java.security.ProviderException;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.SignatureException;
import java.security.SignatureSpi;
import java.security.spec.AlgorithmParameterSpec;
import org.jspecify.annotations.Nullable;

/**
 * The signature of a program that names no provider. With the JDK's keys a message is held, and a
 * faster driver signs it or finds it genuine. For anything else, such as a signature that fails,
 * the others are brought to the same point and take over.
 */
final class DropInSignature extends SignatureSpi {
  /** Beyond this the hash outweighs what a driver saves. */
  private static final int MAX_HELD = 256 << 10;

  private final Others<Signature> others;
  private PsaSignature own;
  private boolean isOwn;
  private @Nullable Key key;
  private boolean signing;
  private @Nullable AlgorithmParameterSpec parameters;
  private boolean othersHaveParameters = true;

  /** The message so far, while the others have not been told of the key. */
  private @Nullable HeldInput shortcut;

  DropInSignature(PsaSignature own, Others.Request request) {
    this.own = own;
    this.others = new Others<>(request, Signature::getInstance, Signature::getProvider);
    this.isOwn = others.startsWithOwnKey();
  }

  @Override
  protected void engineInitVerify(PublicKey given) throws InvalidKeyException {
    init(given, /* sign= */ false, null);
  }

  @Override
  protected void engineInitSign(PrivateKey given) throws InvalidKeyException {
    init(given, /* sign= */ true, null);
  }

  @Override
  protected void engineInitSign(PrivateKey given, @Nullable SecureRandom random)
      throws InvalidKeyException {
    init(given, /* sign= */ true, random);
  }

  private void init(Key given, boolean sign, @Nullable SecureRandom random)
      throws InvalidKeyException {
    boolean isForPsa = Others.isForPsa(given) || Others.isForPsa(parameters);
    if (!isForPsa && Others.isJdks(given) && Others.isUnrepeatable(random)) {
      PsaSignature fresh = own.withoutKey();
      if (fresh.startsAsTheJdkWould(given, sign, parameters)) {
        own = fresh;
        isOwn = false;
        shortcut = new HeldInput();
        key = given;
        signing = sign;
        return;
      }
    }
    if (isForPsa) {
      shortcut = null;
    } else {
      // A refusal may leave the earlier key in place.
      Signature unused = other();
    }
    if (isForPsa || !others.take(other -> start(other, given, sign, random))) {
      startOwn(given, sign, random);
    } else {
      isOwn = false;
    }
    key = given;
    signing = sign;
  }

  private void startOwn(Key given, boolean sign, @Nullable SecureRandom random)
      throws InvalidKeyException {
    if (!isOwn) {
      own = own.withoutKey();
      isOwn = true;
      try {
        if (parameters != null) {
          own.engineSetParameter(parameters);
        }
      } catch (InvalidAlgorithmParameterException e) {
        throw new InvalidKeyException(e.getMessage(), e);
      }
    }
    own.init(given, sign, random);
  }

  private void start(Signature other, Key given, boolean sign, @Nullable SecureRandom random)
      throws InvalidKeyException {
    try {
      if (!othersHaveParameters) {
        other.setParameter(parameters);
        othersHaveParameters = true;
      }
    } catch (InvalidAlgorithmParameterException e) {
      throw new InvalidKeyException(e.getMessage(), e);
    }
    if (!sign) {
      other.initVerify((PublicKey) given);
    } else if (random == null) {
      other.initSign((PrivateKey) given);
    } else {
      other.initSign((PrivateKey) given, random);
    }
  }

  /** Returns the others' engine, up to date, or null if {@link #own} serves. */
  private @Nullable Signature other() {
    HeldInput held = shortcut;
    shortcut = null;
    try {
      if (held != null) {
        byte[] message = held.take();
        isOwn = !others.take(other -> start(other, requireNonNull(key), signing, null));
        if (message.length > 0) {
          engineUpdate(message, 0, message.length);
        }
      }
    } catch (InvalidKeyException | SignatureException e) {
      throw new ProviderException("The next provider refuses a key of the JDK's.", e);
    }
    return isOwn ? null : others.engine();
  }

  @Override
  protected void engineUpdate(byte input) throws SignatureException {
    engineUpdate(new byte[] {input}, 0, 1);
  }

  @Override
  protected void engineUpdate(byte[] input, int offset, int length) throws SignatureException {
    // The JDK's EdDSA tells an empty piece from none.
    if (shortcut != null && length <= MAX_HELD - shortcut.size() && length + shortcut.size() > 0) {
      shortcut.add(input, offset, length);
      return;
    }
    Signature other = other();
    if (other == null) {
      own.engineUpdate(input, offset, length);
    } else {
      other.update(input, offset, length);
    }
  }

  @Override
  protected void engineUpdate(ByteBuffer input) {
    Signature other = shortcut == null ? other() : null;
    try {
      if (other == null) {
        super.engineUpdate(input);
      } else {
        other.update(input);
      }
    } catch (SignatureException e) {
      throw new ProviderException(e.getMessage(), e);
    }
  }

  private interface Ending<R> {
    @Nullable R run() throws SignatureException;
  }

  /** Returns the driver's answer for the held message, or null if the others must give one. */
  private <R> @Nullable R byShortcut(Ending<R> ending) {
    HeldInput held = shortcut;
    if (held == null || held.size() == 0) {
      return null;
    }
    byte[] message = held.take();
    R result;
    try {
      own.engineUpdate(message, 0, message.length);
      result = ending.run();
    } catch (SignatureException | RuntimeException e) {
      result = null;
    }
    if (result == null) {
      held.add(message, 0, message.length);
    }
    return result;
  }

  @Override
  protected byte[] engineSign() throws SignatureException {
    byte[] signature = byShortcut(own::engineSign);
    if (signature != null) {
      return signature;
    }
    Signature other = other();
    return other == null ? own.engineSign() : other.sign();
  }

  @Override
  protected boolean engineVerify(byte[] signature) throws SignatureException {
    if (byShortcut(() -> own.engineVerify(signature) ? Boolean.TRUE : null) != null) {
      return true;
    }
    Signature other = other();
    return other == null ? own.engineVerify(signature) : other.verify(signature);
  }

  @Override
  protected void engineSetParameter(AlgorithmParameterSpec spec)
      throws InvalidAlgorithmParameterException {
    Signature other = other();
    if (other != null && !Others.isForPsa(spec)) {
      other.setParameter(spec);
    } else if (other != null) {
      PsaSignature fresh = own.withoutKey();
      fresh.engineSetParameter(spec);
      try {
        if (key != null) {
          fresh.init(key, signing, null);
        }
      } catch (InvalidKeyException e) {
        throw new InvalidAlgorithmParameterException(e.getMessage(), e);
      }
      own = fresh;
      isOwn = true;
    } else {
      own.engineSetParameter(spec);
      isOwn = true;
    }
    parameters = spec;
    othersHaveParameters = !isOwn;
  }

  @Override
  protected @Nullable AlgorithmParameters engineGetParameters() {
    // keytool and X.509 ask between init and sign, and the answer does not depend on the key.
    Signature other = shortcut != null && parameters == null ? null : other();
    return other == null ? own.engineGetParameters() : other.getParameters();
  }

  @Override
  @SuppressWarnings("deprecation")
  protected void engineSetParameter(String name, Object value) {
    Signature other = other();
    if (other == null) {
      own.engineSetParameter(name, value);
    } else {
      other.setParameter(name, value);
    }
  }

  @Override
  @SuppressWarnings("deprecation")
  protected Object engineGetParameter(String name) {
    Signature other = other();
    return other == null ? own.engineGetParameter(name) : other.getParameter(name);
  }
}
