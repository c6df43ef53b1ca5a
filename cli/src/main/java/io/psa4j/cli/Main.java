package io.psa4j.cli;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.cli.common.Terminal;
import io.psa4j.cli.device.AttestCommand;
import io.psa4j.cli.device.MatterVerifierCommand;
import io.psa4j.cli.entries.DestroyCommand;
import io.psa4j.cli.entries.GenerateCommand;
import io.psa4j.cli.entries.ImportCommand;
import io.psa4j.cli.entries.ListCommand;
import io.psa4j.cli.entries.ReferenceCommand;
import io.psa4j.cli.entries.RestrictCommand;
import io.psa4j.cli.entries.UndeleteCommand;
import io.psa4j.cli.keytool.KeytoolCommand;
import io.psa4j.cli.keytool.PlaceholderCommand;
import io.psa4j.cli.repair.AdoptCommand;
import io.psa4j.cli.repair.ForgetCommand;
import io.psa4j.cli.repair.RecoverCommand;
import io.psa4j.cli.repair.RestoreCommand;
import io.psa4j.cli.store.AuditCommand;
import io.psa4j.cli.store.BackupCommand;
import io.psa4j.cli.store.DoctorCommand;
import io.psa4j.cli.store.InitCommand;
import io.psa4j.cli.store.LifecycleCommand;
import io.psa4j.cli.store.RekeyCommand;
import io.psa4j.cli.store.StatusCommand;
import io.psa4j.cli.store.VerifyCommand;
import io.psa4j.internal.operator.OwnFiles;
import io.psa4j.internal.operator.Words;
import io.psa4j.internal.text.Text;
import io.psa4j.provider.PsaProvider;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.ProviderException;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/**
 * The {@code psa} command. It exits with 0 when done, 1 when refused or failed, 2 on wrong usage.
 */
@Command(
    name = "psa",
    description =
        "Keys under policy, in a store that is encrypted, survives crashes and notices rollback.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "%nThe store password comes from PSA_PASSWORD, or is asked for.",
      "%nExample: psa import --alias server privkey.pem fullchain.pem"
    })
public final class Main implements Terminal.Owner {
  private static final List<Class<?>> COMMANDS =
      List.of(
          DemoCommand.class,
          KeytoolCommand.class,
          PlaceholderCommand.class,
          InitCommand.class,
          StatusCommand.class,
          DoctorCommand.class,
          ListCommand.class,
          ImportCommand.class,
          ReferenceCommand.class,
          GenerateCommand.class,
          RestrictCommand.class,
          UndeleteCommand.class,
          DestroyCommand.class,
          VerifyCommand.class,
          AuditCommand.class,
          LifecycleCommand.class,
          BackupCommand.class,
          RestoreCommand.class,
          AdoptCommand.class,
          RekeyCommand.class,
          RecoverCommand.class,
          ForgetCommand.class,
          MatterVerifierCommand.class,
          AttestCommand.class,
          CompletionCommand.class,
          CommandLine.HelpCommand.class);

  private final Terminal terminal;

