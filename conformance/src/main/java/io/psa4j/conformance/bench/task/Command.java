package io.psa4j.conformance.bench.task;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Runs a program that the caller's own psa4j settings do not reach. */
final class Command {
  private Command() {}

  static String ofThisJdk(String tool) {
    return Path.of(System.getProperty("java.home"), "bin", tool).toString();
  }

  /** Returns the class path that a user would give: the distribution's jar, if it is known. */
  static String productPath() {
    return System.getProperty("speed.product", System.getProperty("java.class.path"));
  }

  /** Returns the program's output, or throws with it if the program fails. */
  static String run(List<String> command) throws IOException, InterruptedException {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().keySet().removeIf(name -> name.startsWith("PSA_"));
    builder.environment().put("PSA_PASSWORD", Fixtures.PASSWORD);
    Process process = builder.start();
    process.getOutputStream().close();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    Work.expect(process.waitFor() == 0, command.get(0) + " to succeed, but it said: " + output);
    return output;
  }
}
