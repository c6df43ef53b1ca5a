package io.psa4j.internal.jca;

import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.JdkKeys;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.ECParameterSpec;
import java.security.spec.NamedParameterSpec;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * The key pairs that a JCA name stands for.
 *
 * @param algorithm what the keys' {@code getAlgorithm} says
 * @param usual the type and size when the caller states none
 * @param curves the curves that the name admits
 */
record KeyPairKind(String algorithm, KeyAttributes usual, Predicate<Curve> curves) {
  static KeyPairKind rsa(String algorithm) {
    return new KeyPairKind(
        algorithm, KeyAttributes.of(KeyType.RSA_KEY_PAIR, Defaults.RSA_BITS), curve -> false);
  }

  static KeyPairKind curves(Curve usual, Predicate<Curve> curves) {
    return new KeyPairKind(JdkKeys.algorithmOf(on(usual).type()), on(usual), curves);
  }

  static KeyAttributes on(Curve curve) {
    return KeyAttributes.of(KeyType.eccKeyPair(curve.family()), curve.bits());
  }

  /** Returns the supported curve that a parameter spec names. */
  static Optional<Curve> curveOf(AlgorithmParameterSpec spec) {
    if (spec instanceof ECGenParameterSpec || spec instanceof ECParameterSpec) {
      return JdkKeys.curveOf(spec);
    }
    return spec instanceof NamedParameterSpec named
        ? Curve.find(
            curve ->
                curve.jcaName().equalsIgnoreCase(named.getName())
                    || curve.oid().equals(named.getName()))
        : Optional.empty();
  }

  boolean admits(KeyAttributes key) {
    Curve curve = Curve.of(key);
    return curve == null
        ? key.type().equals(usual.type()) && key.type().eccFamily().isEmpty()
        : curves.test(curve);
  }
}
