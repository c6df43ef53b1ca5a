package io.psa4j.internal.jca.signature;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.JdkKeys;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.KeyIntake;
import io.psa4j.internal.jca.common.Others;
import io.psa4j.internal.jca.common.PsaEngine;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.Policy;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.InvalidParameterException;
import java.security.Key;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.ProviderException;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.SignatureException;
import java.security.SignatureSpi;
import java.security.interfaces.RSAKey;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A signature: the JCA's calls, encodings and exceptions around a {@link SignatureSession}. */
public final class PsaSignature extends SignatureSpi implements PsaEngine {
  private final Backend backend;
  private final String name;
  private final SignatureForm form;
  private final KeyIntake intake;

  private @Nullable AlgorithmParameterSpec parameters;
  private @Nullable Key given;
  private KeyAttributes attributes = KeyAttributes.empty();
  private boolean signing;
  private boolean updated;

  /** Null before init, and for PSS until there are parameters too. */
  private @Nullable SignatureSession session;

  public PsaSignature(Backend backend, String name, SignatureForm form) {
    this.backend = backend;
    this.name = name;
    this.form = form;
    this.intake = new KeyIntake(backend, KeyType.RAW_DATA);
    this.parameters = form.impliedParameters();
  }

  @Override
  protected void engineInitSign(PrivateKey key) throws InvalidKeyException {
    init(key, /* sign= */ true);
  }

  @Override
  protected void engineInitVerify(PublicKey key) throws InvalidKeyException {
    init(key, /* sign= */ false);
  }

  PsaSignature withoutKey() {
    return new PsaSignature(backend, name, form);
  }

  void init(Key key, boolean sign, @Nullable SecureRandom random) throws InvalidKeyException {
    appRandom = random;
    init(key, sign);
  }

  /** Starts with one of the JDK's keys, if the JDK would, and if a driver may be faster at it. */
  boolean startsAsTheJdkWould(Key key, boolean sign, @Nullable AlgorithmParameterSpec spec) {
    boolean rsa = sign && key instanceof RSAPrivateCrtKey && key.getAlgorithm().equals("RSA");
    if (!form.isTheJdks()
        || (form.isPss() ? spec == null : spec != null)
        || (key instanceof RSAKey && !rsa)) {
      return false;
    }
    try {
      signing = sign;
      parameters = spec;
      session = form.mayTake(spec) ? startOwn(key, spec) : null;
      given = key;
    } catch (InvalidKeyException e) {
      return false;
    }
    return session != null && (rsa ? attributes.bits() >= 2048 : JdkKeys.isOnJdkCurve(attributes));
  }

  private void init(Key key, boolean sign) throws InvalidKeyException {
    given = null;
    session = null;
    updated = false;
    signing = sign;
    session = start(key, parameters);
    given = key;
  }

  private @Nullable SignatureSession start(Key key, @Nullable AlgorithmParameterSpec spec)
      throws InvalidKeyException {
    try {
      return startOwn(key, spec);
    } catch (InvalidKeyException refusal) {
      SignatureSession other = backend.elsewhere(key, provider -> startWith(provider, key, spec));
      if (other == null) {
        throw refusal;
      }
      return other;
    }
  }

