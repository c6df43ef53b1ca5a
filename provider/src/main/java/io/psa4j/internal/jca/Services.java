package io.psa4j.internal.jca;

import io.psa4j.Settings;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Lookups;
import io.psa4j.internal.jca.common.References;
import io.psa4j.internal.jca.keystore.LiveConnector;
import io.psa4j.internal.jca.keystore.ReferenceResolver;
import io.psa4j.internal.jca.keystore.StoreConnector;
import io.psa4j.internal.jca.keystore.Stores;
import io.psa4j.internal.wiring.Host;
import java.security.Provider;
import java.util.ArrayList;
import java.util.HashMap;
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
  private final References references;
  private final List<Provider.Service> services = new ArrayList<>();
  private final Map<String, Factory> unnamedCiphers = new HashMap<>();
  private final ServiceTable table = new ServiceTable(this);
  private volatile @Nullable Backend backend;

  /** Lists the services of a provider. Nothing behind them is set up until one is used. */
  public Services(
      Provider provider,
      Supplier<Settings> settings,
      Host host,
      Supplier<char @Nullable []> storePassword) {
    this.provider = provider;
    this.settings = settings;
    Stores stores = new Stores(settings, host);
    LiveConnector connector = new StoreConnector(stores);
    this.references = new ReferenceResolver(stores, connector, storePassword);
    table.fill(stores, connector, references);
  }

  public List<Provider.Service> all() {
    return services;
  }

  /**
   * Returns the service for a look-up.
   *
   * @param registered what the provider's own table has under the name
   */
  public Provider.@Nullable Service find(
      String type, String name, Provider.@Nullable Service registered) {
    if (registered instanceof Row row) {
      return Lookups.answers(type, name) ? row.under(name) : null;
    }
    return registered == null && type.equals("Mac") && Lookups.answers(type, name)
        ? table.truncatedMac(name)
        : registered;
  }

  /** Returns whether a provider is psa4j, under whatever settings. */
  static boolean isOwn(Provider provider) {
    return provider.getService("KeyStore", "PSA-ITS") != null;
  }

  /** Adds a row whose engine needs the drivers. */
  void add(String type, String name, Object meaning, Factory factory, String... aliases) {
    services.add(row(type, name, meaning, factory, aliases));
  }

  /**
   * Adds a row.
   *
   * @param meaning what it stands for in PSA's terms, for the service's {@code toString}
   * @param aliases other names and OIDs; an empty one is passed over
   */
  void add(String type, String name, Object meaning, Row.Maker maker, String... aliases) {
    services.add(new Row(this, provider, type, name, meaning, maker, aliases));
  }

  Row row(String type, String name, Object meaning, Factory factory, String... aliases) {
    return new Row(this, provider, type, name, meaning, () -> factory.create(backend()), aliases);
  }

  /** Gives a cipher's alias another meaning for programs that name no provider. */
  void whenUnnamed(String alias, Factory factory) {
    unnamedCiphers.put(alias, factory);
  }

  @Nullable Object unnamedCipher(String alias) {
    Factory factory = unnamedCiphers.get(alias);
    return factory == null ? null : factory.create(backend());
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
}
