package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.key.DriverSets;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.settings.Details;
import io.psa4j.internal.settings.Place;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.AnchorSeparation;
import io.psa4j.internal.wiring.RootKeys;
import io.psa4j.provider.PsaProvider;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Security;
import java.util.ArrayList;
import java.util.Arrays;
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
final class DoctorCommand extends Subcommand {
  private interface Check {
    String run() throws IOException, PsaException;
  }

  private final List<List<String>> rows = new ArrayList<>();
  private int problems;

  @Override
  public Integer call() throws IOException, PsaException {
    Settings settings = settings();
    for (Details.InForce each : Details.of(settings).inForce()) {
      rows.add(
          List.of(
              each.name(),
              (each.value().isEmpty() ? "none" : each.value()) + " (from " + each.origin() + ")"));
    }
    rows.add(
        List.of(
            PasswordRoot.VARIABLE,
            terminal().variable(PasswordRoot.VARIABLE) == null ? "not set" : "set"));
    section("Settings");

    check("Store", this::store);
    check("Root key", this::rootKey);
    check("Apart", this::separation);
    section("Live store");

    rows.add(List.of("JDK", Runtime.version() + " at " + System.getProperty("java.home")));
    DriverSets.of(settings).describe().forEach(driver -> rows.add(List.of("Driver", driver)));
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

  private void check(String name, Check check) {
    String finding;
    try {
      finding = check.run();
    } catch (IOException | PsaException e) {
      problems++;
      finding = "PROBLEM. " + (e instanceof IOException io ? Text.describe(io) : e.getMessage());
    }
    rows.add(List.of(name, finding));
  }

  private String store() throws IOException, PsaException {
    Optional<Anchor.Head> anchored = wiring().opener().survey();
    return anchored.isEmpty()
        ? "None yet. 'psa init', or its first use, creates it."
        : "Present, and anchored at generation "
            + anchored.get().generation()
            + ". 'psa verify' checks its contents.";
  }

  private String rootKey() throws IOException, PsaException {
    Settings settings = settings();
    RootKind kind = RootKeys.kind(settings);
    if (kind == RootKind.PASSWORD) {
      return "A password.";
    }
    if (kind == RootKind.PKCS11) {
      // Any more would take the PIN, and a wrong one counts against the token.
      Files.newInputStream(RootKeys.file(settings)).close();
      return "A PKCS#11 token, whose configuration is readable. 'psa verify' tries the token.";
    }
    try (ClosableRootKey root = RootKeys.of(settings, null)) {
      // Wrapping would leave a key in a TPM. Failing to unwrap shows as well that it answers.
      root.unwrap(Arrays.copyOf(new byte[] {kind.code()}, 128), Secrets.randomId());
    }
    if (kind == RootKind.KEY_FILE
        && Details.of(settings).store() instanceof Place.Directory store
        && RootKeys.file(settings)
            .toRealPath()
            .startsWith(LocalDisk.INSTANCE.canonical(store.path()))) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The key file is inside the store, so a copy of the store opens by itself. Move it out.");
    }
    return kind == RootKind.TPM ? "A TPM, which answers." : "A key file, which is readable.";
  }

  private String separation() throws IOException, PsaException {
    AnchorSeparation separation = AnchorSeparation.of(settings());
    if (!separation.isApart()) {
      throw new PsaException(Status.INVALID_ARGUMENT, separation.verdict());
    }
    return separation.verdict();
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
    say(
        "To add the provider without code, put this line in "
            + Text.printable(file.toString())
            + ",");
    say("or in a file that -Djava.security.properties names:");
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
