package io.psa4j.internal.jca.keygen;

import io.psa4j.internal.jca.common.Others;
import io.psa4j.internal.jcakey.Seeds;
import io.psa4j.internal.support.Secrets;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidParameterException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyPairGeneratorSpi;
import java.security.SecureRandom;
import java.security.spec.AlgorithmParameterSpec;
import org.jspecify.annotations.Nullable;

/**
 * The generator of a program that names no provider. The others say what may be made, and make it,
 * so a seeded generator gives the key that it always gave. Only where nobody could tell does a
 * faster driver stand in.
 *
 * <p>The JCA takes a subclass of {@code KeyPairGenerator} as it is, and so does not try the others
 * a second time.
 */
final class DropInKeyPairGenerator extends KeyPairGenerator {
  private interface Initialization {
    void of(KeyPairGeneratorSpi generator) throws InvalidAlgorithmParameterException;
  }

  private final PsaKeyPairGenerator own;
  private final Others<KeyPairGenerator> others;
  private boolean isOwn;
  private @Nullable SecureRandom random;

  /** All that the generator has been told, until that is more than one thing. */
  private @Nullable Initialization sole = generator -> {};

  private boolean isInitialized;

  /** A generator of the JDK's that has been told the same, once it is known that the JDK serves. */
  private @Nullable KeyPairGenerator jdks;

  DropInKeyPairGenerator(PsaKeyPairGenerator own, Others.Request request) {
    super(request.name());
    this.own = own;
    this.others =
        new Others<>(request, KeyPairGenerator::getInstance, KeyPairGenerator::getProvider);
  }

  @Override
  public void initialize(int bits, SecureRandom source) {
    Initialization first = begin(generator -> generator.initialize(bits, source));
    isOwn = !others.take(other -> other.initialize(bits, source));
    if (isOwn) {
      own.initialize(bits, source);
    }
    sole = first;
    random = source;
  }

  @Override
  public void initialize(AlgorithmParameterSpec spec, SecureRandom source)
      throws InvalidAlgorithmParameterException {
    Initialization first = begin(generator -> generator.initialize(spec, source));
    isOwn = Others.isForPsa(spec) || !others.take(other -> other.initialize(spec, source));
    if (isOwn) {
      own.initialize(spec, source);
    }
    sole = first;
    random = source;
  }

  private @Nullable Initialization begin(Initialization next) {
    boolean isFirst = !isInitialized;
    isInitialized = true;
    sole = null;
    jdks = null;
    return isFirst ? next : null;
  }

  @Override
  public KeyPair generateKeyPair() {
    KeyPair pair = isOwn ? null : byShortcut();
    if (pair == null && !isOwn) {
      pair = others.answer(KeyPairGenerator::generateKeyPair);
    }
    return pair != null ? pair : own.generateKeyPair();
  }

  private @Nullable KeyPair byShortcut() {
    boolean hasSeed = own.family().startsWith("ML-");
    Initialization initialization = sole;
    if (!hasSeed && !(Others.isUnrepeatable(random) && own.family().matches("EC|XDH|EdDSA"))) {
      return null;
    }
    try {
      if (initialization != null) {
        sole = null;
        // Asking the others' own generator for its provider would end its search.
        Others<KeyPairGenerator> twins = others.with(null);
        KeyPairGenerator twin = twins.take(initialization::of) ? twins.engine() : null;
        if (twin != null && twin.getProvider().getName().matches("SUN|SunEC|SunJCE")) {
          initialization.of(own);
          jdks = hasSeed || own.makesKeysOnAJdkCurve() ? twin : null;
        }
      }
    } catch (InvalidAlgorithmParameterException | InvalidParameterException e) {
      return null;
    }
    return jdks == null
        ? null
        : hasSeed
            ? Seeds.generate(jdks, random != null ? random : Secrets.random())
            : own.generateKeyPair();
  }
}
