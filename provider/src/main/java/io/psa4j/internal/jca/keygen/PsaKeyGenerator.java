package io.psa4j.internal.jca.keygen;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.SecretFormat;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.Others;
import io.psa4j.internal.jca.common.PsaEngine;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.provider.spec.PsaAttributes;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidParameterException;
import java.security.SecureRandom;
import java.security.spec.AlgorithmParameterSpec;
import javax.crypto.KeyGeneratorSpi;
import javax.crypto.SecretKey;
import org.jspecify.annotations.Nullable;

/** Makes plain secret keys, or opaque ones when it is given {@link PsaAttributes}. */
public final class PsaKeyGenerator extends KeyGeneratorSpi implements PsaEngine {
  private static final int MIN_HMAC_BITS = 40;

  private final KeyMaker keys;
  private final String algorithm;
  private final KeyAttributes usual;

  private KeyAttributes attributes;
  private boolean opaque;
  private @Nullable SecureRandom random;

  public PsaKeyGenerator(Backend backend, String algorithm, KeyAttributes usual) {
    this.keys = backend.keys();
    this.algorithm = algorithm;
    this.usual = usual;
    this.attributes = usual;
  }

  @Override
  protected void engineInit(@Nullable SecureRandom source) {
    random = source;
  }

  @Override
  protected void engineInit(int bits, @Nullable SecureRandom source) {
    try {
      // The JDK rounds the size of an HMAC key up to whole bytes.
      boolean hmac = usual.type().equals(KeyType.HMAC);
      if (hmac
          ? bits < MIN_HMAC_BITS
          : isBlockCipher() && !SecretFormat.isBlockCipherKey(usual.type(), bits)) {
        throw new PsaException(
            Status.INVALID_ARGUMENT,
            "A key for "
                + algorithm
                + " cannot have "
                + bits
                + " bits. Use "
                + usual.bits()
                + (hmac ? "." : "; for XTS, state the doubled size in PsaAttributes."));
      }
      configure(usual.withBits(hmac ? (bits + 7) & ~7 : bits), false, source);
    } catch (PsaException e) {
      throw Failures.caused(new InvalidParameterException(e.getMessage()), e);
    }
  }

  @Override
  protected void engineInit(AlgorithmParameterSpec spec, @Nullable SecureRandom source)
      throws InvalidAlgorithmParameterException {
    if (!(spec instanceof PsaAttributes psa)) {
      throw Failures.wrongSpec(spec, "PsaAttributes");
    }
    try {
      configure(PlainKeys.complete(psa.attributes(), usual), true, source);
    } catch (PsaException e) {
      throw Failures.invalidParameters(e);
    }
  }

  private boolean isBlockCipher() {
    return SecretFormat.isBlockCipherKey(usual.type(), 128);
  }

  private void configure(KeyAttributes wanted, boolean stated, @Nullable SecureRandom source)
      throws PsaException {
    keys.checkGenerable(wanted);
    attributes = wanted;
    opaque = stated;
    random = source;
  }

  @Override
  protected SecretKey engineGenerateKey() {
    try {
      KeySlot key =
          keys.generate(
              opaque ? attributes : PlainKeys.unrestricted(attributes, /* exportable= */ true),
              random != null ? random : Secrets.random(),
              KeyMaker.DEFAULT_EXPONENT);
      return (SecretKey)
          (opaque ? JcaKeys.opaque(key, algorithm) : JcaKeys.toPlain(key, algorithm));
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    }
  }

  @Override
  public Object besideOthers(Others.Request request) {
    return new DropInKeyGenerator(this, request);
  }
}
