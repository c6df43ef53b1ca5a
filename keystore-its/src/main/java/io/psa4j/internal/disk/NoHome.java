package io.psa4j.internal.disk;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.medium.RefusedFileOperation;
import io.psa4j.internal.settings.Details;
import io.psa4j.internal.settings.Home;
import io.psa4j.internal.settings.Place;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** Refuses the use of a path that would need the home directory, where there is none. */
public final class NoHome {
  private NoHome() {}

  /** Refuses a live store whose medium or anchor would need the home directory. */
  public static void check(Details details) throws PsaException {
    Map<String, Path> paths = new LinkedHashMap<>();
    if (details.store() instanceof Place.Directory store) {
      paths.put("psa.store", store.path());
    }
    if (details.anchor() instanceof Place.Directory anchor) {
      paths.put("psa.anchor", anchor.path());
    }
    check(paths);
  }

  /** Refuses a setting whose path would need the home directory. */
  public static void check(String setting, Path path) throws PsaException {
    check(new LinkedHashMap<>(Map.of(setting, path)));
  }

  private static void check(Map<String, Path> paths) throws PsaException {
    paths.values().removeIf(path -> !Home.isStandIn(path));
    if (paths.isEmpty()) {
      return;
    }
    throw new PsaException(
        Status.INVALID_ARGUMENT,
        "There is no home directory. Give %s an absolute path, or set HOME.%s"
            .formatted(
                String.join(" and ", paths.keySet()),
                paths.entrySet().stream()
                    .map(each -> hint(each.getKey(), each.getValue()))
                    .collect(Collectors.joining())));
  }

  /** Refuses an operation on a path that would need the home directory. */
  public static void check(Path path) throws IOException {
    if (Home.isStandIn(path)) {
      throw new RefusedFileOperation(
          path, "there is no home directory", "Give its setting an absolute path, or set HOME");
    }
  }

  /** Someone may have a store under the JDK's "?", and must not think it lost. */
  private static String hint(String setting, Path path) {
    return Home.inWorkingDirectory(path)
        .filter(Files::exists)
        .map(
            here ->
                " To go on with what is in the working directory, give %s the path %s."
                    .formatted(setting, Text.quote(here)))
        .orElse("");
  }
}
