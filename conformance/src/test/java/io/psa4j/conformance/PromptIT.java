package io.psa4j.conformance;

import static io.psa4j.conformance.Workspace.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Passwords typed on a pseudo-terminal, which util-linux's {@code script} provides. */
@EnabledOnOs(OS.LINUX)
class PromptIT extends InAWorkspace {
  @ParameterizedTest
  @ValueSource(strings = {"", " | cat"})
  void newPassword_isAskedTwiceAndNeverShown(String redirection) throws Exception {
    Workspace.require("script");
    work.environment.put("LAUNCHER", Workspace.DIST.resolve("bin/psa").toString());
    String line = "\"$LAUNCHER\" init" + redirection + "; stty -a; echo finished";
    Child terminal = work.start(List.of("script", "-qec", line, "/dev/null"), "");

    terminal.awaitOutput("New store password: ");
    terminal.type(PASSWORD + "\n").awaitOutput("The same again: ");
    terminal.type(PASSWORD + "\n").awaitOutput("finished");

    assertThat(terminal.done()).contains("Created", " echo ").doesNotContain(PASSWORD);
    assertThat(work.aliases(StoreType.LIVE)).isEmpty();
  }
}
