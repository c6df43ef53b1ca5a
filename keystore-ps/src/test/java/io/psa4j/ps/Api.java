package io.psa4j.ps;

import io.psa4j.PsaException;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import io.psa4j.its.SecureStorage;

/** The two storage APIs, for tests that hold for both. */
enum Api {
  ITS,
  PS;

  SecureStorage on(PsaStore store) throws PsaException {
    return this == ITS ? InternalTrustedStorage.of(store) : ProtectedStorage.open(store);
  }

  /** Returns {@code length} bytes that count up from {@code first}. */
  static byte[] counting(int first, int length) {
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[i] = (byte) (first + i);
    }
    return bytes;
  }
}
