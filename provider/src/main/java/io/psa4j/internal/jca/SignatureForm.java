package io.psa4j.internal.jca;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.Der;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import java.io.IOException;
import java.math.BigInteger;
import java.security.SignatureException;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.util.Arrays;
import java.util.function.Predicate;
import org.bouncycastle.crypto.signers.StandardDSAEncoding;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/**
 * What a JCA signature name stands for.
 *
 * @param algorithm null for PSS, whose parameters choose it
 * @param der whether r and s are wrapped in DER, where PSA puts them side by side
 * @param curves the curves that the name admits
 */
record SignatureForm(@Nullable Algorithm algorithm, boolean der, Predicate<Curve> curves) {
  static final SignatureForm PSS = new SignatureForm(null, false, curve -> true);

  static SignatureForm plain(Algorithm algorithm) {
    return onCurves(algorithm, curve -> true);
  }

  static SignatureForm onCurves(Algorithm algorithm, Predicate<Curve> curves) {
    return new SignatureForm(algorithm, false, curves);
  }

  static SignatureForm der(Algorithm algorithm) {
    return new SignatureForm(algorithm, true, curve -> true);
  }

  /** Returns the algorithm that the parameters choose, or null if PSA has none for them. */
  @Nullable Algorithm algorithm(@Nullable AlgorithmParameterSpec parameters) {
    if (algorithm != null) {
      return parameters == null ? algorithm : null;
    }
    if (parameters instanceof PSSParameterSpec pss
        && pss.getMGFAlgorithm().equalsIgnoreCase("MGF1")
        && pss.getMGFParameters() instanceof MGF1ParameterSpec mgf
        && pss.getTrailerField() == PSSParameterSpec.TRAILER_FIELD_BC) {
      HashFunction hash = hash(pss.getDigestAlgorithm());
      if (hash != null
          && hash == hash(mgf.getDigestAlgorithm())
          && pss.getSaltLength() == hash.length()) {
        return Algorithm.rsaPss(Algorithm.fromCode(hash.code()));
      }
    }
    return null;
  }

  private static @Nullable HashFunction hash(String name) {
    return Arrays.stream(HashFunction.values())
        .filter(
            hash -> hash.jcaName().equalsIgnoreCase(name) || hash.jcaInfix().equalsIgnoreCase(name))
        .findFirst()
        .orElse(null);
  }

  /** Returns a PSA signature in this form. */
  byte[] encode(byte[] signature, KeyAttributes key) throws SignatureException {
    if (!der) {
      return signature;
    }
    int half = signature.length / 2;
    try {
      return StandardDSAEncoding.INSTANCE.encode(
          order(key),
          new BigInteger(1, signature, 0, half),
          new BigInteger(1, signature, half, half));
    } catch (IOException e) {
      throw new SignatureException(e);
    }
  }

  /** Returns a signature in PSA's form. One whose numbers are out of range comes back empty. */
  byte[] decode(byte[] signature, KeyAttributes key) throws SignatureException {
    if (!der) {
      return signature;
    }
    BigInteger[] numbers;
    try {
      numbers =
          Der.parse(signature, unused -> StandardDSAEncoding.INSTANCE.decode(null, signature));
    } catch (PsaException e) {
      throw new SignatureException("The signature is not two numbers in DER.", e);
    }
    if (numbers[0].max(numbers[1]).compareTo(order(key)) >= 0) {
      return new byte[0];
    }
    int half = requireNonNull(Curve.of(key)).privateLength();
    byte[] raw = new byte[2 * half];
    BigIntegers.asUnsignedByteArray(numbers[0], raw, 0, half);
    BigIntegers.asUnsignedByteArray(numbers[1], raw, half, half);
    return raw;
  }

  private static BigInteger order(KeyAttributes key) {
    return requireNonNull(Curve.of(key)).parameters().getN();
  }
}
