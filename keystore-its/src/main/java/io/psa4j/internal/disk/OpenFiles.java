package io.psa4j.internal.disk;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Asks Linux which files this process has open. Elsewhere there is no answer. */
final class OpenFiles {
  private static final Path SELF = Path.of("/proc/self");

  /** A server's sockets are not worth going through. */
  private static final int MAX_DESCRIPTORS = 2_000;

  private OpenFiles() {}

  /** See {@link Disk#justPassedThrough}. */
  static List<Path> atTheirEnd(long length) {
    try (Stream<Path> descriptors = Files.list(SELF.resolve("fdinfo"))) {
      return descriptors
          .limit(MAX_DESCRIPTORS)
          .flatMap(info -> file(info, length).stream())
          .toList();
    } catch (IOException | UncheckedIOException e) {
      return List.of();
    }
  }

  private static Optional<Path> file(Path info, long length) {
    String position = "pos:\t" + length + "\n";
    // The position comes first, since asking about a file could wait for its server.
    try (InputStream in = new FileInputStream(info.toFile())) {
      if (!new String(in.readNBytes(position.length()), US_ASCII).equals(position)) {
        return Optional.empty();
      }
      Path file = Files.readSymbolicLink(SELF.resolve("fd").resolve(info.getFileName()));
      return Files.isRegularFile(file) && Files.size(file) == length
          ? Optional.of(file)
          : Optional.empty();
    } catch (IOException e) {
      // It has been closed meanwhile.
      return Optional.empty();
    }
  }
}
