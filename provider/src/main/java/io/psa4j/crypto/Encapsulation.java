package io.psa4j.crypto;

import io.psa4j.keys.PsaKey;

/** A new shared secret, and the bytes from which the holder of the private key recovers it. */
public final class Encapsulation {
  private final PsaKey key;
  private final byte[] ciphertext;

  Encapsulation(PsaKey key, byte[] ciphertext) {
    this.key = key;
    this.ciphertext = ciphertext;
  }

  /** Returns the shared secret. */
  public PsaKey key() {
    return key;
  }

  /** Returns what to send. */
  public byte[] ciphertext() {
    return ciphertext.clone();
  }
}
