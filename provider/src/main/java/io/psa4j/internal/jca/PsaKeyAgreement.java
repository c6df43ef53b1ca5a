package io.psa4j.internal.jca;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.NoSuchAlgorithmException;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.spec.AlgorithmParameterSpec;
import java.util.Optional;
import java.util.function.Predicate;
import javax.crypto.KeyAgreementSpi;
import javax.crypto.SecretKey;
import javax.crypto.ShortBufferException;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** ECDH and XDH. The secret is a plain one, since JSSE must read it. */
final class PsaKeyAgreement extends KeyAgreementSpi {
  private final PsaCrypto crypto;
  private final Predicate<Curve> curves;
  private final KeyIntake intake;
  private @Nullable PsaKey key;
  private byte @Nullable [] secret;

  PsaKeyAgreement(Backend backend, Predicate<Curve> curves) {
    this.crypto = backend.crypto;
    this.curves = curves;
    this.intake = new KeyIntake(backend, KeyType.RAW_DATA);
  }

  @Override
  protected void engineInit(Key given, @Nullable SecureRandom unused) throws InvalidKeyException {
    key = null;
    secret = null;
    PsaKey resolved = intake.resolve(given);
    try {
      crypto.checkKeyUsage(resolved, Algorithm.ECDH, KeyUsage.DERIVE);
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
    Curve curve = requireNonNull(Curve.of(resolved.attributes()));
    if (!curves.test(curve)) {
      throw new InvalidKeyException(
          "This key agreement cannot use a key on " + curve.jcaName() + ".");
    }
    key = resolved;
  }

  @Override
  protected void engineInit(
      Key given, @Nullable AlgorithmParameterSpec parameters, @Nullable SecureRandom random)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    engineInit(given, random);
    Curve curve = requireNonNull(Curve.of(requireNonNull(key).attributes()));
    if (parameters != null && !KeyPairKind.curveOf(parameters).equals(Optional.of(curve))) {
      key = null;
      throw Failures.wrongSpec(parameters, "no parameters, or the key's own curve");
    }
  }

  @Override
  protected @Nullable Key engineDoPhase(Key peer, boolean lastPhase) throws InvalidKeyException {
    if (key == null || secret != null || !lastPhase) {
      throw new IllegalStateException(
          "Call init, then doPhase once with lastPhase true, then generateSecret.");
    }
    if (!(peer instanceof PublicKey)) {
      throw new InvalidKeyException("The peer's key must be a public key.");
    }
    try (KeyData point = PlainKeys.read(peer, KeyType.RAW_DATA)) {
      if (Curve.of(point.attributes()) != Curve.of(key.attributes())) {
        throw new InvalidKeyException("The peer's key is not on the private key's curve.");
      }
      secret = crypto.keyAgreement().raw(key, Algorithm.ECDH, point.bytes());
      return null;
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
  }

  private byte[] secret() {
    if (secret == null) {
      throw new IllegalStateException("There is no secret yet. Call doPhase.");
    }
    return secret;
  }

  @Override
  protected byte[] engineGenerateSecret() {
    byte[] result = secret();
    secret = null;
    return result;
  }

  @Override
  protected int engineGenerateSecret(byte[] output, int offset) throws ShortBufferException {
    int length = secret().length;
    if (output.length - offset < length) {
      throw new ShortBufferException("The secret needs " + length + " bytes of room.");
    }
    System.arraycopy(secret(), 0, output, offset, length);
    Primitives.wipe(engineGenerateSecret());
    return length;
  }

  @Override
  protected SecretKey engineGenerateSecret(@Nullable String algorithm)
      throws NoSuchAlgorithmException {
    if (!"TlsPremasterSecret".equals(algorithm) && !"Generic".equalsIgnoreCase(algorithm)) {
      throw new NoSuchAlgorithmException(
          "A shared secret is not a uniform key. Ask for 'Generic', and derive the key from that.");
    }
    SecretKey result = new SecretKeySpec(secret(), algorithm);
    Primitives.wipe(engineGenerateSecret());
    return result;
  }
}
