package io.psa4j.internal.driver.jca;

import io.psa4j.internal.support.Libraries;
import java.lang.reflect.InvocationTargetException;
import java.security.Provider;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A provider that may be on the class path. It is loaded on first need, and never registered. */
enum NativeLibrary implements Library {
  ACCP("com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider") {
    @Override
    Provider load(Class<?> entry) throws ReflectiveOperationException {
      Provider provider = (Provider) entry.getField("INSTANCE").get(null);
      if (entry.getMethod("getLoadingError").invoke(provider) instanceof Throwable cause) {
        throw new InvocationTargetException(cause);
      }
      return provider;
    }
  },
  CONSCRYPT("org.conscrypt.Conscrypt") {
    @Override
    Provider load(Class<?> entry) throws ReflectiveOperationException {
      entry.getMethod("checkAvailability").invoke(null);
      return (Provider) entry.getMethod("newProvider").invoke(null);
    }

    @Override
    public boolean copiesWholeArrays() {
      return true;
    }
  };

  private record Outcome(@Nullable Provider provider, String condition) {}

  private final String entryClass;

  /** No lock guards it: loading may need a digest, and a second instance does no harm. */
  @SuppressWarnings("ImmutableEnumChecker")
  private volatile @Nullable Outcome outcome;

  NativeLibrary(String entryClass) {
    this.entryClass = entryClass;
  }

  abstract Provider load(Class<?> entry) throws ReflectiveOperationException;

  private Outcome outcome() {
    Outcome known = outcome;
    if (known == null) {
      try {
        known =
            new Outcome(
                load(Libraries.load(name().toLowerCase(Locale.ROOT), entryClass)), "in use");
      } catch (ClassNotFoundException e) {
        known = new Outcome(null, "not on the class path");
      } catch (ReflectiveOperationException | LinkageError | RuntimeException e) {
        known =
            new Outcome(
                null, "does not load (" + Objects.requireNonNullElse(e.getCause(), e) + ")");
      }
      outcome = known;
    }
    return known;
  }

  @Override
  public @Nullable Provider offering(String type, String algorithm) {
    Provider provider = outcome().provider();
    return provider != null && provider.getService(type, algorithm) != null ? provider : null;
  }

  @Override
  public boolean isNative() {
    return true;
  }

  @Override
  public String condition() {
    return outcome().condition();
  }
}
