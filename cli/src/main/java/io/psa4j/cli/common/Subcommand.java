package io.psa4j.cli.common;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.operator.LiveStoreTool;
import io.psa4j.internal.operator.OwnFiles;
import io.psa4j.internal.operator.Words;
import io.psa4j.internal.text.Text;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** What every subcommand has: a terminal, help, and the settings. */
@Command(sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli fills the fields in.
public abstract class Subcommand implements Callable<Integer> {

  @Spec private CommandSpec spec;

  @Option(
      names = "--settings",
      paramLabel = "FILE",
      order = 98,
      description = "A properties file of psa.* settings.")
  private @Nullable Path settingsFile;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      order = 99,
      description = "Show this help.")
  boolean help;

  private @Nullable Settings settings;
  private @Nullable LiveStoreTool live;

  public final Terminal terminal() {
    return Terminal.of(spec);
  }

  public final void say(String line) {
    terminal().out().println(line);
  }

  public final ParameterException wrongUsage(String problem) {
    return new ParameterException(spec.commandLine(), problem);
  }

  public final @Nullable Path settingsFile() {
    return settingsFile;
  }

  public final Settings settings() throws PsaException {
    if (settings == null) {
      settings =
          terminal()
              .machine()
              .apply(
                  OwnFiles.settings(
                      settingsFile, warning -> terminal().err().println("Warning: " + warning)));
    }
    return settings;
  }

  public final LiveStoreTool live() throws PsaException {
    if (live == null) {
      live = new LiveStoreTool(settings());
    }
    return live;
  }

  public final Lifecycle lifecycle(String text) {
    String word = text.toLowerCase(Locale.ROOT).replace('_', '-');
    for (Lifecycle each : Lifecycle.values()) {
      if (Words.word(each).equals(word) || Words.word(each).equals("psa-rot-" + word)) {
        return each;
      }
    }
    throw wrongUsage(
        Text.quote(text)
            + " is not a state. The states are "
            + Arrays.stream(Lifecycle.values()).map(Words::word).collect(Collectors.joining(", "))
            + ".");
  }

  public static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}
