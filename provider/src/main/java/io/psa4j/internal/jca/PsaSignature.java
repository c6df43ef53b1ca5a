package io.psa4j.internal.jca;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.InputOperation;
import io.psa4j.crypto.SignOperation;
import io.psa4j.crypto.Signatures;
import io.psa4j.crypto.VerifyOperation;
import io.psa4j.internal.core.KeyHandle;
import io.psa4j.internal.core.KeySlot;
import io.psa4j.internal.core.Policy;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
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
import java.security.Security;
import java.security.Signature;
import java.security.SignatureException;
import java.security.SignatureSpi;
import java.security.interfaces.RSAKey;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.ECParameterSpec;
import java.security.spec.EdDSAParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A signature.
 *
 * <p>The JCA can settle on this provider before it has seen the key or the parameters, and does not
 * reconsider. A plain key that PSA then cannot serve, such as PSS with an unusual salt, is handed
 * to the next provider from here, so that putting psa4j first breaks no program.
 */
final class PsaSignature extends SignatureSpi {
  private final Backend backend;
  private final String name;
  private final SignatureForm form;
  private final KeyIntake intake;

  private @Nullable AlgorithmParameterSpec parameters;
  private @Nullable Key given;
  private boolean signing;
  private boolean updated;

  /** Null before init, and for PSS until there are parameters too. */
  private @Nullable Session session;

  PsaSignature(Backend backend, String name, SignatureForm form) {
    this.backend = backend;
    this.name = name;
    this.form = form;
    this.intake = new KeyIntake(backend, KeyType.RAW_DATA);
  }

  /** Signs or verifies one message after another. */
  private interface Session {
    void update(byte[] input, int offset, int length) throws SignatureException;

    byte[] sign() throws SignatureException;

    boolean verify(byte[] signature) throws SignatureException;
  }

  @Override
  protected void engineInitSign(PrivateKey key) throws InvalidKeyException {
    init(key, /* sign= */ true);
  }

  @Override
  protected void engineInitVerify(PublicKey key) throws InvalidKeyException {
    init(key, /* sign= */ false);
  }

  private void init(Key key, boolean sign) throws InvalidKeyException {
    given = null;
    session = null;
    updated = false;
    signing = sign;
    session = start(key, parameters);
    given = key;
  }

  private @Nullable Session start(Key key, @Nullable AlgorithmParameterSpec spec)
      throws InvalidKeyException {
    try {
      return startOwn(key, spec);
    } catch (InvalidKeyException refusal) {
      Session other = key instanceof KeyHandle ? null : startElsewhere(key, spec);
      if (other == null) {
        throw refusal;
      }
      return other;
    }
  }

  private @Nullable Session startOwn(Key key, @Nullable AlgorithmParameterSpec spec)
      throws InvalidKeyException {
    PsaKey resolved = intake.resolve(key);
    Algorithm algorithm = form.algorithm(spec);
    try {
      if (algorithm == null && spec == null) {
        KeyUsage usage = signing ? KeyUsage.SIGN_MESSAGE : KeyUsage.VERIFY_MESSAGE;
        KeySlot.of(resolved).checkAlive();
        Policy.checkScheme(resolved.attributes(), usage, Scheme.RSA_PSS, Scheme.RSA_PSS_ANY_SALT);
        if (!(key instanceof RSAKey)) {
          throw new PsaException(Status.INVALID_ARGUMENT, name + " needs an RSA key.");
        }
        return null;
      }
      if (algorithm == null) {
        throw new PsaException(
            Status.NOT_SUPPORTED,
            "PSA has no "
                + name
                + " with these parameters. For PSS, use one hash for the message and MGF1, and a"
                + " salt as long as that hash.");
      }
      Curve curve = Curve.of(resolved.attributes());
      if (curve != null && !form.curves().test(curve)) {
        throw new PsaException(
            Status.INVALID_ARGUMENT, name + " cannot use a key on " + curve.jcaName() + ".");
      }
      OwnSession own = new OwnSession(resolved, algorithm);
      own.operation();
      return own;
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
  }

  private @Nullable Session startElsewhere(Key key, @Nullable AlgorithmParameterSpec spec) {
    for (Provider provider : Security.getProviders()) {
      if (provider.getClass() != backend.provider.getClass()
          && provider.getService("Signature", name) != null) {
        try {
          Signature signature = Signature.getInstance(name, provider);
          if (spec != null) {
            signature.setParameter(spec);
          }
          if (signing) {
            signature.initSign((PrivateKey) key);
          } else {
            signature.initVerify((PublicKey) key);
          }
          return new OtherSession(signature);
        } catch (GeneralSecurityException | UnsupportedOperationException e) {
          // This provider declines too.
        }
      }
    }
    return null;
  }

  @Override
  protected void engineSetParameter(@Nullable AlgorithmParameterSpec spec)
      throws InvalidAlgorithmParameterException {
    if (form.algorithm() == null ? !(spec instanceof PSSParameterSpec) : !mayApply(spec)) {
      throw Failures.wrongSpec(
          spec, form.algorithm() == null ? "a PSSParameterSpec" : "no parameters");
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

  /** The JDK takes a curve for ECDSA, and a context or prehashing for EdDSA. */
  private static boolean mayApply(@Nullable AlgorithmParameterSpec spec) {
    return spec == null || spec instanceof ECParameterSpec || spec instanceof EdDSAParameterSpec;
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

  private Session session() throws SignatureException {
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
    session().update(input, offset, length);
    updated = true;
  }

  @Override
  protected byte[] engineSign() throws SignatureException {
    updated = false;
    return session().sign();
  }

  @Override
  protected boolean engineVerify(byte[] signature) throws SignatureException {
    updated = false;
    return session().verify(signature);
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

  private final class OwnSession implements Session {
    private final PsaKey key;
    private final Algorithm algorithm;
    private @Nullable InputOperation operation;

    OwnSession(PsaKey key, Algorithm algorithm) {
      this.key = key;
      this.algorithm = algorithm;
    }

    InputOperation operation() throws PsaException {
      if (operation == null) {
        Signatures signatures = backend.crypto.signature();
        operation =
            signing ? signatures.signSetup(key, algorithm) : signatures.verifySetup(key, algorithm);
      }
      return operation;
    }

    @Override
    public void update(byte[] input, int offset, int length) throws SignatureException {
      try {
        operation().update(input, offset, length);
      } catch (PsaException e) {
        throw new SignatureException(e.getMessage(), e);
      }
    }

    @Override
    public byte[] sign() throws SignatureException {
      try {
        return form.encode(((SignOperation) operation()).finish(), key.attributes());
      } catch (PsaException e) {
        throw new SignatureException(e.getMessage(), e);
      } finally {
        operation = null;
      }
    }

    @Override
    public boolean verify(byte[] signature) throws SignatureException {
      try {
        ((VerifyOperation) operation()).finish(form.decode(signature, key.attributes()));
        return true;
      } catch (PsaException e) {
        if (e.status() == Status.INVALID_SIGNATURE) {
          return false;
        }
        throw new SignatureException(e.getMessage(), e);
      } finally {
        operation = null;
      }
    }
  }

  private record OtherSession(Signature signature) implements Session {
    @Override
    public void update(byte[] input, int offset, int length) throws SignatureException {
      signature.update(input, offset, length);
    }

    @Override
    public byte[] sign() throws SignatureException {
      return signature.sign();
    }

    @Override
    public boolean verify(byte[] bytes) throws SignatureException {
      return signature.verify(bytes);
    }
  }
}
