package io.psa4j.cli;

import static io.psa4j.cli.Machine.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConfirmationTest extends OnAMachine {
  private Object[] prepare(String line, String... more) throws Exception {
    machine.addKeys("one");
    machine.psa("backup", machine.path("BACKUP")).done();
    machine.saveKeys("FILE", PASSWORD, "one");
    return Stream.concat(Arrays.stream(line.split(" ", -1)), Arrays.stream(more))
        .map(word -> word.equals("BACKUP") || word.equals("FILE") ? machine.path(word) : word)
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "init --afresh",
        "init --afresh --protected",
        "lifecycle decommissioned",
        "backup BACKUP",
        "restore BACKUP",
        "forget --keystore FILE"
      })
  void destructiveCommand_changesNothingUntilConfirmed(String line) throws Exception {
    Object[] command = prepare(line);
    Map<Path, String> before = machine.snapshot();

    machine.answering("", command).refused("Type 'yes'", "Not confirmed", "--yes");
    machine.answering("no\n", command).refused("Not confirmed");
    assertThat(machine.snapshot()).isEqualTo(before);

    machine.answering(" YES \n", command).done();
    assertThat(machine.snapshot()).isNotEqualTo(before);
  }

  @Test
  void yesOption_asksNothing() throws Exception {
    Outcome outcome = machine.psa(prepare("init --afresh", "--yes"));

    assertThat(outcome.done()).contains("Created");
    assertThat(outcome.err()).isEmpty();
  }

  @Test
  void passwordAndConfirmation_comeFromOnePipe() throws Exception {
    machine.addKeys("one");

    Outcome outcome = machine.run(Map.of(), PASSWORD + "\nyes\n", "lifecycle", "decommissioned");

    assertThat(outcome.done().strip()).isEqualTo("DECOMMISSIONED");
  }
}
