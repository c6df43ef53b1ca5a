package io.psa4j.internal.format;

import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;

/** A key's attributes with its bytes in PSA's export format. Closing it wipes the bytes. */
public final class KeyData implements AutoCloseable {
  private final KeyAttributes attributes;
  private final byte[] bytes;

  /** Takes over the array. */
  public KeyData(KeyAttributes attributes, byte[] bytes) {
    this.attributes = attributes;
    this.bytes = bytes;
  }

  public KeyAttributes attributes() {
    return attributes;
  }

  public KeyType type() {
    return attributes.type();
  }

  /** Returns the array itself. Whoever needs it after {@link #close} must copy it. */
  public byte[] bytes() {
    return bytes;
  }

  @Override
  public void close() {
    Secrets.wipe(bytes);
  }
}
