package io.psa4j.internal.settings;

import java.nio.file.Path;
import java.util.Optional;

/**
 * The home directory. A path that is not absolute, such as the JDK's "?", means there is none.
 *
 * <p>A path in a missing home gets a stand-in, so that only what uses it fails.
 */
public record Home(Path directory) {
  /** Beneath a device, so that nothing exists there and no code can create it. */
  private static final Path MISSING = Path.of("/dev/null/no-home-directory").toAbsolutePath();

  public Path resolve(String path) {
    if (directory.isAbsolute()) {
      return directory.resolve(path);
    }
    Path standIn = MISSING.resolve(directory).resolve(path).normalize();
    return isStandIn(standIn) ? standIn : MISSING;
  }

  public static boolean isStandIn(Path path) {
    return path.startsWith(MISSING);
  }

  /** Returns where a stand-in leads if its home is taken to start at the working directory. */
  public static Optional<Path> inWorkingDirectory(Path standIn) {
    return standIn.equals(MISSING)
        ? Optional.empty()
        : Optional.of(MISSING.relativize(standIn).toAbsolutePath());
  }
}
