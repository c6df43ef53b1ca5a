package io.psa4j;

import static java.util.Objects.requireNonNull;

import io.psa4j.SettingValues.Given;
import io.psa4j.SettingValues.Source;
import io.psa4j.SettingValues.Written;
import io.psa4j.internal.settings.Details;
import io.psa4j.internal.settings.HostBinding;
import io.psa4j.internal.settings.Place;
import io.psa4j.internal.settings.SettingsAccess;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Where stores live and how they behave. Immutable.
 *
 * <p>A setting comes from code or a properties file, else from the system property of the same
 * name, else from the environment. A blank value counts as absent. Every factory throws {@link
 * IllegalArgumentException} for an unknown name or an invalid value, and says where it came from.
 * No method returns or prints the password in a JDBC URL.
 *
 * <p>Without a home directory, a path that needs one lies under {@code
 * /dev/null/no-home-directory}, and only its use is refused.
 */
public final class Settings {
  /** The client id of a caller that states none: PSA's first non-secure client. */
  public static final int DEFAULT_CLIENT_ID = -1;

  private record Parsed(
      Path fileAnchor,
      String anchorName,
      String rootKey,
      boolean allowsExport,
      int clientId,
      OptionalLong quota,
      boolean keepsRecoveryCopy,
      boolean strictAnchor,
      Duration outageGrace,
      Duration retention,
      Set<String> drivers,
      int position,
      Details details) {}

  private final Map<Setting, Source> stated;
  private final UnaryOperator<@Nullable String> properties;
  private final UnaryOperator<@Nullable String> environment;
  private final Parsed parsed;
  private final @Nullable HostBinding host;

  static {
    SettingsAccess.register(
        new SettingsAccess() {
          @Override
          public Details details(Object settings) {
            return ((Settings) settings).parsed.details();
          }

          @Override
          public @Nullable HostBinding host(Object settings) {
            return ((Settings) settings).host;
          }

          @Override
          public Settings on(Object settings, HostBinding host) {
            Settings given = (Settings) settings;
            return new Settings(
                given.stated, given.properties, given.environment, given.parsed, host);
          }
        });
  }

  Settings(
      Map<Setting, Source> stated,
      UnaryOperator<@Nullable String> properties,
      UnaryOperator<@Nullable String> environment) {
    this(stated, properties, environment, parse(stated, properties, environment), null);
  }

  private Settings(
      Map<Setting, Source> stated,
      UnaryOperator<@Nullable String> properties,
      UnaryOperator<@Nullable String> environment,
      Parsed parsed,
      @Nullable HostBinding host) {
    this.stated = stated;
    this.properties = properties;
    this.environment = environment;
    this.parsed = parsed;
    this.host = host;
  }

  private static Parsed parse(
      Map<Setting, Source> stated,
      UnaryOperator<@Nullable String> properties,
      UnaryOperator<@Nullable String> environment) {
    Map<Setting, Source> sources = new EnumMap<>(Setting.class);
    for (Setting setting : Setting.values()) {
      put(sources, setting, environment.apply(setting.variable), setting.variable, Path.of(""));
      put(sources, setting, properties.apply(setting.key), "a system property", Path.of(""));
    }
    sources.putAll(stated);

    UserDirectories user = new UserDirectories(properties, environment);
    SettingValues values = new SettingValues(sources, user.home());
    Place store = values.place(Setting.STORE, () -> directory(user.data()));
    Place protectedStore =
        values.place(
            Setting.PROTECTED_STORE,
            () ->
                store instanceof Place.Directory in
                    ? directory(in.path().resolve("protected"))
                    : store);
    Place anchor = values.place(Setting.ANCHOR, () -> directory(user.state()));
    return new Parsed(
        values.directory(
            Setting.FILE_ANCHOR,
            () -> anchor instanceof Place.Directory in ? in.path() : user.state()),
        values.name(Setting.ANCHOR_NAME),
        values.rootKey(Setting.ROOT_KEY),
        values.choice(Setting.EXPORT, "deny", "allow").equals("allow"),
        values.nonZeroInt(Setting.CLIENT_ID, DEFAULT_CLIENT_ID),
        values.size(Setting.QUOTA),
        values.choice(Setting.RECOVERY_COPY, "true", "false").equals("true"),
        values.choice(Setting.STRICT_ANCHOR, "false", "true").equals("true"),
        values.time(Setting.OUTAGE_GRACE, "5m"),
        values.time(Setting.RETENTION, "30d"),
        values.subset(Setting.DRIVERS, "accp", "conscrypt", "jdk", "bc"),
        values.position(Setting.POSITION),
        new Details(store, protectedStore, anchor, values.inForce()));
  }

  private static Place directory(Path path) {
    return new Place.Directory(path.toAbsolutePath().normalize());
  }

  /** Returns the settings that the system properties and the environment give. */
  public static Settings defaults() {
    return new Settings(Map.of(), System::getProperty, System::getenv);
  }

  /** Returns the given settings, such as {@code Map.of("psa.store", "/srv/keys")}. */
  public static Settings of(Map<String, String> settings) {
    Map<Setting, Source> stated = new EnumMap<>(Setting.class);
    settings.forEach((key, value) -> put(stated, Setting.named(key), value, "code", Path.of("")));
    return new Settings(stated, System::getProperty, System::getenv);
  }

