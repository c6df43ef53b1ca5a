package io.psa4j.keys;

/**
 * A family of SLH-DSA parameter sets, with small (S) or fast (F) signatures, in which a key's size
 * picks one: {@code psa_slh_dsa_family_t}.
 */
public enum SlhDsaFamily {
  SHA2_S(0x02),
  SHA2_F(0x04),
  SHAKE_S(0x0b),
  SHAKE_F(0x0d);

  private final int code;

  SlhDsaFamily(int code) {
    this.code = code;
  }

  /** Returns the {@code PSA_SLH_DSA_FAMILY_*} value. */
  public int code() {
    return code;
  }
}
