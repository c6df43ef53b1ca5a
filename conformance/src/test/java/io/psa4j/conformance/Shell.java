package io.psa4j.conformance;

import io.psa4j.conformance.apps.Site;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Runs the manual's commands in a workspace, with the variables that the manual assumes. */
final class Shell {
  private Shell() {}

  static Child run(Workspace work, String script) throws IOException {
    Workspace.require("sh");
    String path =
        String.join(
            File.pathSeparator,
            Path.of(System.getProperty("java.home"), "bin").toString(),
            Workspace.DIST.resolve("bin").toString(),
            System.getenv("PATH"));
    work.environment.put("PATH", path);
    work.environment.put("JAVA_TOOL_OPTIONS", work.environment.get("JAVA_OPTS"));
    work.environment.put("PSA_JAR", Workspace.JAR.toString());
    work.environment.put("PSA_HOME", Workspace.DIST.toString());
    for (String name : List.of("PSA_PASSWORD", "P12_PASSWORD", "TRUST_PASSWORD")) {
      work.environment.put(name, Site.PASSWORD);
    }
    return work.start(List.of("sh", "-ec", script), "");
  }
}
