package io.psa4j.internal.jca;

import io.psa4j.PsaException;
import io.psa4j.internal.core.KeyMaker;
import io.psa4j.internal.core.KeySlot;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.RsaFormat;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.provider.spec.PsaAttributes;
import java.math.BigInteger;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidParameterException;
import java.security.Key;
import java.security.KeyPair;
import java.security.KeyPairGeneratorSpi;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.RSAKeyGenParameterSpec;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes the JDK's own exportable keys, or opaque ones when it is given {@link PsaAttributes}. */
final class PsaKeyPairGenerator extends KeyPairGeneratorSpi {
  private final KeyMaker keys;
  private final KeyPairKind kind;

  private KeyAttributes attributes;
  private boolean opaque;
  private BigInteger exponent = KeyMaker.DEFAULT_EXPONENT;
  private @Nullable SecureRandom random;

  PsaKeyPairGenerator(Backend backend, KeyPairKind kind) {
    this.keys = backend.keys;
    this.kind = kind;
    this.attributes = kind.usual();
  }

  @Override
  public void initialize(int bits, @Nullable SecureRandom source) {
    try {
      configure(kind.usual().withBits(bits), false, KeyMaker.DEFAULT_EXPONENT, source);
    } catch (InvalidAlgorithmParameterException e) {
      throw Failures.caused(new InvalidParameterException(e.getMessage()), e);
    }
  }

  @Override
  public void initialize(AlgorithmParameterSpec spec, @Nullable SecureRandom source)
      throws InvalidAlgorithmParameterException {
    if (spec instanceof PsaAttributes psa) {
      KeyAttributes stated = psa.attributes();
      KeyAttributes typed =
          stated.type().equals(KeyType.NONE) ? stated.withType(kind.usual().type()) : stated;
      configure(
          typed.bits() == 0 ? typed.withBits(kind.usual().bits()) : typed,
          true,
          KeyMaker.DEFAULT_EXPONENT,
          source);
    } else if (spec instanceof RSAKeyGenParameterSpec rsa && rsa.getKeyParams() == null) {
      BigInteger chosen =
          Objects.requireNonNullElse(rsa.getPublicExponent(), KeyMaker.DEFAULT_EXPONENT);
      configure(KeyAttributes.of(KeyType.RSA_KEY_PAIR, rsa.getKeysize()), false, chosen, source);
    } else {
      Curve curve =
          KeyPairKind.curveOf(spec)
              .orElseThrow(
                  () ->
                      Failures.wrongSpec(spec, "PsaAttributes, an RSA size or a supported curve"));
      configure(KeyPairKind.on(curve), false, KeyMaker.DEFAULT_EXPONENT, source);
    }
  }

  private void configure(
      KeyAttributes wanted, boolean stated, BigInteger rsaExponent, @Nullable SecureRandom source)
      throws InvalidAlgorithmParameterException {
    try {
      keys.checkGenerable(wanted);
      RsaFormat.checkExponent(rsaExponent);
    } catch (PsaException e) {
      throw Failures.invalidParameters(e);
    }
    if (!kind.admits(wanted)) {
      throw new InvalidAlgorithmParameterException(
          "This generator cannot make a "
              + wanted.bits()
              + "-bit key of type "
              + wanted.type()
              + ".");
    }
    attributes = wanted;
    opaque = stated;
    exponent = rsaExponent;
    random = source;
  }

  @Override
  public KeyPair generateKeyPair() {
    try {
      KeySlot key =
          keys.generate(
              opaque ? attributes : PlainKeys.unrestricted(attributes, /* exportable= */ true),
              random != null ? random : Primitives.random(),
              exponent);
      PublicKey publicKey = JcaKeys.publicKey(key, kind.algorithm());
      Key privateKey =
          opaque ? JcaKeys.opaque(key, kind.algorithm()) : JcaKeys.toPlain(key, kind.algorithm());
      return new KeyPair(publicKey, (PrivateKey) privateKey);
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    }
  }
}
