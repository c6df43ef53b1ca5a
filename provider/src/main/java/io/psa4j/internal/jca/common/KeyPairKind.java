package io.psa4j.internal.jca.common;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.JdkKeys;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.ECParameterSpec;
import java.security.spec.NamedParameterSpec;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The asymmetric keys that a JCA name stands for.
 *
 * @param algorithm what the keys' {@code getAlgorithm} says
 * @param usual the type and size when the caller states none
 * @param members tests the type and size of a key pair or a public key
 */
public record KeyPairKind(String algorithm, KeyAttributes usual, Predicate<KeyAttributes> members) {
  /** Every size of one type. */
  public static KeyPairKind of(String algorithm, KeyAttributes usual) {
    return new KeyPairKind(
        algorithm, usual, key -> key.type().keyPair().equals(usual.type().keyPair()));
  }

  /** Every key that the JCA calls by the same name as the usual one. */
  public static KeyPairKind family(KeyAttributes usual) {
    String algorithm = JdkKeys.algorithmOf(usual.type());
    return new KeyPairKind(
        algorithm,
        usual,
        key -> key.type().isAsymmetric() && JdkKeys.algorithmOf(key.type()).equals(algorithm));
  }

  /** One curve or parameter set. */
  public static KeyPairKind only(KeyAttributes usual) {
    return new KeyPairKind(
        JdkKeys.algorithmOf(usual.type()),
        usual,
        key -> key.type().keyPair().equals(usual.type()) && key.bits() == usual.bits());
  }

  public static KeyAttributes on(Curve curve) {
    return KeyAttributes.of(KeyType.eccKeyPair(curve.family()), curve.bits());
  }

  /** Returns the type and size of the supported curve or parameter set that a spec names. */
  public static Optional<KeyAttributes> namedBy(@Nullable AlgorithmParameterSpec spec) {
    if (spec instanceof ECGenParameterSpec || spec instanceof ECParameterSpec) {
      return JdkKeys.curveOf(spec).map(KeyPairKind::on);
    }
    if (!(spec instanceof NamedParameterSpec named)) {
      return Optional.empty();
    }
    String name = named.getName();
    return Curve.find(curve -> curve.jcaName().equalsIgnoreCase(name) || curve.oid().equals(name))
        .map(KeyPairKind::on)
        .or(
            () ->
                ParameterSet.find(
                        set -> set.jcaName().equalsIgnoreCase(name) || set.oid().equals(name))
                    .map(ParameterSet::keyPair));
  }

  /** Returns whether a spec names the key's own curve, which the JDK lets a caller repeat. */
  public static boolean isOwnCurve(AlgorithmParameterSpec spec, KeyAttributes key) {
    return namedBy(spec).filter(named -> only(named).members.test(key)).isPresent();
  }

  /** Fills in the type and size that stated attributes leave out. */
  public KeyAttributes complete(KeyAttributes stated) {
    KeyAttributes typed =
        stated.type().equals(KeyType.NONE) ? stated.withType(usual.type()) : stated;
    return typed.bits() == 0 ? typed.withBits(usual.bits()) : typed;
  }

  /** Refuses a key that the service of the given name is not for. */
  public void check(KeyAttributes key, String name) throws PsaException {
    if (!members.test(key)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          name
              + " is not for a "
              + key.bits()
              + "-bit key of type "
              + key.type()
              + ". Use another key or algorithm.");
    }
  }

  @Override
  public String toString() {
    return usual.type().toString();
  }
}
