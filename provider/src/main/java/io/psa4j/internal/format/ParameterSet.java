package io.psa4j.internal.format;

import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.SlhDsaFamily;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The parameter sets of ML-DSA, ML-KEM and SLH-DSA, with their sizes from FIPS 203 to 205. */
public enum ParameterSet {
  ML_DSA_44(KeyType.ML_DSA_KEY_PAIR, 128, "ML-DSA-44", "3.17", 32, 1312, 2420),
  ML_DSA_65(KeyType.ML_DSA_KEY_PAIR, 192, "ML-DSA-65", "3.18", 32, 1952, 3309),
  ML_DSA_87(KeyType.ML_DSA_KEY_PAIR, 256, "ML-DSA-87", "3.19", 32, 2592, 4627),
  ML_KEM_512(KeyType.ML_KEM_KEY_PAIR, 512, "ML-KEM-512", "4.1", 64, 800, 768),
  ML_KEM_768(KeyType.ML_KEM_KEY_PAIR, 768, "ML-KEM-768", "4.2", 64, 1184, 1088),
  ML_KEM_1024(KeyType.ML_KEM_KEY_PAIR, 1024, "ML-KEM-1024", "4.3", 64, 1568, 1568),
  SHA2_128S(SlhDsaFamily.SHA2_S, 128, "SHA2-128S", 20, 7856),
  SHA2_128F(SlhDsaFamily.SHA2_F, 128, "SHA2-128F", 21, 17088),
  SHA2_192S(SlhDsaFamily.SHA2_S, 192, "SHA2-192S", 22, 16224),
  SHA2_192F(SlhDsaFamily.SHA2_F, 192, "SHA2-192F", 23, 35664),
  SHA2_256S(SlhDsaFamily.SHA2_S, 256, "SHA2-256S", 24, 29792),
  SHA2_256F(SlhDsaFamily.SHA2_F, 256, "SHA2-256F", 25, 49856),
  SHAKE_128S(SlhDsaFamily.SHAKE_S, 128, "SHAKE-128S", 26, 7856),
  SHAKE_128F(SlhDsaFamily.SHAKE_F, 128, "SHAKE-128F", 27, 17088),
  SHAKE_192S(SlhDsaFamily.SHAKE_S, 192, "SHAKE-192S", 28, 16224),
  SHAKE_192F(SlhDsaFamily.SHAKE_F, 192, "SHAKE-192F", 29, 35664),
  SHAKE_256S(SlhDsaFamily.SHAKE_S, 256, "SHAKE-256S", 30, 29792),
  SHAKE_256F(SlhDsaFamily.SHAKE_F, 256, "SHAKE-256F", 31, 49856);

  private final int pairType;
  private final int bits;
  private final String jcaName;
  private final String oid;
  private final int privateLength;
  private final int publicLength;
  private final int outputLength;

  ParameterSet(
      KeyType pair,
      int bits,
      String jcaName,
      String arc,
      int privateLength,
      int publicLength,
      int outputLength) {
    this.pairType = pair.code();
    this.bits = bits;
    this.jcaName = jcaName;
    this.oid = "2.16.840.1.101.3.4." + arc;
    this.privateLength = privateLength;
    this.publicLength = publicLength;
    this.outputLength = outputLength;
  }

  ParameterSet(SlhDsaFamily family, int bits, String name, int arc, int signatureLength) {
    this(
        KeyType.slhDsaKeyPair(family),
        bits,
        "SLH-DSA-" + name,
        "3." + arc,
        bits / 2,
        bits / 4,
        signatureLength);
  }

  public static Optional<ParameterSet> find(Predicate<ParameterSet> test) {
    return Arrays.stream(values()).filter(test).findFirst();
  }

  /** Returns the parameter set of a key, or null if it has none of these. */
  public static @Nullable ParameterSet of(KeyAttributes key) {
    return find(set -> set.isOf(key.type()) && set.bits == key.bits()).orElse(null);
  }

  boolean isOf(KeyType type) {
    return type.keyPair().code() == pairType;
  }

  /** Returns the type and size of a key pair. */
  public KeyAttributes keyPair() {
    return KeyAttributes.of(KeyType.fromCode(pairType), bits);
  }

  public boolean isSlhDsa() {
    return KeyType.fromCode(pairType).slhDsaFamily().isPresent();
  }

  public String jcaName() {
    return jcaName;
  }

  public String oid() {
    return oid;
  }

  /** Returns the length of a key of the type, which is this set's key pair or its public key. */
  int keyLength(KeyType type) {
    return type.isKeyPair() ? privateLength : publicLength;
  }

  /** Returns the length of a signature, or of an encapsulation. */
  public int outputLength() {
    return outputLength;
  }
}