  /**
   * Reads a properties file in UTF-8 or UTF-16. A relative path in it starts at the file's own
   * directory.
   */
  public static Settings load(Path file) throws IOException {
    return load(
        file, warning -> System.getLogger("io.psa4j").log(System.Logger.Level.WARNING, warning));
  }

  /**
   * Like {@link #load(Path)}, for a caller who shows warnings itself. A file that sets nothing gets
   * one.
   */
  public static Settings load(Path file, Consumer<String> warnings) throws IOException {
    Path base = file.toAbsolutePath().resolveSibling("");
    Map<Setting, Source> stated = new EnumMap<>(Setting.class);
    SettingsFile.read(file)
        .forEach((key, value) -> put(stated, key, value, Text.quote(file), base));
    if (stated.isEmpty()) {
      warnings.accept(
          "The settings file "
              + Text.quote(file)
              + " sets nothing, so the environment and the defaults apply, and they may name"
              + " another store. Check the step that wrote it.");
    }
    return new Settings(stated, System::getProperty, System::getenv);
  }

  /** Returns these settings with one of them changed. */
  public Settings with(String key, String value) {
    Map<Setting, Source> changed = new HashMap<>(stated);
    changed.remove(Setting.named(key));
    put(changed, Setting.named(key), value, "code", Path.of(""));
    return restated(changed);
  }

  /**
   * Returns these settings with {@code psa.store}, {@code psa.protectedStore} or {@code psa.anchor}
   * in the PostgreSQL database of a connection pool. A connection is borrowed for each call, and
   * Protected Storage takes two at once.
   */
  public Settings withDataSource(String key, DataSource pool) {
    Setting setting = Setting.named(key);
    if (!EnumSet.of(Setting.STORE, Setting.PROTECTED_STORE, Setting.ANCHOR).contains(setting)) {
      throw new IllegalArgumentException(
          key + " takes no DataSource. Only psa.store, psa.protectedStore and psa.anchor do.");
    }
    Map<Setting, Source> changed = new HashMap<>(stated);
    changed.put(setting, new Given(new Place.Source(requireNonNull(pool)), "code"));
    return restated(changed);
  }

  private Settings restated(Map<Setting, Source> changed) {
    return new Settings(
        changed, properties, environment, parse(changed, properties, environment), host);
  }

  private static void put(
      Map<Setting, Source> into,
      Setting setting,
      @Nullable String value,
      String origin,
      Path base) {
    if (value != null && !Text.strip(value).isEmpty()) {
      into.put(setting, new Written(Text.strip(value), origin, base));
    }
  }

  /** Returns {@code psa.store}: where the live store is. */
  public String store() {
    return parsed.details().store().toString();
  }

  /** Returns {@code psa.protectedStore}: where Protected Storage is. */
  public String protectedStore() {
    return parsed.details().protectedStore().toString();
  }

  /** Returns {@code psa.anchor}: where the live store's latest generation is recorded. */
  public String anchor() {
    return parsed.details().anchor().toString();
  }

  /** Returns {@code psa.anchorName}: what the anchor calls the store, if not by its place. */
  public Optional<String> anchorName() {
    return Optional.of(parsed.anchorName()).filter(name -> !name.isEmpty());
  }

  /** Returns {@code psa.fileAnchor}: where key store files are tracked. */
  public Path fileAnchor() {
    return parsed.fileAnchor();
  }

  /** Returns {@code psa.rootKey}: what unlocks the live store. */
  public String rootKey() {
    return parsed.rootKey();
  }

  /** Returns whether {@code psa.export} keeps plain keys exportable when they enter a KeyStore. */
  public boolean allowsExport() {
    return parsed.allowsExport();
  }

  /** Returns {@code psa.clientId}: the owner of the uids, key ids and aliases in the live store. */
  public int clientId() {
    return parsed.clientId();
  }

  /** Returns {@code psa.quota}: the bytes that the live store, and Protected Storage, may hold. */
  public OptionalLong quota() {
    return parsed.quota();
  }

  /** Returns {@code psa.recoveryCopy}: whether the anchor keeps a copy of each key store file. */
  public boolean keepsRecoveryCopy() {
    return parsed.keepsRecoveryCopy();
  }

  /** Returns {@code psa.strictAnchor}: whether a file that cannot be tracked is refused. */
  public boolean strictAnchor() {
    return parsed.strictAnchor();
  }

  /**
   * Returns {@code psa.outageGrace}: how long loaded keys work while the store or its anchor is out
   * of reach.
   */
  public Duration outageGrace() {
    return parsed.outageGrace();
  }

  /** Returns {@code psa.retention}: how long what is deleted or displaced is kept. */
  public Duration retention() {
    return parsed.retention();
  }

  /** Returns the names of the drivers that {@code psa.drivers} lists, or does not exclude. */
  public Set<String> drivers() {
    return parsed.drivers();
  }

  /**
   * Returns {@code psa.position}: where the agent puts the provider, from 1 for the first place to
   * {@link Integer#MAX_VALUE} for the last.
   */
  public int position() {
    return parsed.position();
  }

  @Override
  public String toString() {
    return "Settings[store=" + store() + ", anchor=" + anchor() + ", clientId=" + clientId() + "]";
  }
}
