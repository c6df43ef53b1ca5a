package io.psa4j.keys;

/** A family of elliptic curves, in which a key's size picks one: {@code psa_ecc_family_t}. */
public enum EccFamily {
  SECP_K1(0x17),
  /** The NIST prime curves, such as P-256. */
  SECP_R1(0x12),
  SECP_R2(0x1b),
  SECT_K1(0x27),
  SECT_R1(0x22),
  SECT_R2(0x2b),
  BRAINPOOL_P_R1(0x30),
  FRP(0x33),
  /** X25519 (255 bits) and X448. */
  MONTGOMERY(0x41),
  /** Ed25519 (255 bits) and Ed448. */
  TWISTED_EDWARDS(0x42);

  private final int code;

  EccFamily(int code) {
    this.code = code;
  }

  /** Returns the {@code PSA_ECC_FAMILY_*} value. */
  public int code() {
    return code;
  }
}
