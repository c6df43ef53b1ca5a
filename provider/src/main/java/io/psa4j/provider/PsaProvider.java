package io.psa4j.provider;

import static java.util.Objects.requireNonNull;

import io.psa4j.Settings;
import io.psa4j.internal.jca.Services;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.Host;
import java.io.IOException;
import java.nio.file.Path;
import java.security.InvalidParameterException;
import java.security.Provider;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The JCA provider {@code PSA}, with the KeyStore types {@code PSA} and {@code PSA-ITS}.
 *
 * <pre>{@code
 * Security.addProvider(new PsaProvider());
 * KeyStore keys = KeyStore.getInstance(new File("keys.psa"), password);
 * }</pre>
 *
 * <p>It can stand anywhere in the provider list: a program that names no provider gets, for plain
 * keys, the answers that it got without it. Creating it does no I/O. Instances share no state.
 */
public final class PsaProvider extends Provider {
  /** The provider's name. */
  public static final String NAME = "PSA";

  private static final long serialVersionUID = 1L;
  private static final String VERSION = "0.1.0";

  private final transient @Nullable Services services;

  /** Creates a provider that reads the system properties and the environment when first needed. */
  public PsaProvider() {
    this(Settings::defaults, Host.LOCAL, () -> null);
  }

  /** Creates a provider with the given settings. */
  public PsaProvider(Settings settings) {
    this(constant(requireNonNull(settings)), Host.of(settings), () -> null);
  }

  /**
   * Creates a provider that gets the password for the stores of references from the program, and
   * not from {@code PSA_PASSWORD}.
   *
   * @param storePassword asked when a store has to be unlocked, for a new array each time, which is
   *     then wiped
   */
  public PsaProvider(Settings settings, Supplier<char[]> storePassword) {
    this(constant(requireNonNull(settings)), Host.of(settings), requireNonNull(storePassword));
  }

  private PsaProvider(
      Supplier<Settings> settings, Host host, Supplier<char @Nullable []> storePassword) {
    super(NAME, VERSION, "psa4j: keys under policy, in a sealed store");
    services = new Services(this, settings, host, storePassword);
    services.all().forEach(this::putService);
  }

  @Override
  public @Nullable Service getService(String type, String algorithm) {
    Service registered = super.getService(type, algorithm);
    // A provider that was deserialized has no services of its own.
    return services == null ? registered : services.find(type, algorithm, registered);
  }

  private static Supplier<Settings> constant(Settings settings) {
    return () -> settings;
  }

  /**
   * Returns a new provider with the settings in a properties file. This is what keytool's {@code
   * -providerarg} and the text after the provider's name in {@code java.security} call.
   *
   * @throws InvalidParameterException if the file cannot be read or a setting in it is wrong
   */
  @Override
  public Provider configure(String settingsFile) {
    try {
      return new PsaProvider(Settings.load(Path.of(settingsFile)));
    } catch (IOException e) {
      throw invalid("Cannot read the settings file (" + Text.describe(e) + "). Check its path.", e);
    } catch (IllegalArgumentException e) {
      throw invalid(String.valueOf(e.getMessage()), e);
    }
  }

  private static InvalidParameterException invalid(String message, Exception cause) {
    InvalidParameterException invalid = new InvalidParameterException(message);
    invalid.initCause(cause);
    return invalid;
  }
}
