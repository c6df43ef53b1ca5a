package io.psa4j.engine;

import static java.util.Objects.requireNonNull;

import io.psa4j.crypto.InterruptibleOperation;
import io.psa4j.internal.text.Text;
import java.security.NoSuchAlgorithmException;
import java.security.NoSuchProviderException;
import java.security.Provider;
import java.security.Security;
import org.jspecify.annotations.Nullable;

/**
 * What the engines of this package share. Like the JDK's, each is for one thread at a time.
 *
 * <p>A provider offers one by registering a subclass under the engine's service type.
 */
public abstract class Engine {
  /** The budget with which one slice does all the work. */
  public static final int UNLIMITED = InterruptibleOperation.UNLIMITED;

  private @Nullable Provider provider;
  private String algorithm = "";
  private int maxOps = UNLIMITED;

  Engine() {}

  /** Returns the name that was given to {@code getInstance}. */
  public final String getAlgorithm() {
    return algorithm;
  }

  /** Returns the provider that {@code getInstance} found. */
  public final Provider getProvider() {
    return requireNonNull(provider, "Engines come from getInstance.");
  }

  /** Returns the budget with which this engine's work starts. At first it is unlimited. */
  public final int getMaxOps() {
    return maxOps;
  }

  /** Sets that budget. An op is a few point operations or one inversion; 0 counts as 1. */
  public final void setMaxOps(int maxOps) {
    if (maxOps < 0) {
      throw new IllegalArgumentException(
          "A budget cannot be negative. Use UNLIMITED for no limit.");
    }
    this.maxOps = maxOps;
  }

  /** Finds the engines of one service type. */
  record Type<E extends Engine>(String name, Class<E> engine) {
    E get(String algorithm) throws NoSuchAlgorithmException {
      requireNonNull(algorithm);
      for (Provider provider : Security.getProviders()) {
        if (provider.getService(name, algorithm) != null) {
          return get(algorithm, provider);
        }
      }
      throw new NoSuchAlgorithmException(
          "No installed provider has the "
              + name
              + " "
              + Text.quote(algorithm)
              + ". Check the name, and that PsaProvider is added.");
    }

    E get(String algorithm, String providerName)
        throws NoSuchAlgorithmException, NoSuchProviderException {
      if (providerName == null || providerName.isEmpty()) {
        throw new IllegalArgumentException("No provider was named.");
      }
      Provider provider = Security.getProvider(providerName);
      if (provider == null) {
        throw new NoSuchProviderException(
            "The provider "
                + Text.quote(providerName)
                + " is not installed. Call Security.addProvider.");
      }
      return get(algorithm, provider);
    }

    E get(String algorithm, Provider provider) throws NoSuchAlgorithmException {
      requireNonNull(algorithm);
      if (provider == null) {
        throw new IllegalArgumentException("No provider was given.");
      }
      Provider.Service service = provider.getService(name, algorithm);
      Object made = service == null ? null : service.newInstance(null);
      if (!engine.isInstance(made)) {
        throw new NoSuchAlgorithmException(
            "The provider "
                + provider.getName()
                + " has no "
                + name
                + " "
                + Text.quote(algorithm)
                + ". Check the name.");
      }
      Engine found = (Engine) requireNonNull(made);
      found.provider = provider;
      found.algorithm = algorithm;
      return engine.cast(found);
    }
  }
}
