package io.psa4j.internal.agent;

import io.psa4j.Settings;
import io.psa4j.internal.text.Text;
import io.psa4j.provider.PsaProvider;
import java.io.IOException;
import java.nio.file.Path;
import java.security.CodeSource;
import java.security.Provider;
import java.security.Security;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Registers the provider before the program starts. It changes no class, and opens no store. */
public final class Agent {
  private Agent() {}

  /**
   * Ends the JVM with one line if it cannot, since the program would only fail later and less
   * clearly.
   *
   * @param settingsFile what follows the jar's name and an equals sign, if anything
   */
  public static void premain(@Nullable String settingsFile) {
    try {
      register(settingsFile == null || settingsFile.isBlank() ? null : Path.of(settingsFile));
    } catch (IOException e) {
      stop(
          "Cannot read the settings file ("
              + Text.describe(e)
              + "). Check the path after -javaagent:psa4j-all.jar=.");
    } catch (IllegalArgumentException e) {
      stop(String.valueOf(e.getMessage()));
    } catch (LinkageError e) {
      CodeSource source = PsaProvider.class.getProtectionDomain().getCodeSource();
      if (Objects.equals(source, Agent.class.getProtectionDomain().getCodeSource())) {
        throw e;
      }
      stop(
          "The program has an older psa4j of its own, in "
              + source.getLocation()
              + ", which the JVM takes first. Take that off the class path.");
    }
  }

  private static void register(@Nullable Path settingsFile) throws IOException {
    // Logging would start before the program has chosen its manager.
    Settings settings =
        settingsFile == null
            ? Settings.defaults()
            : Settings.load(
                settingsFile, warning -> System.err.println("psa4j: Warning: " + warning));
    int position = settings.position();
    // Without a file, the program can still set properties, and java.security's settings stay.
    Provider provider =
        settingsFile != null
            ? new PsaProvider(settings)
            : Objects.requireNonNullElseGet(
                Security.getProvider(PsaProvider.NAME), PsaProvider::new);
    Security.removeProvider(PsaProvider.NAME);
    Security.insertProviderAt(provider, position);
  }

  @SuppressWarnings("SystemExitOutsideMain") // An exception would make the JVM dump its core.
  private static void stop(String reason) {
    System.err.println("psa4j: " + reason);
    System.exit(1);
  }
}
