package io.psa4j.cli.store;

import io.psa4j.PsaException;
import io.psa4j.cli.common.Report;
import io.psa4j.cli.common.Subcommand;
import io.psa4j.internal.operator.Diagnosis;
import io.psa4j.internal.operator.Password;
import io.psa4j.internal.text.Text;
import io.psa4j.provider.PsaProvider;
import java.io.IOException;
import java.nio.file.Path;
import java.security.Security;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(
    name = "doctor",
    description = {
      "Show the settings in force, the drivers, whether store and anchor are apart, and the"
          + " java.security line for this JDK.",
      "It needs no password, changes nothing, and exits with 1 if it finds a problem."
    },
    footer = "%nExample: psa doctor --settings psa.properties")
public final class DoctorCommand extends Subcommand {
  private interface Check<T> {
    T run() throws IOException, PsaException;
  }

  private final List<List<String>> rows = new ArrayList<>();
  private int problems;

  @Override
  public Integer call() throws IOException, PsaException {
    Diagnosis diagnosis = new Diagnosis(settings());
    diagnosis.inForce().forEach((name, value) -> rows.add(List.of(name, value)));
    rows.add(
        List.of(
            Password.VARIABLE, terminal().variable(Password.VARIABLE) == null ? "not set" : "set"));
    section("Settings");

    check("Store", diagnosis::store);
    checkIfAny("Database", diagnosis::storeServer);
    checkIfAny("Protected", diagnosis::protectedServer);
    checkIfAny("Anchor", diagnosis::anchorServer);
    checkIfAny("Lock", diagnosis::lock);
    check("Root key", diagnosis::rootKey);
    check("Apart", diagnosis::separation);
    section("Live store");

    rows.add(List.of("JDK", Runtime.version() + " at " + System.getProperty("java.home")));
    diagnosis.drivers().forEach(driver -> rows.add(List.of("Driver", driver)));
    if (System.getProperty("java.runtime.name", "").startsWith("Java(TM)")) {
      rows.add(
          List.of(
              "Note",
              "Oracle's JDK takes ciphers, MACs and key agreements only from providers that it has"
                  + " certified. Use an OpenJDK build for those."));
    }
    section("Java");
    registration();

    if (problems > 0) {
      terminal()
          .err()
          .println("psa: Found " + count(problems, "problem") + ", marked PROBLEM above.");
    }
    return problems == 0 ? CommandLine.ExitCode.OK : CommandLine.ExitCode.SOFTWARE;
  }

  private void section(String title) {
    say(title);
    Report.table(
        terminal().out(),
        rows.stream().map(row -> List.of("  " + row.get(0), row.get(1))).toList());
    say("");
    rows.clear();
  }

  private void check(String name, Check<String> check) {
    checkIfAny(name, () -> Optional.of(check.run()));
  }

  private void checkIfAny(String name, Check<Optional<String>> check) {
    try {
      check.run().ifPresent(finding -> rows.add(List.of(name, finding)));
    } catch (IOException | PsaException e) {
      problems++;
      rows.add(
          List.of(
              name,
              "PROBLEM. " + (e instanceof IOException io ? Text.describe(io) : e.getMessage())));
    }
  }

  /** The JDK reads the list up to its first gap, so the number has to be the very next. */
  private void registration() {
    int number = 1;
    for (String entry;
        (entry = Security.getProperty("security.provider." + number)) != null;
        number++) {
      String name = entry.strip().replaceFirst("\\s.*", "");
      if (name.equals(PsaProvider.NAME) || name.equals(PsaProvider.class.getName())) {
        say("This JDK's java.security already has:");
        say("  security.provider." + number + "=" + Text.printable(entry));
        return;
      }
    }
    Path file = Path.of(System.getProperty("java.home"), "conf", "security", "java.security");
    say("To add the provider without code, start the program with -javaagent:psa4j-all.jar.");
    say("Or put this line in " + Text.printable(file.toString()) + ",");
    say("or in a file that -Djava.security.properties names:");
    Path settingsFile = settingsFile();
    String argument = settingsFile == null ? "" : " " + settingsFile.toAbsolutePath().normalize();
    say("  security.provider." + number + "=" + PsaProvider.NAME + asPropertyValue(argument));
  }

  /** The JDK reads java.security as Latin-1, with backslash escapes. */
  private static String asPropertyValue(String text) {
    return text.chars()
        .mapToObj(
            c ->
                c == '\\'
                    ? "\\\\"
                    : c >= ' ' && c < 0x7f
                        ? Character.toString(c)
                        : "\\u" + HexFormat.of().toHexDigits((char) c))
        .collect(Collectors.joining());
  }
}
