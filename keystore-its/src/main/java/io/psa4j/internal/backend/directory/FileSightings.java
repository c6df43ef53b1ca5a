package io.psa4j.internal.backend.directory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.medium.Sightings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Sightings in a file of text: on each line a store's id, a space and a place, the latest first.
 */
public record FileSightings(Disk disk, Path file) implements Sightings {
  private static final int MAX_LENGTH = 1 << 20;

  @Override
  public List<String> of(UUID store) {
    String start = store + " ";
    return lines().stream()
        .filter(line -> line.startsWith(start))
        .map(line -> line.substring(start.length()))
        .toList();
  }

  @Override
  public void add(UUID store, String place) throws PsaException {
    String text =
        Stream.concat(Stream.of(store + " " + place), lines().stream())
            .limit(KEPT)
            .collect(Collectors.joining("\n", "", "\n"));
    Path lock = file.resolveSibling(file.getFileName() + ".lock");
    try {
      DurableFiles.createDirectories(disk, requireNonNull(file.getParent()));
      disk.ifFree(
          lock,
          () -> {
            DurableFiles.replace(disk, file, out -> out.write(text.getBytes(UTF_8)));
            return true;
          });
    } catch (IOException e) {
      // The next process that may write there makes the note.
    }
  }

  private List<String> lines() {
    try {
      return disk.exists(file)
          ? new String(DurableFiles.read(disk, file, MAX_LENGTH), UTF_8).lines().toList()
          : List.of();
    } catch (IOException e) {
      return List.of();
    }
  }
}
