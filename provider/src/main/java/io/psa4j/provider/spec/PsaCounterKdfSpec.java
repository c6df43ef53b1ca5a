package io.psa4j.provider.spec;

import static java.util.Objects.requireNonNull;

import java.security.spec.KeySpec;
import javax.crypto.SecretKey;

/**
 * The inputs of the counter mode of NIST SP 800-108, for a {@code SecretKeyFactory} such as {@code
 * SP800-108CounterWithHmacSHA256}. Inside a {@link PsaImportSpec} it gives an opaque key.
 * Immutable.
 */
public final class PsaCounterKdfSpec implements KeySpec {
  private final SecretKey secret;
  private final byte[] label;
  private final byte[] context;
  private final String keyAlgorithm;
  private final int bits;

  /**
   * Takes the inputs.
   *
   * @param label may be empty, and has no zero byte
   * @param context may be empty
   * @param keyAlgorithm the name of the derived key, such as {@code AES} or {@code Generic}
   * @param bits its size, in whole bytes. It is an input too, so a shorter key is not the start of
   *     a longer one
   */
  public PsaCounterKdfSpec(
      SecretKey secret, byte[] label, byte[] context, String keyAlgorithm, int bits) {
    if (bits <= 0 || bits % 8 != 0 || keyAlgorithm.isEmpty()) {
      throw new IllegalArgumentException("Give the key a name, and a size in whole bytes.");
    }
    this.secret = requireNonNull(secret);
    this.label = label.clone();
    this.context = context.clone();
    this.keyAlgorithm = keyAlgorithm;
    this.bits = bits;
  }

  /** Returns the key from which the new one is derived. */
  public SecretKey secret() {
    return secret;
  }

  /** Returns the label. */
  public byte[] label() {
    return label.clone();
  }

  /** Returns the context. */
  public byte[] context() {
    return context.clone();
  }

  /** Returns the name of the derived key. */
  public String keyAlgorithm() {
    return keyAlgorithm;
  }

  /** Returns the size of the derived key. */
  public int bits() {
    return bits;
  }
}
