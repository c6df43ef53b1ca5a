package io.psa4j.conformance.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/** A {@link StoreProgram} in a child process. */
final class Running implements AutoCloseable {
  private final Build build;
  private final Process process;
  private final Path errors;

  Running(Build build, Process process, Path errors) {
    this.build = build;
    this.process = process;
    this.errors = errors;
  }

  /** Returns the answer to a request that must succeed. */
  Map<String, String> ask(String... request) throws IOException {
    Map<String, String> answer = new TreeMap<>();
    assertThat(exchange(request, answer))
        .as("%s, asked to %s: %s", build, request[0], Files.readString(errors))
        .isEqualTo(StoreProgram.DONE);
    return answer;
  }

  /** Returns the name of the fault or status with which a request fails, or null if it succeeds. */
  String refusal(String... request) throws IOException {
    String end = exchange(request, new TreeMap<>());
    return end.equals(StoreProgram.DONE) ? null : end.substring(StoreProgram.FAILED.length());
  }

  private String exchange(String[] request, Map<String, String> answer) throws IOException {
    process.getOutputStream().write((String.join("\t", request) + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
    for (String line; (line = process.inputReader(UTF_8).readLine()) != null; ) {
      if (line.equals(StoreProgram.DONE) || line.startsWith(StoreProgram.FAILED)) {
        return line;
      }
      String[] parts = line.split("=", 2);
      answer.put(parts[0], parts[1]);
    }
    throw new AssertionError(
        "%s ended when asked to %s: %s".formatted(build, request[0], Files.readString(errors)));
  }

  @Override
  public void close() throws IOException {
    process.getOutputStream().close();
    process.onExit().join();
  }
}
