package io.psa4j.conformance.vectors;

import static io.psa4j.conformance.vectors.Checks.check;

import io.psa4j.conformance.vectors.known.Constants;
import io.psa4j.conformance.vectors.known.KnownAnswers;
import io.psa4j.conformance.vectors.known.TokenAnswers;
import io.psa4j.conformance.vectors.mbed.MbedSuite;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The cases of each file in a directory of vectors, by its path within it. */
record Layout(Map<String, List<Case>> suites) {
  private interface Reader {
    List<Case> read(Path file) throws IOException;
  }

  private static final Set<String> ANSWER_FOLDERS = Set.of("known-answers", "pake");

  static Layout of(Path directory) throws IOException {
    Layout layout = new Layout(new TreeMap<>());
    Path root = directory.toAbsolutePath().normalize();
    try (Stream<Path> files = Files.walk(root, FileVisitOption.FOLLOW_LINKS)) {
      for (Path file : files.filter(path -> !Files.isDirectory(path)).sorted().toList()) {
        // The directory may itself be one of the layout's folders.
        List<String> folders = new ArrayList<>(List.of(String.valueOf(root.getFileName())));
        Path relative = root.relativize(file);
        relative.forEach(part -> folders.add(part.toString()));
        String name = folders.remove(folders.size() - 1);
        Reader reader = readerOf(folders, name);
        if (reader != null) {
          layout.suites.put(relative.toString(), read(reader, file));
        }
      }
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
    return layout;
  }

  private static @Nullable Reader readerOf(List<String> folders, String name) {
    if (name.endsWith(".data")) {
      return MbedSuite::read;
    }
    if (name.equals("constants.tsv")) {
      return Constants::read;
    }
    if (name.equals("tokens.json")) {
      return TokenAnswers::tokens;
    }
    if (name.equals("claim-sets.json")) {
      return TokenAnswers::claimSets;
    }
    if (folders.contains("cose") && name.endsWith(".json")) {
      return TokenAnswers::cose;
    }
    boolean answers =
        !Collections.disjoint(folders, ANSWER_FOLDERS)
            && (name.endsWith(".json") || name.endsWith(".txt"));
    return answers || KnownAnswers.reads(name) ? KnownAnswers::read : null;
  }

  /** A file that cannot be read, or has no case, is one case that fails. */
  private static List<Case> read(Reader reader, Path file) {
    try {
      List<Case> cases = reader.read(file);
      check(!cases.isEmpty(), "at least one case");
      return cases;
    } catch (IOException | RuntimeException e) {
      return List.of(
          new Case(
              "the file as a whole",
              trial -> {
                throw e;
              }));
    }
  }
}
