package io.psa4j.internal.backend.tpm;

/**
 * Something in a TPM, with its Name. A session's HMAC covers the Name, so a command fails if the
 * handle has come to mean anything else.
 */
final class TpmHandle {
  static final TpmHandle OWNER = of(0x40000001);
  static final TpmHandle NULL = of(0x40000007);

  final int value;
  final byte[] name;

  private TpmHandle(int value, byte[] name) {
    this.value = value;
    this.name = name;
  }

  /** Returns a handle that is its own Name: a hierarchy's or a session's. */
  static TpmHandle of(int value) {
    return new TpmHandle(value, new Wire().u32(value).bytes());
  }

  /** Returns the handle of an object or an NV index. */
  static TpmHandle of(int value, byte[] publicArea) {
    return new TpmHandle(value, nameOf(new Wire().raw(publicArea)));
  }

  static byte[] nameOf(Wire content) {
    return new Wire().u16(Wire.ALG_SHA256).raw(content.sha256()).bytes();
  }
}
