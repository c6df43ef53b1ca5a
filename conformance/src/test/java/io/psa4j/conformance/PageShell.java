package io.psa4j.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.Server;
import io.psa4j.conformance.apps.Jars;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.stream.Stream;

/**
 * Runs the {@code sh} blocks of a page in one bash, with {@code psa} and keytool in a shared JVM.
 */
final class PageShell implements AutoCloseable {
  /** No other is on the PATH, so that a page cannot install, download or become root. */
  private static final String PROGRAMS =
      "base64 cat chmod cmp cp cut dirname grep head ls mkdir mktemp mv openssl readlink rm sed"
          + " tail tr";

  /** An absolute path, a host, a database or a device. */
  private static final String OUTSIDE =
      "(?m)(^|[\\s=<>\"':])/(?!dev/(null|stdin|urandom))[a-z]"
          + "|://|jdbc:|tpm:|pkcs11:|-connect|-sslserver";

  private final Path temporary;
  private final Path folder;
  private final Path bin;
  private final SharedJvm jvm;

  PageShell(Path temporary) throws IOException {
    this.temporary = temporary;
    folder = new Workspace(temporary).path("");
    jvm = new SharedJvm(folder);
    bin = Files.createDirectory(temporary.resolve("bin"));
    for (String name : PROGRAMS.split(" ", -1)) {
      Files.createSymbolicLink(bin.resolve(name), Workspace.require(name));
    }
    for (String name : List.of("jar", "jarsigner", "java", "javac", "keytool")) {
      Files.createSymbolicLink(bin.resolve(name), Workspace.jdkTool(name));
    }
    Files.createSymbolicLink(bin.resolve("psa"), Workspace.DIST.resolve("bin/psa"));
    try (InputStream in = PageShell.class.getResourceAsStream("page-shell.sh")) {
      Files.copy(in, temporary.resolve("page-shell.sh"));
    }
    Jars.plain(temporary.resolve("app.jar"), Server.class);
  }

  /** Runs the blocks in an empty workspace, up to the first command that fails. */
  synchronized Child.Result run(Page page) throws IOException {
    empty(folder);
    Path scratch = Files.createTempDirectory(temporary, "page");
    Path script = Files.writeString(scratch.resolve(page.toString()), script(page));
    ProcessBuilder builder =
        new ProcessBuilder(Workspace.require("bash").toString(), script.toString());
    Map<String, String> environment = builder.directory(folder.toFile()).environment();
    environment.clear();
    environment.putAll(new Workspace(temporary).environment);
    environment.remove("JAVA_HOME");
    environment.put("PATH", bin.toString());
    environment.put("PSA_PASSWORD", Workspace.PASSWORD);
    environment.put("PSA_JAR", Workspace.JAR.toString());
    environment.put("PSA_HOME", Workspace.DIST.toString());
    environment.put("EXAMPLE_APP", temporary.resolve("app.jar").toString());
    environment.put("BASH_ENV", temporary.resolve("page-shell.sh").toString());
    environment.put("PAGE_FOLDER", folder.toString());
    environment.put("PAGE_SCRATCH", scratch.toString());

    Process shell = builder.redirectError(ProcessBuilder.Redirect.INHERIT).start();
    Future<?> watchdog = Child.killWhenOverdue(shell);
    try (PrintStream replies = new PrintStream(shell.getOutputStream(), true, UTF_8)) {
      for (String request; (request = shell.inputReader(UTF_8).readLine()) != null; ) {
        replies.println(serve(Path.of(request)));
      }
      int exit = shell.onExit().join().exitValue();
      return new Child.Result(
          exit, new String(Files.readAllBytes(scratch.resolve("output")), UTF_8));
    } finally {
      watchdog.cancel(false);
      shell.destroyForcibly();
    }
  }

  private static void empty(Path directory) throws IOException {
    try (Stream<Path> left = Files.walk(directory)) {
      for (Path path : left.skip(1).sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }

  private int serve(Path streams) throws IOException {
    Map<String, String> environment =
        SharedJvmMain.words(streams.resolve("environment")).stream()
            .map(assignment -> assignment.split("=", 2))
            .collect(toMap(parts -> parts[0], parts -> parts[1]));
    return jvm.run(SharedJvmMain.words(streams.resolve("command")), environment, streams);
  }

  /** Returns a script in which each command is on the same line as on the page. */
  private static String script(Page page) {
    StringBuilder script = new StringBuilder();
    for (Page.Block block : page.blocks("sh")) {
      if (block.notes().containsKey("not run")) {
        continue;
      }
      assertThat(block.note("setup") + "\n" + block.code())
          .as("%s:%s must stay in its folder, or be marked 'not run'", page, block.line())
          .doesNotContainPattern(OUTSIDE);
      String typed = block.note("typed").isEmpty() ? "" : block.note("typed") + "\n";
      String before = (block.note("setup") + "\ntyped=\"" + typed + "\"").strip() + "\n";
      long gap = block.line() - 1 - script.toString().lines().count() - before.lines().count();
      script.append("\n".repeat((int) Math.max(0, gap))).append(before).append(block.code());
    }
    return script.toString();
  }

  @Override
  public void close() throws IOException {
    jvm.close();
    // JUnit would warn of each link.
    empty(bin);
  }
}
