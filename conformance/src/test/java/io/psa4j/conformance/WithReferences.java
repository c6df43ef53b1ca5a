package io.psa4j.conformance;

import io.psa4j.conformance.apps.Site;
import java.io.File;
import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

/** Gives each test a {@link Site}, and programs that have the agent and no other part of psa4j. */
abstract class WithReferences extends InAWorkspace {
  static final String AGENT = "-javaagent:" + Workspace.ALL_JAR;
  static final String PROGRAMS = System.getProperty("conformance.programs");

  /** These tests' programs and other people's libraries, without those that psa4j uses. */
  static final String LIBRARIES =
      Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
          .filter(
              entry ->
                  entry.equals(PROGRAMS)
                      || !entry.matches(
                          ".*(/target/|psa4j|bouncycastle|conscrypt|Corretto|postgresql|upokecenter).*"))
          .collect(Collectors.joining(File.pathSeparator));

  Site site;

  @BeforeEach
  void fillTheStores() throws Exception {
    site = new Site(work.path(""));
    work.environment.put("PSA_PASSWORD", Site.PASSWORD);
  }

  /** Runs {@code psa reference}, for a file in the workspace. */
  void refer(String file, String options) throws IOException {
    work.sharedPsa("reference --out " + file + " " + options, "").done();
  }

  static int portOf(Child server) throws Exception {
    return Integer.parseInt(
        server.awaitOutput("port ").replaceFirst("(?s).*port (\\d+)\\..*", "$1"));
  }
}
