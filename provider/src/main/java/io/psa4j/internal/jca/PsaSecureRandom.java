package io.psa4j.internal.jca;

import io.psa4j.internal.support.Secrets;
import java.security.Provider;
import java.security.ProviderException;
import java.security.SecureRandom;
import java.security.SecureRandomSpi;

/** The source of {@code psa_generate_random}. It needs no drivers, so nothing leads back to it. */
final class PsaSecureRandom extends SecureRandomSpi {
  private static final long serialVersionUID = 1L;

  private static SecureRandom source() {
    SecureRandom source = Secrets.random();
    Provider provider = source.getProvider();
    if (provider != null && Services.isOwn(provider)) {
      throw new ProviderException(
          "psa4j's SecureRandom needs the JDK's SUN provider. Keep it in java.security, where"
              + " putting PSA first means renumbering the others.");
    }
    return source;
  }

  /** A seed may only add to the state, and the system's generator does not need one. */
  @Override
  protected void engineSetSeed(byte[] seed) {}

  @Override
  protected void engineNextBytes(byte[] bytes) {
    source().nextBytes(bytes);
  }

  @Override
  protected byte[] engineGenerateSeed(int length) {
    return source().generateSeed(length);
  }
}
