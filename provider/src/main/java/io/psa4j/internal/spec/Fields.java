package io.psa4j.internal.spec;

/** The fields of an encoded algorithm that vary within one scheme. */
public final class Fields {
  public static final int HASH = 0x000000ff;

  /** The length of a tag or a truncated MAC. */
  public static final int LENGTH_VALUE = 0x003f0000;

  /** Makes the length a minimum. */
  public static final int AT_LEAST = 0x00008000;

  public static final int LENGTH = LENGTH_VALUE | AT_LEAST;

  /** The derivation that follows a key agreement. */
  public static final int KDF = 0x0080ffff;

  public static final int CATEGORY = 0x7f000000;

  private Fields() {}

  /** Returns the length field: 0 in a MAC of full length. */
  public static int length(int algorithm) {
    return (algorithm & LENGTH_VALUE) >> 16;
  }
}
