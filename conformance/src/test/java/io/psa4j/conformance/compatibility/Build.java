package io.psa4j.conformance.compatibility;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;

/** The two distributions that share a store. */
enum Build {
  RELEASED("compatibility.dist"),
  CURRENT("conformance.dist");

  private final String property;

  Build(String property) {
    this.property = property;
  }

  Path file(String name) {
    return folder(property).resolve(name);
  }

  /** Returns the classes of {@link StoreProgram}, as compiled against the release. */
  static Path program() {
    return folder("compatibility.program");
  }

  private static Path folder(String property) {
    return Path.of(
        requireNonNull(System.getProperty(property), "Run these tests with .ci/compatibility."));
  }
}
