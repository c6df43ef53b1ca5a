package io.psa4j.internal.jca.kdf;

import io.psa4j.internal.jca.common.Others;
import java.security.InvalidAlgorithmParameterException;
import java.security.NoSuchAlgorithmException;
import java.security.spec.AlgorithmParameterSpec;
import javax.crypto.KDF;
import javax.crypto.KDFParameters;
import javax.crypto.KDFSpi;
import javax.crypto.SecretKey;
import org.jspecify.annotations.Nullable;

/**
 * The HKDF of a program that names no provider. Only psa4j's own keys and parameters are served
 * here.
 */
final class DropInKdf extends KDFSpi {
  private final PsaKdf own;
  private final Others<KDF> others;

  DropInKdf(PsaKdf own, Others.Request request) throws InvalidAlgorithmParameterException {
    super(null);
    this.own = own;
    this.others = new Others<>(request, KDF::getInstance, unused -> request.provider());
  }

  @Override
  protected @Nullable KDFParameters engineGetParameters() {
    return null;
  }

  @Override
  protected SecretKey engineDeriveKey(String algorithm, AlgorithmParameterSpec spec)
      throws InvalidAlgorithmParameterException, NoSuchAlgorithmException {
    SecretKey key =
        own.isNeededFor(spec)
            ? null
            : others
                .<SecretKey, InvalidAlgorithmParameterException, NoSuchAlgorithmException>answer(
                    other -> other.deriveKey(algorithm, spec));
    return key != null ? key : own.engineDeriveKey(algorithm, spec);
  }

  @Override
  protected byte[] engineDeriveData(AlgorithmParameterSpec spec)
      throws InvalidAlgorithmParameterException {
    byte[] data = own.isNeededFor(spec) ? null : others.answer(other -> other.deriveData(spec));
    return data != null ? data : own.engineDeriveData(spec);
  }
}
