package io.psa4j;

import io.psa4j.SettingValues.Source;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Where stores live and how they behave. Immutable.
 *
 * <p>A setting comes from code or a properties file, else from the system property of the same
 * name, else from the environment. A blank value counts as absent. Every factory throws {@link
 * IllegalArgumentException} for an unknown name or an invalid value, and says where it came from.
 */
public final class Settings {
  /** The client id of a caller that states none: PSA's first non-secure client. */
  public static final int DEFAULT_CLIENT_ID = -1;

  private final Map<Setting, Source> stated;
  private final UnaryOperator<@Nullable String> properties;
  private final UnaryOperator<@Nullable String> environment;

  private final Path store;
  private final Path protectedStore;
  private final Path anchor;
  private final boolean allowsExport;
  private final int clientId;
  private final OptionalLong quota;
  private final boolean keepsRecoveryCopy;
  private final boolean strictAnchor;

  Settings(
      Map<Setting, Source> stated,
      UnaryOperator<@Nullable String> properties,
      UnaryOperator<@Nullable String> environment) {
    this.stated = stated;
    this.properties = properties;
    this.environment = environment;

    Map<Setting, Source> sources = new EnumMap<>(Setting.class);
    for (Setting setting : Setting.values()) {
      put(sources, setting, environment.apply(setting.variable), setting.variable, Path.of(""));
      put(sources, setting, properties.apply(setting.key), "a system property", Path.of(""));
    }
    sources.putAll(stated);

    UserDirectories user = new UserDirectories(properties, environment);
    SettingValues values = new SettingValues(sources, user.home());
    Path storeDirectory = values.directory(Setting.STORE, user::data);
    store = storeDirectory;
    protectedStore =
        values.directory(Setting.PROTECTED_STORE, () -> storeDirectory.resolve("protected"));
    anchor = values.directory(Setting.ANCHOR, user::state);
    values.choice(Setting.ROOT_KEY, "password");
    allowsExport = values.choice(Setting.EXPORT, "deny", "allow").equals("allow");
    clientId = values.nonZeroInt(Setting.CLIENT_ID, DEFAULT_CLIENT_ID);
    quota = values.size(Setting.QUOTA);
    keepsRecoveryCopy = values.choice(Setting.RECOVERY_COPY, "true", "false").equals("true");
    strictAnchor = values.choice(Setting.STRICT_ANCHOR, "false", "true").equals("true");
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
    Path base = file.toAbsolutePath().resolveSibling("");
    Map<Setting, Source> stated = new EnumMap<>(Setting.class);
    SettingsFile.read(file)
        .forEach((key, value) -> put(stated, key, value, Text.quote(file), base));
    return new Settings(stated, System::getProperty, System::getenv);
  }

  /** Returns these settings with one of them changed. */
  public Settings with(String key, String value) {
    Map<Setting, Source> changed = new HashMap<>(stated);
    changed.remove(Setting.named(key));
    put(changed, Setting.named(key), value, "code", Path.of(""));
    return new Settings(changed, properties, environment);
  }

  private static void put(
      Map<Setting, Source> into,
      Setting setting,
      @Nullable String value,
      String origin,
      Path base) {
    if (value != null && !Text.strip(value).isEmpty()) {
      into.put(setting, new Source(Text.strip(value), origin, base));
    }
  }

  /** Returns {@code psa.store}: where the live store is. */
  public String store() {
    return store.toString();
  }

  /** Returns {@code psa.protectedStore}: where Protected Storage is. */
  public String protectedStore() {
    return protectedStore.toString();
  }

  /** Returns {@code psa.anchor}: where the latest generation of each store is recorded. */
  public String anchor() {
    return anchor.toString();
  }

  /** Returns whether {@code psa.export} keeps plain keys exportable when they enter a KeyStore. */
  public boolean allowsExport() {
    return allowsExport;
  }

  /** Returns {@code psa.clientId}: the owner of the uids, key ids and aliases in the live store. */
  public int clientId() {
    return clientId;
  }

  /** Returns {@code psa.quota}: the bytes that the live store, and Protected Storage, may hold. */
  public OptionalLong quota() {
    return quota;
  }

  /** Returns {@code psa.recoveryCopy}: whether the anchor keeps a copy of each key store file. */
  public boolean keepsRecoveryCopy() {
    return keepsRecoveryCopy;
  }

  /** Returns {@code psa.strictAnchor}: whether a file that cannot be tracked is refused. */
  public boolean strictAnchor() {
    return strictAnchor;
  }

  @Override
  public String toString() {
    return "Settings[store=" + store + ", anchor=" + anchor + ", clientId=" + clientId + "]";
  }
}
