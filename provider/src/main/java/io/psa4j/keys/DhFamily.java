package io.psa4j.keys;

/** A family of Diffie-Hellman groups, in which a key's size picks one: {@code psa_dh_family_t}. */
public enum DhFamily {
  RFC7919(0x03),
  RFC3526(0x05);

  private final int code;

  DhFamily(int code) {
    this.code = code;
  }

  /** Returns the {@code PSA_DH_FAMILY_*} value. */
  public int code() {
    return code;
  }
}
