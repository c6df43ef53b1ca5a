package io.psa4j.conformance.compatibility;

import static io.psa4j.conformance.compatibility.Build.CURRENT;
import static io.psa4j.conformance.compatibility.Build.RELEASED;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Scripts and settings that were written for the release are still accepted. */
class CommandsAndSettingsIT extends OnAMachine {
  private static final Pattern COMPLETION = Pattern.compile("(?m)^    '(psa[^']*)'\\) (.*) ;;$");
  private static final Pattern WORDS = Pattern.compile("(?:flags|offers)='([^']+)'");
  private static final Pattern SETTING =
      Pattern.compile("(?m)^ +(psa\\.\\w+) +(.*) \\(from (.*)\\)$");

  private record InForce(String value, String origin) {}

  @Test
  void everyCommandOptionAndWordIsStillThere() throws IOException {
    Set<String> released = usage(RELEASED);
    assertThat(released)
        .contains("psa list --json", "psa attest token", "psa generate --type p256");

    assertThat(usage(CURRENT)).containsAll(released);
  }

  @Test
  void everySettingKeepsItsDefaultItsNameAndItsVariable() throws IOException {
    Map<String, InForce> defaults = settings(RELEASED, "doctor");
    assertThat(defaults).containsKeys("psa.store", "psa.anchor", "psa.drivers");
    assertThat(settings(CURRENT, "doctor")).containsAllEntriesOf(defaults);

    Files.write(
        machine.path("psa.properties"),
        defaults.keySet().stream().map(name -> name + "=" + defaults.get(name).value()).toList());
    String withFile = "doctor --settings psa.properties";
    assertThat(settings(CURRENT, withFile)).containsAllEntriesOf(settings(RELEASED, withFile));

    Map<String, InForce> fromVariables = new TreeMap<>();
    defaults.forEach(
        (name, setting) -> {
          String variable = name.replaceAll("\\.|(?=[A-Z])", "_").toUpperCase(Locale.ROOT);
          machine.environment.put(variable, setting.value());
          fromVariables.put(name, new InForce(setting.value(), variable));
        });
    assertThat(settings(CURRENT, "doctor")).containsAllEntriesOf(fromVariables);
  }

  /** The completion script is made from the commands' own declarations. */
  private Set<String> usage(Build build) throws IOException {
    Set<String> usage = new TreeSet<>();
    for (var line : COMPLETION.matcher(machine.psa(build, "completion bash")).results().toList()) {
      usage.add(line.group(1));
      WORDS
          .matcher(line.group(2))
          .results()
          .flatMap(words -> Pattern.compile(" ").splitAsStream(words.group(1)))
          .forEach(word -> usage.add(line.group(1) + " " + word));
    }
    return usage;
  }

  private Map<String, InForce> settings(Build build, String doctor) throws IOException {
    Map<String, InForce> settings = new TreeMap<>();
    SETTING
        .matcher(machine.psa(build, doctor))
        .results()
        .forEach(row -> settings.put(row.group(1), new InForce(row.group(2), row.group(3))));
    return settings;
  }
}
