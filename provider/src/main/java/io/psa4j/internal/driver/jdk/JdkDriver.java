package io.psa4j.internal.driver.jdk;

import io.psa4j.internal.driver.Driver;
import io.psa4j.internal.driver.Offer;
import io.psa4j.internal.driver.Primitive;
import java.security.Provider;
import java.security.Security;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The JDK's providers, each looked up by name so that no call comes back to psa4j's own. */
public final class JdkDriver implements Driver {
  private static final int PRIORITY = 200;

  @Override
  public String name() {
    return "jdk";
  }

  @Override
  public List<Offer<?>> offers() {
    return List.of(
        new Offer<>(Primitive.Hash.class, PRIORITY, JdkSymmetric::hash),
        new Offer<>(Primitive.Mac.class, PRIORITY, JdkSymmetric::mac),
        new Offer<>(Primitive.Cipher.class, PRIORITY, JdkSymmetric::cipher),
        new Offer<>(Primitive.Aead.class, PRIORITY, JdkSymmetric::aead),
        new Offer<>(Primitive.Signer.class, PRIORITY, JdkAsymmetric::signer),
        new Offer<>(Primitive.Verifier.class, PRIORITY, JdkAsymmetric::verifier),
        new Offer<>(Primitive.Agreement.class, PRIORITY, JdkAsymmetric::agreement),
        new Offer<>(Primitive.Generator.class, PRIORITY, JdkAsymmetric::generator));
  }

  /** Returns the provider if it is installed and has the service, else null. */
  static @Nullable Provider offering(String name, String type, String algorithm) {
    Provider provider = Security.getProvider(name);
    return provider != null && provider.getService(type, algorithm) != null ? provider : null;
  }
}
