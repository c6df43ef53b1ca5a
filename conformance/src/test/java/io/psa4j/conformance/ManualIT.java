package io.psa4j.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.cli.InThisJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The code, commands and links of the README and of every page under {@code docs}. */
@Execution(ExecutionMode.SAME_THREAD)
class ManualIT {
  private static final Path ROOT = Workspace.DIST.resolve("../../..").normalize();

  @TempDir static Path temporary;
  private static PageShell shell;

  static List<Page> pages() throws IOException {
    List<Page> pages = new ArrayList<>(List.of(Page.read(ROOT.resolve("README.md"))));
    try (Stream<Path> files = Files.list(ROOT.resolve("docs"))) {
      for (Path file : files.filter(f -> f.toString().endsWith(".md")).sorted().toList()) {
        pages.add(Page.read(file));
      }
    }
    return pages;
  }

  static Stream<Page> pagesWithCommands() throws IOException {
    return pages().stream().filter(page -> !page.blocks("sh").isEmpty());
  }

  /** Made on first use, so that a missing program skips only the tests that run commands. */
  private static PageShell shell() throws IOException {
    if (shell == null) {
      shell = new PageShell(Files.createTempDirectory(temporary, "shell"));
    }
    return shell;
  }

  @AfterAll
  static void closeShell() throws IOException {
    if (shell != null) {
      shell.close();
    }
  }

  @Test
  void javaBlocks_compile() throws IOException {
    assertThat(PageCompiler.complaints(pages())).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("pagesWithCommands")
  @Tag("outside")
  void commands_succeedInOrder(Page page) throws IOException {
    Child.Result result = shell().run(page);

    assertThat(result.exit()).as("%s:%n%s", page, result.output()).isZero();
  }

  @ParameterizedTest
  @MethodSource("pagesWithCommands")
  void psaCommandsThatAreNotRun_parse(Page page) {
    for (Page.Block block : page.blocks("sh")) {
      if (block.notes().containsKey("not run")) {
        for (List<String> command : ShellWords.psaCommands(block.code())) {
          assertThatCode(() -> InThisJvm.parse(command))
              .as("%s:%s: %s", page, block.line(), command)
              .doesNotThrowAnyException();
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void links_leadSomewhere(Page page) throws IOException {
    assertThat(page.brokenLinks()).as("%s", page).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"echo /etc/hosts", "echo jdbc:postgresql:keys", "echo tpm:device"})
  void blockThatNamesSomethingOutsideItsFolder_isRefused(String command) throws IOException {
    Page page = new Page(Path.of("outside.md"), "\n```sh\n" + command + "\n```\n");
    PageShell runner = shell();

    assertThatThrownBy(() -> runner.run(page)).hasMessageContaining("marked 'not run'");
  }

  @Test
  void pageWithAFaultOfEachKind_hasEachReported() throws IOException {
    String text =
        """
        # The `psa` command
        [a](#the-psa-command) [b](#gone) [c](gone.md) [d](faulty.md#the-psa-command)
        <!-- given: Settings settings; -->
        ```java
        PsaStore store = PsaStore.open(settings, password);
        store.gone();
        ```
        <!-- setup: touched=yes -->
        ```sh
        psa --version > "$touched"
        grep psa4j yes
        psa list --gone
        echo went on
        ```
        <!-- not run: needs root -->
        ```sh
        id=$(A='b c' sudo -u app bin/psa status \\
            --keystore "my keys.psa" 2>&1 | grep psa) # psa gone
        psa list --gone > psa
        ```
        """;
    Page page = Page.read(Files.writeString(temporary.resolve("faulty.md"), text));

    assertThat(page.brokenLinks()).containsExactly("#gone", "gone.md");
    assertThat(PageCompiler.complaints(List.of(page)))
        .singleElement()
        .asString()
        .startsWith("faulty.md:6: cannot find symbol");
    List<List<String>> commands = ShellWords.psaCommands(page.blocks("sh").get(1).code());
    assertThat(commands)
        .containsExactly(List.of("status", "--keystore", "my keys.psa"), List.of("list", "--gone"));
    assertThatThrownBy(() -> InThisJvm.parse(commands.get(1))).hasMessageContaining("--gone");
    Child.Result result = shell().run(page);
    assertThat(result.exit()).isEqualTo(2);
    assertThat(result.output())
        .contains("not an option", "Line 12 failed")
        .doesNotContain("went on");
  }
}
