package io.psa4j.cli.store;

import static io.psa4j.cli.Machine.OTHER_PASSWORD;
import static io.psa4j.cli.Machine.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.cli.OnAMachine;
import io.psa4j.cli.Outcome;
import io.psa4j.cli.common.Input;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InitTest extends OnAMachine {
  /** A person at a terminal. */
  private record Typist(Iterator<String> answers) implements Input {
    @Override
    public boolean isTyped() {
      return true;
    }

    @Override
    public String line(String prompt) {
      return answers.next();
    }

    @Override
    public char[] secret(String prompt) {
      return answers.next().toCharArray();
    }
  }

  private Outcome typing(String... answers) {
    return machine.run(Map.of(), prompts -> new Typist(List.of(answers).iterator()), "init");
  }

  @Test
  void init_createsAnEmptySecuredStore() {
    assertThat(machine.psa("init").done()).contains("SECURED", machine.anchor.toString());

    assertThat(machine.psa("status").done())
        .contains(machine.store.toString(), "SECURED", "0 keys", "not in use");
    assertThat(machine.events()).containsExactly("store-created");
  }

  @Test
  void passwordFromAPipe_isReadOnce() {
    machine.run(Map.of(), PASSWORD + "\r\n", "init").done();

    assertThat(machine.run(Map.of(), PASSWORD, "verify").done()).startsWith("OK");
  }

  @Test
  void passwordTypedTwice_becomesTheStores() {
    typing(PASSWORD, PASSWORD).done();

    assertThat(machine.psa("verify").done()).startsWith("OK");
  }

  @Test
  void typedPasswordsThatDiffer_createNothing() {
    typing(PASSWORD, OTHER_PASSWORD).refused("differ");

    assertThat(machine.store).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\n"})
  void noPassword_createsNothing(String input) {
    machine.run(Map.of(), input, "init").refused("No password");

    assertThat(machine.store).doesNotExist();
  }

  @Test
  void secondInit_isRefusedAndTheNamedStepEmptiesTheStore() throws Exception {
    machine.addKeys("one");

    Outcome refusal = machine.psa("init").refused("already");
    assertThat(machine.aliases()).containsExactly("one");

    machine.follow(refusal.step("--afresh")).done();
    assertThat(machine.aliases()).isEmpty();
  }

  @Test
  void afresh_needsNoOldPassword() throws Exception {
    machine.addKeys("one");
    Map<String, String> other = Map.of("PSA_PASSWORD", OTHER_PASSWORD);

    machine.run(other, "", "init", "--afresh", "--yes").done();

    assertThat(machine.run(other, "", "verify").done()).contains("0 keys");
    machine.psa("verify").refused("Wrong password");
  }
}
