package io.psa4j.internal.jca.agreement;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.JdkKeys;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.KeyIntake;
import io.psa4j.internal.jca.common.KeyPairKind;
import io.psa4j.internal.jca.common.Others;
import io.psa4j.internal.jca.common.Output;
import io.psa4j.internal.jca.common.PsaEngine;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.spec.AlgorithmParameterSpec;
import java.util.Arrays;
import javax.crypto.KeyAgreement;
import javax.crypto.KeyAgreementSpi;
import javax.crypto.SecretKey;
import javax.crypto.ShortBufferException;
import javax.crypto.interfaces.DHKey;
import javax.crypto.spec.DHParameterSpec;
import org.jspecify.annotations.Nullable;

/**
 * ECDH, XDH and DH. The secret is a plain one, since JSSE must read it, unless a policy is stated.
 */
public final class PsaKeyAgreement extends KeyAgreementSpi implements PsaEngine {
  static final String TLS = "TlsPremasterSecret";

  private final Backend backend;
  private final String name;
  private final Algorithm algorithm;
  private final KeyPairKind kind;
  private final KeyIntake intake;

  private Output output = Output.of(null);
  private @Nullable Key given;
  private @Nullable PsaKey key;
  private byte @Nullable [] secret;

  /** The next provider's agreement, while it serves a plain key. */
  private @Nullable KeyAgreement other;

  public PsaKeyAgreement(Backend backend, String name, Algorithm algorithm, KeyPairKind kind) {
    this.backend = backend;
    this.name = name;
    this.algorithm = algorithm;
    this.kind = kind;
    this.intake = new KeyIntake(backend, KeyType.RAW_DATA);
  }

  @Override
  protected void engineInit(Key own, @Nullable SecureRandom random) throws InvalidKeyException {
    try {
      engineInit(own, null, random);
    } catch (InvalidAlgorithmParameterException e) {
      throw new InvalidKeyException(e.getMessage(), e);
    }
  }

  @Override
  protected void engineInit(
      Key own, @Nullable AlgorithmParameterSpec spec, @Nullable SecureRandom unused)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    key = null;
    secret = null;
    other = null;
    given = own;
    output = Output.of(spec);
    try {
      key = accept(own, output.parameters());
    } catch (InvalidKeyException | InvalidAlgorithmParameterException refusal) {
      other = backend.elsewhere(own, this::startWith);
      if (other == null) {
        throw refusal;
      }
    }
  }

  /**
   * Starts with one of the JDK's keys, unless it is on a curve that the JDK does not compute on.
   */
  boolean startsAsTheJdkWould(Key own) {
    secret = null;
    other = null;
    given = own;
    output = Output.of(null);
    try {
      key = own instanceof PrivateKey ? accept(own, null) : null;
    } catch (InvalidKeyException | InvalidAlgorithmParameterException e) {
      key = null;
    }
    return key != null && JdkKeys.isOnJdkCurve(key.attributes());
  }

  private PsaKey accept(Key own, @Nullable AlgorithmParameterSpec spec)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    PsaKey resolved = intake.resolve(own);
    try {
      backend.crypto().checkKeyUsage(resolved, algorithm, KeyUsage.DERIVE);
      kind.check(resolved.attributes(), name);
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
    boolean ownGroup =
        spec instanceof DHParameterSpec group
            && own instanceof DHKey dh
            && group.getP().equals(dh.getParams().getP())
            && group.getG().equals(dh.getParams().getG());
    if (spec != null && !ownGroup && !KeyPairKind.isOwnCurve(spec, resolved.attributes())) {
      throw Failures.wrongSpec(spec, "no parameters, or the key's own");
    }
    return resolved;
  }

  private KeyAgreement startWith(Provider provider) throws GeneralSecurityException {
    KeyAgreement next = KeyAgreement.getInstance(name, provider);
    if (output.parameters() == null) {
      next.init(given);
    } else {
      next.init(given, output.parameters());
    }
    return next;
  }

  @Override
  protected @Nullable Key engineDoPhase(Key peer, boolean lastPhase) throws InvalidKeyException {
    if (other == null && key != null && !lastPhase) {
      // The JDK's DH can serve more than two parties.
      other = backend.elsewhere(given, this::startWith);
    }
    if (other != null) {
      return other.doPhase(peer, lastPhase);
    }
    // The JDK's DH also lets a second peer take the place of the first.
    if (key == null || !lastPhase || (secret != null && !algorithm.equals(Algorithm.FFDH))) {
      throw new IllegalStateException(
          "Call init, then doPhase once with lastPhase true, then generateSecret.");
    }
    if (!(peer instanceof PublicKey)) {
      throw Failures.invalidKey("The peer's key must be a public key.");
    }
    try (KeyData point = PlainKeys.read(peer, KeyType.RAW_DATA)) {
      KeyPairKind.only(key.attributes())
          .check(point.attributes(), "An agreement with this private key");
      secret = backend.crypto().keyAgreement().raw(key, algorithm, point.bytes());
    } catch (PsaException e) {
      if (e.status() == Status.NOT_SUPPORTED) {
        other = backend.elsewhere(given, this::startWith);
      }
      if (other == null) {
        throw Failures.invalidKey(e);
      }
      return other.doPhase(peer, true);
    }
    return null;
  }

  private byte[] secret() {
    if (secret == null) {
      throw new IllegalStateException("There is no secret yet. Call doPhase.");
    }
    return secret;
  }

  @Override
  protected byte[] engineGenerateSecret() {
    if (other != null) {
      return other.generateSecret();
    }
    byte[] result = secret();
    secret = null;
    return result;
  }

  @Override
  protected int engineGenerateSecret(byte[] buffer, int offset) throws ShortBufferException {
    if (other != null) {
      return other.generateSecret(buffer, offset);
    }
    int length = secret().length;
    if (buffer.length - offset < length) {
      throw new ShortBufferException("The secret needs " + length + " bytes of room.");
    }
    System.arraycopy(secret(), 0, buffer, offset, length);
    Secrets.wipe(engineGenerateSecret());
    return length;
  }

  @Override
  protected SecretKey engineGenerateSecret(@Nullable String wanted)
      throws NoSuchAlgorithmException, InvalidKeyException {
    if (other != null && output.policy() == null) {
      return other.generateSecret(wanted);
    }
    if (wanted == null || !(wanted.equalsIgnoreCase(TLS) || wanted.equalsIgnoreCase("Generic"))) {
      throw new NoSuchAlgorithmException(
          "A shared secret is not a uniform key. Ask for 'Generic', and derive the key from that.");
    }
    byte[] whole = engineGenerateSecret();
    int start = 0;
    // TLS 1.2 drops the leading zeros of a DH secret. For TLS 1.3, JSSE puts them back.
    while (algorithm.equals(Algorithm.FFDH) && wanted.equalsIgnoreCase(TLS) && whole[start] == 0) {
      start++;
    }
    try {
      return output.key(backend, Arrays.copyOfRange(whole, start, whole.length), wanted);
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    } finally {
      Secrets.wipe(whole);
    }
  }

  @Override
  public Object besideOthers(Others.Request request) {
    return new DropInKeyAgreement(this, request);
  }
}
