package io.psa4j.cli;

import io.psa4j.cli.common.Terminal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/**
 * Writes the script from the commands' own declarations. picocli's script is not used: it completes
 * nothing after a comma, takes an option's value for a command, and expands the names of files.
 */
@Command(
    name = "completion",
    description = {
      "Print a script that completes commands, options and policy words.",
      "Source the script from ~/.bashrc or ~/.zshrc."
    },
    footer = "%nExample: psa completion bash > ~/.psa-completion")
@SuppressWarnings("NullAway.Init") // picocli fills the command in.
final class CompletionCommand implements Callable<Integer> {
  /** Both shells run this. It goes over the words before the cursor, and says what may follow. */
  private static final String LOOK_UP =
      """
      _psa_look_up() {
        local at=psa option= word
        for word in "$@"; do
          if [ -n "$option" ]; then
            [ "$word" = "=" ] || option=
            continue
          fi
          case "$at $word" in
      %s
          esac
        done
        case "$at${option:+ $option}" in
      %s
        esac
      }

      """;

  private enum Shell {
    BASH(
        """
        _psa() {
          local flags= offers= files= current=${COMP_WORDS[COMP_CWORD]} listed=
          _psa_look_up "${COMP_WORDS[@]:1:COMP_CWORD-1}"
          case $current in
            =) current= ;;
            -*) offers=$flags files= ;;
            *,*) listed=${current%,*}, ;;
          esac
          [ -n "$files" ] || compopt +o default 2>/dev/null
          COMPREPLY=($(compgen -P "$listed" -W "$offers" -- "${current##*,}"))
        }

        complete -o default -F _psa psa
        """),
    ZSH(
        """
        _psa() {
          local flags= offers= files=
          local -a before
          before=("${(@)words[2,CURRENT-1]}")
          compset -P 1 '--*=' && before+=("${IPREFIX%=}")
          _psa_look_up "${before[@]}"
          if [[ $PREFIX == -* ]]; then
            compadd -- ${=flags}
          elif [[ -n $files ]]; then
            _files
          else
            compset -P '*,'
            compadd -- ${=offers}
          fi
        }

        (( $+functions[compdef] )) || { autoload -Uz compinit && compinit; }
        compdef _psa psa
        """);

    private final String script;

    Shell(String script) {
      this.script = script;
    }
  }

  @Spec private CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "SHELL",
      description = "bash or zsh. Without it, the one in the variable SHELL.")
  private @Nullable Shell shell;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  private final List<String> steps = new ArrayList<>();
  private final List<String> offers = new ArrayList<>();

  @Override
  public Integer call() {
    Terminal terminal = Terminal.of(spec);
    boolean inZsh = terminal.environment().getOrDefault("SHELL", "").endsWith("zsh");
    Shell chosen = shell != null ? shell : inZsh ? Shell.ZSH : Shell.BASH;
    describe("psa", spec.root());
    terminal.out().print(LOOK_UP.formatted(String.join("\n", steps), String.join("\n", offers)));
    terminal.out().print(chosen.script);
    return CommandLine.ExitCode.OK;
  }

  private void describe(String path, CommandSpec command) {
    List<String> flags = new ArrayList<>();
    for (OptionSpec option : command.options()) {
      flags.add(option.longestName());
      if (option.arity().max() > 0) {
        String place = path + " " + option.longestName();
        steps.add("      '" + place + "') option=$word ;;");
        offers.add("    '" + place + "') " + offer(List.of(option), List.of()) + " ;;");
      }
    }
    Map<String, CommandLine> below = command.subcommands();
    List<String> commands =
        List.copyOf((command.helpCommand() ? command.root().subcommands() : below).keySet());
    offers.add(
        "    '%s') flags='%s' %s ;;"
            .formatted(
                path, String.join(" ", flags), offer(command.positionalParameters(), commands)));
    below.forEach(
        (name, each) -> {
          steps.add("      '" + path + " " + name + "') at=\"$at $word\" ;;");
          describe(path + " " + name, each.getCommandSpec());
        });
  }

  private static String offer(List<? extends ArgSpec> arguments, List<String> commands) {
    List<String> words = new ArrayList<>(commands);
    boolean files = false;
    for (ArgSpec argument : arguments) {
      // keytool's own arguments are mostly files too.
      files |=
          Stream.of(argument.auxiliaryTypes()).anyMatch(Path.class::equals)
              || argument.command().name().equals("keytool");
      if (argument.completionCandidates() != null) {
        argument.completionCandidates().forEach(word -> words.add(word.toLowerCase(Locale.ROOT)));
      }
    }
    return files ? "files=yes" : "offers='" + String.join(" ", words) + "'";
  }
}
