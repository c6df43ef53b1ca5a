package io.psa4j.keys;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A key's type, size, lifetime, id and policy: {@code psa_key_attributes_t}. Immutable.
 *
 * <pre>{@code
 * KeyAttributes.of(KeyType.eccKeyPair(EccFamily.SECP_R1), 256)
 *     .withUsage(KeyUsage.SIGN_MESSAGE)
 *     .withAlgorithm(Algorithm.ecdsa(Algorithm.SHA_256))
 *     .withId(1);
 * }</pre>
 *
 * <p>Attributes are checked when a key is created with them.
 */
public final class KeyAttributes {
  /** The largest id that an application may choose: {@code PSA_KEY_ID_USER_MAX}. */
  public static final int MAX_USER_ID = 0x3fffffff;

  private static final KeyAttributes EMPTY =
      new KeyAttributes(
          KeyType.NONE, 0, Lifetime.VOLATILE, 0, Set.of(), Algorithm.NONE, Algorithm.NONE);

  private final KeyType type;
  private final int bits;
  private final Lifetime lifetime;
  private final int id;
  private final Set<KeyUsage> usage;
  private final Algorithm algorithm;
  private final Algorithm secondAlgorithm;

  private KeyAttributes(
      KeyType type,
      int bits,
      Lifetime lifetime,
      int id,
      Set<KeyUsage> usage,
      Algorithm algorithm,
      Algorithm secondAlgorithm) {
    this.type = requireNonNull(type);
    this.bits = bits;
    this.lifetime = lifetime;
    this.id = id;
    this.usage = usage;
    this.algorithm = requireNonNull(algorithm);
    this.secondAlgorithm = requireNonNull(secondAlgorithm);
  }

  /** Returns volatile attributes that state no type and permit nothing. */
  public static KeyAttributes empty() {
    return EMPTY;
  }

  /** Returns attributes with a type alone, for a key whose data gives its size. */
  public static KeyAttributes of(KeyType type) {
    return EMPTY.withType(type);
  }

  /** Returns attributes with a type and a size in bits. */
  public static KeyAttributes of(KeyType type, int bits) {
    return of(type).withBits(bits);
  }

  /** Answers {@code psa_set_key_type}. */
  public KeyAttributes withType(KeyType type) {
    return new KeyAttributes(type, bits, lifetime, id, usage, algorithm, secondAlgorithm);
  }

  /** Answers {@code psa_set_key_bits}. */
  public KeyAttributes withBits(int bits) {
    return new KeyAttributes(type, bits, lifetime, id, usage, algorithm, secondAlgorithm);
  }

  /** Answers {@code psa_set_key_lifetime}. A volatile lifetime clears the id. */
  public KeyAttributes withLifetime(Lifetime lifetime) {
    int kept = lifetime.isVolatile() ? 0 : id;
    return new KeyAttributes(type, bits, lifetime, kept, usage, algorithm, secondAlgorithm);
  }

  /** Answers {@code psa_set_key_id}. It makes a volatile lifetime persistent. */
  public KeyAttributes withId(int id) {
    Lifetime stored =
        lifetime.isVolatile()
            ? new Lifetime(Lifetime.PERSISTENT.persistence(), lifetime.location())
            : lifetime;
    return new KeyAttributes(type, bits, stored, id, usage, algorithm, secondAlgorithm);
  }

  /** Answers {@code psa_set_key_usage_flags}. Flags that others imply are added. */
  public KeyAttributes withUsage(KeyUsage... usage) {
    return withUsage(Arrays.asList(usage));
  }

  /** Answers {@code psa_set_key_usage_flags}. Flags that others imply are added. */
  public KeyAttributes withUsage(Collection<KeyUsage> usage) {
    Set<KeyUsage> flags = EnumSet.noneOf(KeyUsage.class);
    flags.addAll(usage);
    if (flags.contains(KeyUsage.SIGN_HASH)) {
      flags.add(KeyUsage.SIGN_MESSAGE);
    }
    if (flags.contains(KeyUsage.VERIFY_HASH)) {
      flags.add(KeyUsage.VERIFY_MESSAGE);
    }
    return new KeyAttributes(
        type, bits, lifetime, id, Collections.unmodifiableSet(flags), algorithm, secondAlgorithm);
  }

  /** Answers {@code psa_set_key_algorithm}. */
  public KeyAttributes withAlgorithm(Algorithm algorithm) {
    return new KeyAttributes(type, bits, lifetime, id, usage, algorithm, secondAlgorithm);
  }

  /**
   * Permits one more algorithm, as Mbed TLS's {@code psa_set_key_enrollment_algorithm} does. An RSA
   * key for TLS needs it to sign with both PSS and PKCS#1 v1.5.
   */
  public KeyAttributes withSecondAlgorithm(Algorithm secondAlgorithm) {
    return new KeyAttributes(type, bits, lifetime, id, usage, algorithm, secondAlgorithm);
  }

  /** Answers {@code psa_get_key_type}. */
  public KeyType type() {
    return type;
  }

  /** Answers {@code psa_get_key_bits}; 0 if no size is stated. */
  public int bits() {
    return bits;
  }

  /** Answers {@code psa_get_key_lifetime}. */
  public Lifetime lifetime() {
    return lifetime;
  }

  /** Answers {@code psa_get_key_id}; 0 for a volatile key, which is known by its handle alone. */
  public int id() {
    return id;
  }

  /** Answers {@code psa_get_key_usage_flags}. The set cannot be changed. */
  public Set<KeyUsage> usage() {
    return usage;
  }

  /** Answers {@code psa_get_key_algorithm}. */
  public Algorithm algorithm() {
    return algorithm;
  }

  /** Returns the second permitted algorithm, or {@link Algorithm#NONE}. */
  public Algorithm secondAlgorithm() {
    return secondAlgorithm;
  }

  private List<Object> parts() {
    return List.of(type, bits, lifetime, id, usage, algorithm, secondAlgorithm);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KeyAttributes attributes && parts().equals(attributes.parts());
  }

  @Override
  public int hashCode() {
    return parts().hashCode();
  }

  @Override
  public String toString() {
    return type
        + ", "
        + bits
        + " bits, "
        + (lifetime.isVolatile() ? "volatile" : "id 0x" + Integer.toHexString(id))
        + ", usage "
        + usage
        + ", algorithm "
        + algorithm
        + (secondAlgorithm.equals(Algorithm.NONE) ? "" : " or " + secondAlgorithm);
  }
}
