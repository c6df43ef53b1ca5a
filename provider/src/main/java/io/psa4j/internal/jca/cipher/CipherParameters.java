package io.psa4j.internal.jca.cipher;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.ProviderException;
import java.security.SecureRandom;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.InvalidParameterSpecException;
import java.security.spec.MGF1ParameterSpec;
import java.util.HexFormat;
import java.util.List;
import javax.crypto.spec.ChaCha20ParameterSpec;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.OAEPParameterSpec;
import javax.crypto.spec.PSource;
import org.jspecify.annotations.Nullable;

/** Makes, encodes and decodes the parameters of a cipher, in the JDK's classes. */
final class CipherParameters {
  private static final int TAG_BITS = 128;

  private CipherParameters() {}

  /** Returns the parameters for a caller who gives none; null if there are none to have. */
  static @Nullable AlgorithmParameterSpec fresh(Transformation cipher, SecureRandom random) {
    if (cipher.scheme() == Scheme.RSA_OAEP || cipher.scheme() == Scheme.RSA_OAEP_MGF1_SHA1) {
      String hash = requireNonNull(HashFunction.in(cipher.algorithm().code())).jcaName();
      return new OAEPParameterSpec(
          hash,
          "MGF1",
          cipher.scheme() == Scheme.RSA_OAEP && !hash.equals("SHA-1")
              ? new MGF1ParameterSpec(hash)
              : MGF1ParameterSpec.SHA1,
          PSource.PSpecified.DEFAULT);
    }
    if (cipher.algorithm().is(Algorithm.Category.KEY_WRAP)) {
      return new IvParameterSpec(
          HexFormat.of().parseHex(cipher.scheme() == Scheme.KW ? "a6a6a6a6a6a6a6a6" : "a65959a6"));
    }
    byte[] iv = new byte[cipher.ivLength()];
    if (iv.length == 0) {
      return null;
    }
    random.nextBytes(iv);
    if (cipher.isAead() && !cipher.isChaCha()) {
      return new GCMParameterSpec(TAG_BITS, iv);
    }
    // The JDK starts its counter at 1, and Bouncy Castle, under its own name, at 0.
    return cipher.name().equals("ChaCha20")
        ? new ChaCha20ParameterSpec(iv, 1)
        : new IvParameterSpec(iv);
  }

  static byte @Nullable [] iv(@Nullable AlgorithmParameterSpec spec) {
    if (spec instanceof GCMParameterSpec gcm) {
      return gcm.getIV();
    }
    if (spec instanceof ChaCha20ParameterSpec chacha) {
      return chacha.getNonce();
    }
    return spec instanceof IvParameterSpec plain ? plain.getIV() : null;
  }

  /** Returns the parameters as an object, or null where the JDK has no encoding for them. */
  static @Nullable AlgorithmParameters encode(
      Transformation cipher, @Nullable AlgorithmParameterSpec spec) {
    String name = null;
    if (spec instanceof GCMParameterSpec) {
      // CCM's parameters have the same ASN.1.
      name = "GCM";
    } else if (spec instanceof OAEPParameterSpec) {
      name = "OAEP";
    } else if (spec instanceof IvParameterSpec iv) {
      name =
          cipher.scheme() == Scheme.CHACHA20_POLY1305
              ? "ChaCha20-Poly1305"
              : iv.getIV().length == Transformation.BLOCK
                      || cipher.algorithm().is(Algorithm.Category.KEY_WRAP)
                  ? "AES"
                  : null;
    }
    try {
      if (name == null) {
        return null;
      }
      AlgorithmParameters encoded = AlgorithmParameters.getInstance(name, "SunJCE");
      encoded.init(spec);
      return encoded;
    } catch (GeneralSecurityException e) {
      throw new ProviderException("Cannot encode the parameters. Keep SunJCE in java.security.", e);
    }
  }

  static AlgorithmParameterSpec decode(AlgorithmParameters encoded)
      throws InvalidAlgorithmParameterException {
    for (Class<? extends AlgorithmParameterSpec> type :
        List.of(GCMParameterSpec.class, IvParameterSpec.class, OAEPParameterSpec.class)) {
      try {
        return encoded.getParameterSpec(type);
      } catch (InvalidParameterSpecException e) {
        // They may be of the next type.
      }
    }
    throw new InvalidAlgorithmParameterException(
        "These " + encoded.getAlgorithm() + " parameters hold no IV, nonce or OAEP settings.");
  }
}
