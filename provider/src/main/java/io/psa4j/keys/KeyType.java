package io.psa4j.keys;

import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The type of a key: {@code psa_key_type_t}. Immutable.
 *
 * <p>Each constant and factory is the {@code PSA_KEY_TYPE_*} macro of the same name, with the same
 * numeric value.
 */
public final class KeyType {
  private static final int ASYMMETRIC = 0x4000;
  private static final int PAIR = 0x3000;
  private static final int FAMILY = 0x007f;
  private static final int ECC = 0x4100;
  private static final int SLH_DSA = 0x4180;
  private static final int DH = 0x4200;
  private static final int SPAKE2P = 0x4400;

  /** Filled by the constants below, and then only read. */
  private static final Map<Integer, String> NAMES = new HashMap<>();

  public static final KeyType NONE = named(0, "NONE");
  public static final KeyType RAW_DATA = named(0x1001, "RAW_DATA");
  public static final KeyType HMAC = named(0x1100, "HMAC");
  public static final KeyType DERIVE = named(0x1200, "DERIVE");
  public static final KeyType PASSWORD = named(0x1203, "PASSWORD");
  public static final KeyType PASSWORD_HASH = named(0x1205, "PASSWORD_HASH");
  public static final KeyType PEPPER = named(0x1206, "PEPPER");
  public static final KeyType BLAKE2 = named(0x1103, "BLAKE2");
  public static final KeyType AES = named(0x2400, "AES");
  public static final KeyType ARIA = named(0x2406, "ARIA");
  public static final KeyType CAMELLIA = named(0x2403, "CAMELLIA");
  public static final KeyType SM4 = named(0x2405, "SM4");
  public static final KeyType DES = named(0x2301, "DES");
  public static final KeyType ARC4 = named(0x2002, "ARC4");
  public static final KeyType CHACHA20 = named(0x2004, "CHACHA20");
  public static final KeyType XCHACHA20 = named(0x2007, "XCHACHA20");
  public static final KeyType ASCON = named(0x2008, "ASCON");
  public static final KeyType RSA_PUBLIC_KEY = named(0x4001, "RSA_PUBLIC_KEY");
  public static final KeyType RSA_KEY_PAIR = named(0x7001, "RSA_KEY_PAIR");
  public static final KeyType ML_DSA_PUBLIC_KEY = named(0x4002, "ML_DSA_PUBLIC_KEY");
  public static final KeyType ML_DSA_KEY_PAIR = named(0x7002, "ML_DSA_KEY_PAIR");
  public static final KeyType ML_KEM_PUBLIC_KEY = named(0x4004, "ML_KEM_PUBLIC_KEY");
  public static final KeyType ML_KEM_KEY_PAIR = named(0x7004, "ML_KEM_KEY_PAIR");
  public static final KeyType LMS_PUBLIC_KEY = named(0x4007, "LMS_PUBLIC_KEY");
  public static final KeyType HSS_PUBLIC_KEY = named(0x4008, "HSS_PUBLIC_KEY");
  public static final KeyType XMSS_PUBLIC_KEY = named(0x400b, "XMSS_PUBLIC_KEY");
  public static final KeyType XMSS_MT_PUBLIC_KEY = named(0x400d, "XMSS_MT_PUBLIC_KEY");

  private final int code;

  private KeyType(int code) {
    this.code = code;
  }

  private static KeyType named(int code, String name) {
    NAMES.put(code, name);
    return new KeyType(code);
  }

  /** Returns the type with the given encoding. An unknown one is refused when it is used. */
  public static KeyType fromCode(int code) {
    if (code != (code & 0xffff)) {
      throw new IllegalArgumentException("A key type has 16 bits, so it cannot be " + code + ".");
    }
    return new KeyType(code);
  }

  public static KeyType eccKeyPair(EccFamily family) {
    return new KeyType(ECC | PAIR | family.code());
  }

  public static KeyType eccPublicKey(EccFamily family) {
    return new KeyType(ECC | family.code());
  }

  public static KeyType dhKeyPair(DhFamily family) {
    return new KeyType(DH | PAIR | family.code());
  }

  public static KeyType dhPublicKey(DhFamily family) {
    return new KeyType(DH | family.code());
  }

