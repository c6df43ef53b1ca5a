package io.psa4j.internal.backend.tpm;

import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;

/** Builds a TPM structure. It cannot be wiped, so it is not for secrets. */
final class Wire {
  static final int ALG_AES = 0x06;
  static final int ALG_KEYEDHASH = 0x08;
  static final int ALG_SHA256 = 0x0b;
  static final int ALG_NULL = 0x10;
  static final int ALG_ECC = 0x23;
  static final int ALG_CFB = 0x43;

  static final byte[] EMPTY = {};

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  Wire u8(int value) {
    out.write(value);
    return this;
  }

  Wire u16(int value) {
    return u8(value >> 8).u8(value);
  }

  Wire u32(int value) {
    return u16(value >> 16).u16(value);
  }

  Wire raw(byte[] bytes) {
    out.writeBytes(bytes);
    return this;
  }

  /** Adds a {@code TPM2B}: bytes after their length. */
  Wire sized(byte[] bytes) {
    return u16(bytes.length).raw(bytes);
  }

  byte[] bytes() {
    return out.toByteArray();
  }

  byte[] sha256() {
    return JdkCrypto.sha256(bytes());
  }

  /** Reads a {@code TPM2B}. */
  static byte[] takeSized(ByteBuffer in) {
    return Encoding.take(in, Short.toUnsignedInt(in.getShort()));
  }
}
