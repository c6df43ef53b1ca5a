package io.psa4j.internal.jca;

import io.psa4j.internal.format.Curve;

/** The running JDK's default key sizes, so that putting psa4j first changes no program's keys. */
final class Defaults {
  private static final boolean RAISED = Runtime.version().feature() >= 19;

  static final int AES_BITS = RAISED ? 256 : 128;
  static final int RSA_BITS = RAISED ? 3072 : 2048;
  static final int DH_BITS = RSA_BITS;
  static final Curve CURVE = RAISED ? Curve.P384 : Curve.P256;

  private Defaults() {}
}
