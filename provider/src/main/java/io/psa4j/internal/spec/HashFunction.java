package io.psa4j.internal.spec;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The hash functions that PSA names, whether or not a driver computes them. */
public enum HashFunction {
  MD2(0x01, 16, 16, "MD2"),
  MD4(0x02, 16, 64, "MD4"),
  MD5(0x03, 16, 64, "MD5"),
  RIPEMD160(0x04, 20, 64, "RIPEMD160"),
  SHA_1(0x05, 20, 64, "SHA-1"),
  AES_MMO_ZIGBEE(0x07, 16, 16, "AES-MMO"),
  SHA_224(0x08, 28, 64, "SHA-224"),
  SHA_256(0x09, 32, 64, "SHA-256"),
  SHA_384(0x0a, 48, 128, "SHA-384"),
  SHA_512(0x0b, 64, 128, "SHA-512"),
  SHA_512_224(0x0c, 28, 128, "SHA-512/224"),
  SHA_512_256(0x0d, 32, 128, "SHA-512/256"),
  SHA_256_192(0x0e, 24, 64, "SHA-256/192"),
  SHA3_224(0x10, 28, 144, "SHA3-224"),
  SHA3_256(0x11, 32, 136, "SHA3-256"),
  SHA3_384(0x12, 48, 104, "SHA3-384"),
  SHA3_512(0x13, 64, 72, "SHA3-512"),
  SM3(0x14, 32, 64, "SM3"),
  SHAKE256_512(0x15, 64, 136, "SHAKE256-512"),
  SHAKE128_256(0x16, 32, 168, "SHAKE128-256"),
  SHAKE256_192(0x17, 24, 136, "SHAKE256-192"),
  SHAKE256_256(0x18, 32, 136, "SHAKE256-256"),
  ASCON_HASH256(0x19, 32, 8, "Ascon-Hash256"),
  BLAKE2S_HASH256(0x1c, 32, 64, "BLAKE2S-256"),
  BLAKE2SP_HASH256(0x1d, 32, 64, "BLAKE2SP-256"),
  BLAKE2B_HASH512(0x1e, 64, 128, "BLAKE2B-512"),
  BLAKE2BP_HASH512(0x1f, 64, 128, "BLAKE2BP-512");

  private static final @Nullable HashFunction[] BY_ID = new HashFunction[256];

  static {
    for (HashFunction hash : values()) {
      BY_ID[hash.id] = hash;
    }
  }

  private final int id;
  private final int length;
  private final int blockLength;
  private final String jcaName;

  HashFunction(int id, int length, int blockLength, String jcaName) {
    this.id = id;
    this.length = length;
    this.blockLength = blockLength;
    this.jcaName = jcaName;
  }

  /** Returns the hash that an algorithm is or is built on, or null if it names no known one. */
  public static @Nullable HashFunction in(int algorithm) {
    return BY_ID[algorithm & Fields.HASH];
  }

  public int code() {
    return Scheme.HASH.code() | id;
  }

  public int length() {
    return length;
  }

  public int blockLength() {
    return blockLength;
  }

  /**
   * Returns the length of the chaining value in a suspended state, or 0 if psa4j cannot suspend it.
   */
  public int stateLength() {
    return switch (this) {
      case MD5, SHA_1 -> length;
      case SHA_224, SHA_256, SHA_384, SHA_512, SHA_512_224, SHA_512_256 -> blockLength / 2;
      default -> 0;
    };
  }

  /** Returns its object identifier, or null if it has none. */
  public @Nullable String oid() {
    int nist =
        List.of(
                SHA_256,
                SHA_384,
                SHA_512,
                SHA_224,
                SHA_512_224,
                SHA_512_256,
                SHA3_224,
                SHA3_256,
                SHA3_384,
                SHA3_512,
                SHAKE128_256,
                SHAKE256_512)
            .indexOf(this);
    return switch (this) {
      case MD5 -> "1.2.840.113549.2.5";
      case RIPEMD160 -> "1.3.36.3.2.1";
      case SHA_1 -> "1.3.14.3.2.26";
      case SM3 -> "1.2.156.10197.1.401";
      default -> nist < 0 ? null : "2.16.840.1.101.3.4.2." + (nist + 1);
    };
  }

  /** Returns the identifier inside a signature, where PSA names SM3 as RSA with SM3 is named. */
  public @Nullable String signedOid() {
    return this == SM3 ? "1.2.156.10197.1.504" : oid();
  }

  /** Returns its MessageDigest name, such as {@code SHA-512/256}. */
  public String jcaName() {
    return jcaName;
  }

  /** Returns its name inside other JCA names, such as {@code SHA512/256} in HmacSHA512/256. */
  public String jcaInfix() {
    return jcaName.replace("SHA-", "SHA");
  }
}
