package io.psa4j.cli;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.file.FileTracker;
import io.psa4j.internal.medium.IoFailures;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.StoreWiring;
import java.io.IOException;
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
abstract class Subcommand implements Callable<Integer> {

  @Spec private CommandSpec spec;

  @Option(
      names = "--settings",
      paramLabel = "FILE",
      order = 98,
      description = "A properties file of psa.* settings.")
  @Nullable Path settingsFile;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      order = 99,
      description = "Show this help.")
  boolean help;

  private @Nullable Settings settings;
  private @Nullable StoreWiring wiring;
  private @Nullable FileTracker tracker;

  final Terminal terminal() {
    return ((Main) spec.root().userObject()).terminal;
  }

  final Disk disk() {
    return terminal().host().disk();
  }

  final FileTracker tracker() throws IOException, PsaException {
    if (tracker == null) {
      tracker = new FileTracker(settings());
    }
    return tracker;
  }

  final void say(String line) {
    terminal().out().println(line);
  }

  final ParameterException wrongUsage(String problem) {
    return new ParameterException(spec.commandLine(), problem);
  }

  final Settings settings() throws IOException, PsaException {
    if (settings == null) {
      try {
        settings =
            terminal()
                .host()
                .bind(settingsFile == null ? Settings.defaults() : Settings.load(settingsFile));
      } catch (IllegalArgumentException e) {
        throw new PsaException(Status.INVALID_ARGUMENT, String.valueOf(e.getMessage()), e);
      } catch (IOException e) {
        throw IoFailures.explain(
            "the settings file " + Text.quote(String.valueOf(settingsFile)), e);
      }
    }
    return settings;
  }

  final StoreWiring wiring() throws IOException, PsaException {
    if (wiring == null) {
      wiring = StoreWiring.of(settings());
    }
    return wiring;
  }

  /** Refuses if no live store was ever made, as opposed to one that is missing. */
  final void requireLiveStore() throws IOException, PsaException {
    StoreOpener opener = wiring().opener();
    if (opener.isVacant()) {
      throw opener.absent();
    }
  }

  final Lifecycle lifecycle(String text) {
    String word = text.toLowerCase(Locale.ROOT).replace('_', '-');
    for (Lifecycle each : Lifecycle.values()) {
      if (Report.word(each).equals(word) || Report.word(each).equals("psa-rot-" + word)) {
        return each;
      }
    }
    throw wrongUsage(
        Text.quote(text)
            + " is not a state. The states are "
            + Arrays.stream(Lifecycle.values()).map(Report::word).collect(Collectors.joining(", "))
            + ".");
  }

  static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}