  private @Nullable SignatureSession startOwn(Key key, @Nullable AlgorithmParameterSpec spec)
      throws InvalidKeyException {
    PsaKey resolved = intake.resolveLasting(key);
    attributes = resolved.attributes();
    try {
      form.kind().check(attributes, name);
      if (form.isPss() && spec == null) {
        KeyUsage usage = signing ? KeyUsage.SIGN_MESSAGE : KeyUsage.VERIFY_MESSAGE;
        KeySlot.of(resolved).checkAlive();
        Policy.checkScheme(attributes, usage, Scheme.RSA_PSS, Scheme.RSA_PSS_ANY_SALT);
        return null;
      }
      return startPermitted(resolved, form.choose(attributes, spec));
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
  }

  /** A name such as SHA256withECDSA does not say how to sign, so a key's policy may. */
  private SignatureSession startPermitted(PsaKey key, SignatureForm.Choice choice)
      throws PsaException {
    return choice.orDeterministic(
        each -> SignatureSession.start(backend.crypto(), key, each, signing));
  }

  private SignatureSession startWith(
      Provider provider, Key key, @Nullable AlgorithmParameterSpec spec)
      throws GeneralSecurityException {
    // The JDK has PSS under one name only.
    Signature signature = Signature.getInstance(form.isPss() ? JcaKeys.PSS : name, provider);
    if (spec != null) {
      signature.setParameter(spec);
    }
    if (signing) {
      signature.initSign((PrivateKey) key, appRandom);
    } else {
      signature.initVerify((PublicKey) key);
    }
    return new SignatureSession.Other(signature);
  }

  @Override
  protected void engineSetParameter(@Nullable AlgorithmParameterSpec stated)
      throws InvalidAlgorithmParameterException {
    AlgorithmParameterSpec spec = stated != null ? stated : form.impliedParameters();
    if (!form.mayTake(spec)) {
      if (form.isPss() && spec instanceof PSSParameterSpec) {
        throw new InvalidAlgorithmParameterException(
            "The parameters name another hash than " + name + " does. Use RSASSA-PSS for them.");
      }
      throw Failures.wrongSpec(
          spec, form.isPss() ? "a PSSParameterSpec" : "parameters for " + name);
    }
    if (updated) {
      throw new InvalidAlgorithmParameterException(
          "Parameters cannot change in the middle of a message.");
    }
    try {
      if (given != null) {
        session = start(given, spec);
      }
      parameters = spec;
    } catch (InvalidKeyException e) {
      throw new InvalidAlgorithmParameterException(
          e.getMessage(), Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  @Override
  protected @Nullable AlgorithmParameters engineGetParameters() {
    if (!(parameters instanceof PSSParameterSpec pss)) {
      return null;
    }
    try {
      AlgorithmParameters encoded = AlgorithmParameters.getInstance(JcaKeys.PSS);
      encoded.init(pss);
      return encoded;
    } catch (GeneralSecurityException e) {
      throw new ProviderException("Cannot encode the PSS parameters.", e);
    }
  }

  private SignatureSession session() throws SignatureException {
    if (session == null) {
      throw new SignatureException(
          given == null
              ? "The Signature has no key. Call initSign or initVerify."
              : name + " needs a PSSParameterSpec. Call setParameter.");
    }
    return session;
  }

  @Override
  protected void engineUpdate(byte input) throws SignatureException {
    engineUpdate(new byte[] {input}, 0, 1);
  }

  @Override
  protected void engineUpdate(byte[] input, int offset, int length) throws SignatureException {
    try {
      session().update(input, offset, length);
      updated = true;
    } catch (GeneralSecurityException e) {
      throw failure(e);
    }
  }

  @Override
  protected byte[] engineSign() throws SignatureException {
    updated = false;
    try {
      byte[] signature = session().sign();
      return session instanceof SignatureSession.Other ? signature : form.encode(signature);
    } catch (GeneralSecurityException e) {
      throw failure(e);
    }
  }

  @Override
  protected boolean engineVerify(byte[] signature) throws SignatureException {
    updated = false;
    byte[] decoded;
    try {
      decoded =
          session instanceof SignatureSession.Other
              ? signature
              : form.decode(signature, attributes);
    } catch (SignatureException malformed) {
      // The message must end here all the same.
      matches(new byte[0]);
      throw malformed;
    }
    return matches(decoded);
  }

  private boolean matches(byte[] signature) throws SignatureException {
    try {
      return session().verify(signature);
    } catch (GeneralSecurityException e) {
      if (e instanceof PsaException psa && psa.status() == Status.INVALID_SIGNATURE) {
        return false;
      }
      throw failure(e);
    }
  }

  private static SignatureException failure(GeneralSecurityException e) {
    return e instanceof SignatureException same ? same : new SignatureException(e.getMessage(), e);
  }

  @Override
  @SuppressWarnings("deprecation")
  protected void engineSetParameter(String parameter, Object value) {
    throw new InvalidParameterException("Use setParameter(AlgorithmParameterSpec).");
  }

  @Override
  @SuppressWarnings("deprecation")
  protected Object engineGetParameter(String parameter) {
    throw new InvalidParameterException("Use getParameters().");
  }

  @Override
  public Object besideOthers(Others.Request request) {
    return new DropInSignature(this, request);
  }
}
