package io.psa4j.internal.jca;

import io.psa4j.Settings;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.References;
import io.psa4j.internal.jca.keystore.LiveConnector;
import io.psa4j.internal.jca.keystore.ReferenceResolver;
import io.psa4j.internal.jca.keystore.StoreConnector;
import io.psa4j.internal.jca.keystore.Stores;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.wiring.Host;
import java.security.InvalidParameterException;
import java.security.Key;
import java.security.Provider;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns the rows of {@link ServiceTable} into services. Registration comes from them alone. */
public final class Services {
  interface Factory {
    Object create(Backend backend);
  }

  private final Provider provider;
  private final Supplier<Settings> settings;
  private final List<Provider.Service> services = new ArrayList<>();
  private volatile @Nullable Backend backend;

  private final References references;

  private Services(Provider provider, Supplier<Settings> settings, References references) {
    this.references = references;
    this.provider = provider;
    this.settings = settings;
  }

  /** Returns the services of a provider. Nothing behind them is set up until one is used. */
  public static List<Provider.Service> of(
      Provider provider,
      Supplier<Settings> settings,
      Host host,
      Supplier<char @Nullable []> storePassword) {
    Stores stores = new Stores(settings, host);
    LiveConnector connector = new StoreConnector(stores);
    References references = new ReferenceResolver(stores, connector, storePassword);
    Services services = new Services(provider, settings, references);
    new ServiceTable(services).fill(stores, connector, references);
    return services.services;
  }

  /** Returns whether a provider is psa4j, under whatever settings. */
  static boolean isOwn(Provider provider) {
    return provider.getService("KeyStore", "PSA-ITS") != null;
  }

  /** Adds a row whose engine needs the drivers. */
  void add(String type, String name, Object meaning, Factory factory, String... aliases) {
    add(type, name, meaning, () -> factory.create(backend()), aliases);
  }

  /**
   * Adds a row.
   *
   * @param meaning what it stands for in PSA's terms, for the service's {@code toString}
   * @param aliases other names and OIDs; an empty one is passed over
   */
  void add(String type, String name, Object meaning, Supplier<Object> factory, String... aliases) {
    List<String> names = new ArrayList<>();
    for (String alias : aliases) {
      if (!alias.isEmpty() && !alias.equals(name)) {
        names.add(alias);
        if (Character.isDigit(alias.charAt(0))) {
          names.add("OID." + alias);
        }
      }
    }
    services.add(new Row(provider, type, name, names, meaning, factory));
  }

  /** Takes no lock, since a class loader may need a digest; a second instance does no harm. */
  private Backend backend() {
    Backend known = backend;
    if (known == null) {
      known = new Backend(provider, settings, references);
      backend = known;
    }
    return known;
  }

  private static final class Row extends Provider.Service {
    private final Object meaning;
    private final Supplier<Object> factory;

    Row(
        Provider provider,
        String type,
        String name,
        List<String> aliases,
        Object meaning,
        Supplier<Object> factory) {
      super(
          provider,
          type,
          name,
          Services.class.getName(),
          aliases,
          type.equals("SecureRandom") ? Map.of("ThreadSafe", "true") : null);
      this.meaning = meaning;
      this.factory = factory;
    }

    @Override
    public String toString() {
      return super.toString() + "  meaning: " + meaning + "\n";
    }

    @Override
    public Object newInstance(@Nullable Object parameter) {
      if (parameter != null) {
        throw new InvalidParameterException(
            getType() + " " + getAlgorithm() + " takes no parameter.");
      }
      return factory.get();
    }

    /** Another provider's opaque key passes on to that provider. */
    @Override
    public boolean supportsParameter(@Nullable Object parameter) {
      return !(parameter instanceof Key key) || PlainKeys.isUsable(key);
    }
  }
}
