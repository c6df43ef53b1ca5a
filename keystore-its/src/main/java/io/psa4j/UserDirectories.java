package io.psa4j;

import io.psa4j.internal.settings.Home;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The default homes of the store and the anchor, by each platform's convention. */
final class UserDirectories {
  private final UnaryOperator<@Nullable String> environment;
  private final String system;
  private final Home home;

  UserDirectories(
      UnaryOperator<@Nullable String> properties, UnaryOperator<@Nullable String> environment) {
    this.environment = environment;
    this.system = String.valueOf(properties.apply("os.name")).toLowerCase(Locale.ROOT);
    // HOME comes first, as XDG says; the JDK has no home for a user that the password file lacks.
    Path userHome = Path.of(Objects.toString(properties.apply("user.home"), ""));
    this.home = new Home(system.startsWith("windows") ? userHome : variable("HOME", userHome));
  }

  Home home() {
    return home;
  }

  Path data() {
    return locate("XDG_DATA_HOME", ".local/share", "store");
  }

  Path state() {
    return locate("XDG_STATE_HOME", ".local/state", "anchor");
  }

  private Path locate(String xdgVariable, String xdgDefault, String leaf) {
    Path fallback;
    if (system.startsWith("windows")) {
      // Not the roaming profile: synchronising it between machines would look like a rollback.
      fallback = variable("LOCALAPPDATA", home.resolve("AppData/Local")).resolve("psa4j/" + leaf);
    } else if (system.startsWith("mac")) {
      fallback = home.resolve("Library/Application Support/psa4j/" + leaf);
    } else {
      fallback = home.resolve(xdgDefault).resolve("psa4j");
    }
    Path xdg = variable(xdgVariable, Path.of(""));
    return xdg.isAbsolute() ? xdg.resolve("psa4j") : fallback;
  }

  private Path variable(String name, Path fallback) {
    String value = environment.apply(name);
    return value != null && Path.of(value).isAbsolute() ? Path.of(value) : fallback;
  }
}
