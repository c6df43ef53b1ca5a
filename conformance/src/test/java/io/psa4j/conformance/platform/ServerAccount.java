package io.psa4j.conformance.platform;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** PostgreSQL and PgBouncer refuse to run as root, so root runs them as nobody. */
final class ServerAccount {
  private static final boolean IS_ROOT = "root".equals(System.getProperty("user.name"));

  private ServerAccount() {}

  static Path newFolder(String prefix) throws IOException {
    Path folder = Files.createTempDirectory(prefix);
    if (IS_ROOT) {
      Files.setOwner(
          folder,
          folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("nobody"));
    }
    return folder;
  }

  static List<String> command(Path program, String... arguments) {
    List<String> command =
        new ArrayList<>(
            IS_ROOT
                ? List.of("setpriv", "--reuid=nobody", "--regid=65534", "--clear-groups")
                : List.of());
    command.add(program.toString());
    command.addAll(List.of(arguments));
    return command;
  }

  static void delete(Path folder) throws IOException {
    try (Stream<Path> files = Files.exists(folder) ? Files.walk(folder) : Stream.empty()) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