  private Main(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Terminal terminal() {
    return terminal;
  }

  /** Runs the command and exits. */
  public static void main(String[] arguments) {
    System.exit(run(Terminal.ofProcess(), arguments));
  }

  /** Returns every command, ready to parse a command line. */
  static CommandLine commands(Terminal terminal) {
    return commands(terminal, COMMANDS);
  }

  /** Reading a command's options takes time, and only help and completion need those of others. */
  private static List<Class<?>> neededFor(String... arguments) {
    return COMMANDS.stream()
        .filter(each -> each != CompletionCommand.class && each != CommandLine.HelpCommand.class)
        .filter(
            each ->
                arguments.length > 0
                    && requireNonNull(each.getAnnotation(Command.class))
                        .name()
                        .equals(arguments[0]))
        .findAny()
        .map(List::<Class<?>>of)
        .orElse(COMMANDS);
  }

  private static CommandLine commands(Terminal terminal, List<Class<?>> subcommands) {
    CommandLine command = new CommandLine(new Main(terminal));
    subcommands.forEach(command::addSubcommand);
    command
        .setOut(terminal.out())
        .setErr(terminal.err())
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(UUID.class, Main::id)
        .registerConverter(Path.class, Main::path)
        .setParameterExceptionHandler(Main::wrongUsage)
        .setExecutionExceptionHandler(Main::failed);
    for (CommandLine each : command.getSubcommands().values()) {
      if (each.getCommand() instanceof KeytoolCommand) {
        each.setUnmatchedOptionsArePositionalParams(true)
            .setPosixClusteredShortOptionsAllowed(false)
            .setStopAtPositional(true);
      }
      if (each.getCommand() instanceof CommandLine.HelpCommand) {
        each.getCommandSpec().usageMessage().footer("%nExample: psa help import");
      }
      if (each.getCommandSpec().findOption("--usage") != null) {
        // Made only when help is shown, so that other commands do not wait for the tables.
        each.getHelpSectionMap()
            .put(
                UsageMessageSpec.SECTION_KEY_FOOTER_HEADING,
                help -> help.createHeading(Words.help() + "%n"));
      }
    }
    return command;
  }

  static int run(Terminal terminal, String... arguments) {
    CommandLine command = commands(terminal, neededFor(arguments));
    try {
      if (arguments.length == 0) {
        command.usage(terminal.err());
        return CommandLine.ExitCode.USAGE;
      }
      int exit = command.execute(arguments);
      if (exit == CommandLine.ExitCode.OK && terminal.out().checkError()) {
        terminal.err().println("psa: The output could not be written in full.");
        return CommandLine.ExitCode.SOFTWARE;
      }
      return exit;
    } catch (OutOfMemoryError e) {
      terminal
          .err()
          .println("psa: There is not enough memory. Allow more, as with JAVA_OPTS=-Xmx4g.");
      return CommandLine.ExitCode.SOFTWARE;
    } finally {
      terminal.out().flush();
      terminal.err().flush();
    }
  }

  private static int wrongUsage(ParameterException e, String[] arguments) {
    CommandLine command = e.getCommandLine();
    command.getErr().println("psa: " + Text.printable(problem(e)));
    CommandLine.UnmatchedArgumentException.printSuggestions(e, command.getErr());
    command
        .getErr()
        .println("Run '" + command.getCommandSpec().qualifiedName() + " --help' for the usage.");
    return CommandLine.ExitCode.USAGE;
  }

  /** A word that no option takes is not repeated: it may be a password that was put here. */
  private static String problem(ParameterException e) {
    if (!(e instanceof CommandLine.UnmatchedArgumentException unmatched)
        || unmatched.getUnmatched().isEmpty()) {
      return String.valueOf(e.getMessage());
    }
    String first = unmatched.getUnmatched().get(0);
    if (!first.startsWith("-")) {
      return e.getCommandLine().getParent() == null
          ? Text.quote(first) + " is not a command."
          : "There are more arguments than this command takes.";
    }
    String option =
        first.startsWith("-p") && !first.startsWith("-pass")
            ? "-p"
            : first.replaceFirst("(?s)[=:].*", "");
    return Text.quote(option)
        + " is not an option."
        + (option.contains("pass") ? " A password comes from PSA_PASSWORD, or is asked for." : "");
  }

  private static UUID id(String text) {
    try {
      return UUID.fromString(text);
    } catch (IllegalArgumentException e) {
      throw new CommandLine.TypeConversionException(
          Text.quote(text) + " is not an id. 'psa status' lists them.");
    }
  }

  private static Path path(String text) {
    if (text.isEmpty()) {
      throw new CommandLine.TypeConversionException("It is empty. Name a file.");
    }
    if (text.contains("\ufffd")) {
      throw new CommandLine.TypeConversionException(Terminal.UNDECODED);
    }
    try {
      return Path.of(text);
    } catch (InvalidPathException e) {
      throw new CommandLine.TypeConversionException(
          Text.quote(text) + " cannot be a file's name (" + e.getReason() + ").");
    }
  }

  /** What a user can cause gets one line. Anything else is a fault of ours, and keeps its trace. */
  private static int failed(Exception e, CommandLine command, ParseResult parsed) throws Exception {
    if ((e instanceof UncheckedIOException ? e.getCause() : e) instanceof IOException io) {
      command.getErr().println("psa: " + Text.describe(io));
    } else if (e instanceof PsaException psa
        && psa.is(StoreFault.OTHER_KIND)
        && referenceAmong(command) != null) {
      command
          .getErr()
          .println(
              "psa: "
                  + Text.quote(requireNonNull(referenceAmong(command)))
                  + " is a reference file. It is no store and no backup; 'psa list --keystore FILE'"
                  + " shows where its keys are.");
    } else if (e instanceof GeneralSecurityException || e instanceof ProviderException) {
      command.getErr().println("psa: " + Text.printable(String.valueOf(e.getMessage())));
    } else {
      throw e;
    }
    return CommandLine.ExitCode.SOFTWARE;
  }

  private static @Nullable Path referenceAmong(CommandLine command) {
    return command.getParseResult().matchedArgs().stream()
        .filter(
            each ->
                !(each instanceof OptionSpec option
                    && List.of("--out", "--reference").contains(option.longestName())))
        .flatMap(each -> each.getValue() instanceof Path path ? Stream.of(path) : Stream.empty())
        .filter(OwnFiles::hasReferences)
        .findFirst()
        .orElse(null);
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"psa4j " + new PsaProvider().getVersionStr()};
    }
  }
}
