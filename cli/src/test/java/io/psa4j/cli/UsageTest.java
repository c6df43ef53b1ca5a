package io.psa4j.cli;

import static io.psa4j.cli.Machine.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.cli.common.Input;
import io.psa4j.cli.common.Terminal;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class UsageTest extends OnAMachine {
  @Test
  void noArguments_printsUsageAndExits2() {
    Machine.bare().wrongUsage("Usage: psa", "recover");
  }

  @Test
  void version_isPrinted() {
    assertThat(Machine.bare("--version").done()).matches("psa4j \\d+\\.\\d+\\.\\d+\\R");
  }

  private static CommandLine commands() {
    PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
    Input none = new Input.OfStream(new BufferedReader(new StringReader("")), nowhere);
    return Main.commands(new Terminal(nowhere, nowhere, none, Map.of(), UnaryOperator.identity()));
  }

  static Stream<String> everyCommand() {
    return below(commands());
  }

  private static Stream<String> below(CommandLine command) {
    return Stream.concat(
        Stream.of(command.getCommandSpec().qualifiedName()),
        command.getSubcommands().values().stream().flatMap(UsageTest::below));
  }

  /** The example is taken as it is shown, so one that is wrapped without a backslash fails. */
  @ParameterizedTest
  @MethodSource("everyCommand")
  void help_endsInAnExampleThatParses(String command) {
    String help = Machine.bare((Object[]) (command + " --help").substring(4).split(" ", -1)).done();
    assertThat(help).contains("Example: " + command + (command.equals("psa") ? " " : ""));
    String example =
        help.substring(help.indexOf("Example: psa ")).replaceAll("\\\\\\R", "").strip();
    assertThat(example).hasLineCount(1);

    String[] words =
        example.replaceFirst("Example: psa ", "").replaceFirst(" > .*", "").split(" +", -1);

    assertThat(commands().parseArgs(words).asCommandLineList())
        .anyMatch(parsed -> parsed.getCommandSpec().qualifiedName().equals(command));
  }

  @Test
  void pathOrAliasThatCannotBe_isWrongUsage() {
    machine.psa("list", "--keystore", "a\0b").wrongUsage("cannot be a file's name");
    machine.psa("list", "--keystore", "").wrongUsage("It is empty");
    machine.psa("import", "cl\ufffd.pem").wrongUsage("UTF-8 locale");
    machine.psa("import", "--alias", "cl\ufffd", "key.pem").wrongUsage("UTF-8 locale");
    machine.psa("import", "--alias", " ", "key.pem").wrongUsage("It is empty");
  }

  @Test
  void misspeltCommand_getsASuggestion() {
    Machine.bare("recovr").wrongUsage("'recovr' is not a command", "psa recover");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "import",
        "generate",
        "restrict",
        "generate --alias a --bits many",
        "backup",
        "restore",
        "recover",
        "forget",
        "placeholder",
        "demo",
        "list extra",
        "list --jsno",
        "forget --id 7",
        "init --protected",
        "lifecycle retired",
        "verify --keystore a --backup b"
      })
  void wrongUsage_exits2AndCreatesNothing(String line) {
    machine.psa(line.split(" ", -1), new Object[0]).wrongUsage("psa: ", "--help");
    assertThat(machine.store).doesNotExist();
    assertThat(machine.anchor).doesNotExist();
  }

  @Test
  void passwordOnTheCommandLine_isNotRepeated() {
    machine.psa("list", "--password", PASSWORD).wrongUsage("'--password'", "PSA_PASSWORD");
    machine.psa("list", "--password=" + PASSWORD).wrongUsage("'--password'");
    machine.psa("list", "-storepass", PASSWORD).wrongUsage("'-storepass'");
    machine.psa("list", "-p" + PASSWORD).wrongUsage("'-p'");
    machine.psa("init", PASSWORD).wrongUsage("more arguments");
  }

  @ParameterizedTest
  @ValueSource(strings = {"status", "list", "verify", "audit", "lifecycle", "adopt"})
  void noStore_isRefusedWithoutAskingOrCreatingOne(String command) {
    Outcome refusal = machine.run(Map.of(), "", command).refused("There is no live store");

    assertThat(refusal.err()).doesNotContain("password");
    assertThat(machine.store).doesNotExist();
  }

  @Test
  void noStore_theNamedStepCreatesOne() {
    machine.follow(machine.psa("list").refused("no live store").step("init")).done();

    assertThat(machine.psa("list").done()).contains("There are no keys");
  }

  @ParameterizedTest
  @ValueSource(strings = {"status", "list", "verify", "adopt", "forget"})
  void keystoreThatIsMissingOrADirectory_isRefused(String command) {
    machine.psa(command, "--keystore", machine.path("missing")).refused("missing");
    machine.psa(command, "--keystore", folder).refused("directory");
  }

  @Test
  void badSettingsFile_isRefusedByName() throws IOException {
    anotherMachine("psa.stroe=x").psa("list").refused("'psa.stroe' is not a setting");
    anotherMachine("psa.quota=lots").psa("list").refused("psa.quota is 'lots'");
    Machine.bare("list", "--settings", folder).refused("settings file", folder.toString());
  }

  @Test
  void outputThatCannotBeWritten_exits1() {
    PrintWriter closed = new PrintWriter(Writer.nullWriter());
    closed.close();
    StringWriter err = new StringWriter();
    PrintWriter errors = new PrintWriter(err);
    Input none = new Input.OfStream(new BufferedReader(new StringReader("")), errors);

    assertThat(
            Main.run(
                new Terminal(closed, errors, none, Map.of(), UnaryOperator.identity()),
                "--version"))
        .isEqualTo(1);
    assertThat(err.toString()).contains("could not be written");
  }

  @Test
  void placeholder_isWrittenButNeverOverAFile() throws Exception {
    Path keys = machine.saveKeys("keys.psa", PASSWORD, "one");
    machine.psa("placeholder", keys).refused("exists");
    assertThat(machine.aliases(keys)).containsExactly("one");

    machine.psa("placeholder", machine.path("live.ref")).done();
    machine.psa("list", "--keystore", machine.path("live.ref")).refused("it is a placeholder");
  }
}
