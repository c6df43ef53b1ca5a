package io.psa4j.internal.operator;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.keyfile.ByteText;
import io.psa4j.internal.keyfile.SingleKeys;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the keys and bytes that the attest commands are given. */
public final class DeviceKeys {
  private DeviceKeys() {}

  /** Reads hexadecimal that is plain, spaced or a C array; or returns null. */
  public static byte @Nullable [] hex(String text) {
    return ByteText.hex(text);
  }

  /**
   * Reads a MAC's secret, and wipes the file's bytes. Text is never the secret itself, since its
   * last newline would be in doubt.
   */
  public static byte[] secret(Path file, byte[] bytes) throws PsaException {
    try {
      if (SingleKeys.isPemOrPublic(bytes)) {
        throw new PsaException(
            Status.INVALID_ARGUMENT,
            Text.quote(file)
                + " holds PEM or a public key, which cannot be a MAC's secret. Give the secret's"
                + " own bytes, in binary, hexadecimal or base64.");
      }
      return ByteText.decode(bytes, "The secret");
    } finally {
      Secrets.wipe(bytes);
    }
  }

  /**
   * Returns the scalar of an EC key that fits ES256, ES384 or ES512, and wipes the file's bytes.
   */
  public static byte[] privateScalar(byte[] bytes, String algorithm) throws PsaException {
    Map<String, Curve> curves =
        Map.of("ES256", Curve.P256, "ES384", Curve.P384, "ES512", Curve.P521);
    try (KeyData key = SingleKeys.privateKey(bytes)) {
      if (Curve.of(key.attributes()) != requireNonNull(curves.get(algorithm))) {
        throw new PsaException(
            Status.INVALID_ARGUMENT,
            algorithm
                + " cannot use this key. ES256 needs one on P-256, ES384 on P-384 and ES512 on"
                + " P-521.");
      }
      return key.bytes().clone();
    } finally {
      Secrets.wipe(bytes);
    }
  }
}