  public static KeyType slhDsaKeyPair(SlhDsaFamily family) {
    return new KeyType(SLH_DSA | PAIR | family.code());
  }

  public static KeyType slhDsaPublicKey(SlhDsaFamily family) {
    return new KeyType(SLH_DSA | family.code());
  }

  public static KeyType spake2pKeyPair(EccFamily family) {
    return new KeyType(SPAKE2P | PAIR | family.code());
  }

  public static KeyType spake2pPublicKey(EccFamily family) {
    return new KeyType(SPAKE2P | family.code());
  }

  /** Returns whether this is a key pair: {@code PSA_KEY_TYPE_IS_KEY_PAIR}. */
  public boolean isKeyPair() {
    return (code & (ASYMMETRIC | PAIR)) == (ASYMMETRIC | PAIR);
  }

  /** Returns whether this is a public key alone: {@code PSA_KEY_TYPE_IS_PUBLIC_KEY}. */
  public boolean isPublicKey() {
    return (code & (ASYMMETRIC | PAIR)) == ASYMMETRIC;
  }

  /** Returns whether this is a key pair or a public key: {@code PSA_KEY_TYPE_IS_ASYMMETRIC}. */
  public boolean isAsymmetric() {
    return (code & ASYMMETRIC) != 0;
  }

  /**
   * Returns the type of this key pair's public key, and any other type as it is: {@code
   * PSA_KEY_TYPE_PUBLIC_KEY_OF_KEY_PAIR}.
   */
  public KeyType publicKey() {
    return isKeyPair() ? new KeyType(code & ~PAIR) : this;
  }

  /**
   * Returns the type of this public key's key pair, and any other type as it is: {@code
   * PSA_KEY_TYPE_KEY_PAIR_OF_PUBLIC_KEY}.
   */
  public KeyType keyPair() {
    return isPublicKey() ? new KeyType(code | PAIR) : this;
  }

  /** Returns the family of an elliptic-curve key: {@code PSA_KEY_TYPE_ECC_GET_FAMILY}. */
  public Optional<EccFamily> eccFamily() {
    return family(ECC, EccFamily.values(), EccFamily::code);
  }

  /** Returns the family of a Diffie-Hellman key: {@code PSA_KEY_TYPE_DH_GET_FAMILY}. */
  public Optional<DhFamily> dhFamily() {
    return family(DH, DhFamily.values(), DhFamily::code);
  }

  /** Returns the family of an SLH-DSA key: {@code PSA_KEY_TYPE_SLH_DSA_GET_FAMILY}. */
  public Optional<SlhDsaFamily> slhDsaFamily() {
    return family(SLH_DSA, SlhDsaFamily.values(), SlhDsaFamily::code);
  }

  /** Returns the family of a SPAKE2+ key: {@code PSA_KEY_TYPE_SPAKE2P_GET_FAMILY}. */
  public Optional<EccFamily> spake2pFamily() {
    return family(SPAKE2P, EccFamily.values(), EccFamily::code);
  }

  private <F> Optional<F> family(int base, F[] families, ToIntFunction<F> codeOf) {
    if ((publicKey().code & ~FAMILY) == base) {
      for (F family : families) {
        if (codeOf.applyAsInt(family) == (code & FAMILY)) {
          return Optional.of(family);
        }
      }
    }
    return Optional.empty();
  }

  /** Returns the {@code psa_key_type_t} value. */
  public int code() {
    return code;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KeyType type && code == type.code;
  }

  @Override
  public int hashCode() {
    return code;
  }

  /** Returns a name such as {@code AES} or {@code ECC_KEY_PAIR(SECP_R1)}. */
  @Override
  public String toString() {
    String half = isKeyPair() ? "_KEY_PAIR(" : "_PUBLIC_KEY(";
    return eccFamily()
        .map(family -> "ECC" + half + family + ")")
        .or(() -> spake2pFamily().map(family -> "SPAKE2P" + half + family + ")"))
        .or(() -> dhFamily().map(family -> "DH" + half + family + ")"))
        .or(() -> slhDsaFamily().map(family -> "SLH_DSA" + half + family + ")"))
        .orElse(NAMES.getOrDefault(code, "0x" + HexFormat.of().toHexDigits((short) code)));
  }
}
