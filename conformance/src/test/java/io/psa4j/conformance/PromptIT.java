package io.psa4j.conformance;

import static io.psa4j.conformance.Workspace.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Passwords typed on a pseudo-terminal, which util-linux's {@code script} provides. */
@EnabledOnOs(OS.LINUX)
@Tag("outside")
class PromptIT extends InAWorkspace {
  private Child onATerminal(String arguments) throws Exception {
    Workspace.require("script");
    work.environment.put("LAUNCHER", Workspace.DIST.resolve("bin/psa").toString());
    String line = "\"$LAUNCHER\" " + arguments + "; stty -a; echo finished";
    return work.start(List.of("script", "-qec", line, "/dev/null"), "");
  }

  /** Types a new password twice, and checks that echo was off meanwhile and is on again. */
  private static String typeNewPassword(Child terminal, String password) throws Exception {
    terminal.awaitOutput("New store password: ");
    terminal.type(password + "\n").awaitOutput("The same again: ");
    terminal.type(password + "\n").awaitOutput("finished");
    String screen = terminal.done();
    assertThat(screen).contains(" echo ").doesNotContain(password);
    return screen;
  }

  @ParameterizedTest
  @ValueSource(strings = {"init", "init | cat"})
  void newPassword_isAskedTwiceAndNeverShown(String arguments) throws Exception {
    assertThat(typeNewPassword(onATerminal(arguments), PASSWORD)).contains("Created");

    assertThat(work.aliases(StoreType.LIVE)).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void passwordOutsideAsciiTypedForKeytool_opensTheStoreElsewhere(StoreType type) throws Exception {
    String keytool = "keytool -J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC";
    String add = keytool + " -genseckey -alias k -keyalg AES -keysize 128";
    typeNewPassword(onATerminal(add + type.options()), "pässwört");
    assertThat(work.open(type, "pässwört").containsAlias("k")).isTrue();

    Child terminal = onATerminal(keytool + " -storepasswd" + type.options());
    terminal.awaitOutput("Store password: ");
    typeNewPassword(terminal.type("pässwört\n"), "пароль");

    assertThat(work.open(type, "пароль").containsAlias("k")).isTrue();
  }
}
