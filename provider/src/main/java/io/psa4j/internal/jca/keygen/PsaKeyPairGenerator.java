package io.psa4j.internal.jca.keygen;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.JdkKeys;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.internal.format.RsaFormat;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.KeyPairKind;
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
import java.math.BigInteger;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidParameterException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyPairGeneratorSpi;
import java.security.SecureRandom;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.RSAKeyGenParameterSpec;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes plain exportable keys, or opaque ones when it is given {@link PsaAttributes}. */
public final class PsaKeyPairGenerator extends KeyPairGeneratorSpi implements PsaEngine {
  /** What keytool passes for an algorithm whose name already says the size. */
  private static final int NO_SIZE = -1;

  private final Backend backend;
  private final String name;
  private final KeyPairKind kind;

  private KeyAttributes attributes;
  private boolean opaque;
  private BigInteger exponent = KeyMaker.DEFAULT_EXPONENT;
  private @Nullable SecureRandom random;

  /** The next provider's generator, while it makes plain keys that PSA does not. */
  private @Nullable KeyPairGenerator other;

  public PsaKeyPairGenerator(Backend backend, String name, KeyPairKind kind) {
    this.backend = backend;
    this.name = name;
    this.kind = kind;
    this.attributes = kind.usual();
    if (leavesPlainKeysToOthers()) {
      passOn(next -> {});
    }
  }

  /** The JDK's DH keys have short exponents, which are several times faster than PSA's. */
  private boolean leavesPlainKeysToOthers() {
    return kind.usual().type().dhFamily().isPresent();
  }

  private interface Initialization {
    void apply(KeyPairGenerator generator) throws InvalidAlgorithmParameterException;
  }

  private boolean passOn(Initialization initialization) {
    KeyPairGenerator found =
        backend.elsewhere(
            provider -> {
              KeyPairGenerator next = KeyPairGenerator.getInstance(name, provider);
              initialization.apply(next);
              return next;
            });
    if (found != null) {
      other = found;
    }
    return found != null;
  }

  @Override
  public void initialize(int bits, @Nullable SecureRandom source) {
    Initialization same = next -> next.initialize(bits, source);
    if (leavesPlainKeysToOthers() && passOn(same)) {
      return;
    }
    try {
      boolean usual = bits == NO_SIZE && ParameterSet.of(kind.usual()) != null;
      configure(
          usual ? kind.usual() : kind.usual().withBits(bits),
          false,
          KeyMaker.DEFAULT_EXPONENT,
          source);
    } catch (PsaException e) {
      if (!passOn(same)) {
        throw Failures.caused(new InvalidParameterException(e.getMessage()), e);
      }
    }
  }

  @Override
  public void initialize(AlgorithmParameterSpec spec, @Nullable SecureRandom source)
      throws InvalidAlgorithmParameterException {
    try {
      if (spec instanceof PsaAttributes psa) {
        configure(kind.complete(psa.attributes()), true, KeyMaker.DEFAULT_EXPONENT, source);

      } else if (spec instanceof RSAKeyGenParameterSpec rsa && rsa.getKeyParams() == null) {
        BigInteger chosen =
            Objects.requireNonNullElse(rsa.getPublicExponent(), KeyMaker.DEFAULT_EXPONENT);
        configure(KeyAttributes.of(KeyType.RSA_KEY_PAIR, rsa.getKeysize()), false, chosen, source);
      } else {
        KeyAttributes named =
            KeyPairKind.namedBy(spec)
                .orElseThrow(
                    () ->
                        new PsaException(
                            Status.NOT_SUPPORTED,
                            "PSA has no "
                                + name
                                + " keys with these parameters. Give PsaAttributes, or name a"
                                + " supported curve or parameter set."));
        configure(named, false, KeyMaker.DEFAULT_EXPONENT, source);
      }
    } catch (PsaException e) {
      if (spec instanceof PsaAttributes || !passOn(next -> next.initialize(spec, source))) {
        throw Failures.invalidParameters(e);
      }
    }
  }

  private void configure(
      KeyAttributes wanted, boolean stated, BigInteger rsaExponent, @Nullable SecureRandom source)
      throws PsaException {
    backend.keys().checkGenerable(wanted);
    RsaFormat.checkExponent(rsaExponent);
    kind.check(wanted, name);
    attributes = wanted;
    opaque = stated;
    exponent = rsaExponent;
    random = source;
    other = null;
  }

  @Override
  public KeyPair generateKeyPair() {
    if (other != null) {
      return other.generateKeyPair();
    }
    try {
      KeySlot key =
          backend
              .keys()
              .generate(
                  opaque ? attributes : PlainKeys.unrestricted(attributes, /* exportable= */ true),
                  random != null ? random : Secrets.random(),
                  exponent);
      return JcaKeys.pair(key, kind.algorithm(), !opaque);

    } catch (PsaException e) {
      throw Failures.unchecked(e);
    }
  }

  @Override
  public Object besideOthers(Others.Request request) {
    return new DropInKeyPairGenerator(this, request);
  }

  String family() {
    return kind.algorithm();
  }

  boolean makesKeysOnAJdkCurve() {
    return other == null && JdkKeys.isOnJdkCurve(attributes);
  }
}
