package io.psa4j.internal.backend.tpm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a working TPM cannot show. A script stands in for the tool, and reaches no TPM. */
@DisabledOnOs(OS.WINDOWS)
class TpmTest {
  private static final Duration AMPLE = Duration.ofMinutes(1);
  private static final String HEADER = "printf '\\200\\1\\0\\0\\0";

  /** Answers that no handle is in use. */
  private static final String SUCCEED =
      HEADER + "\\23\\0\\0\\0\\0\\0\\0\\0\\0\\1\\0\\0\\0\\0'; exec cat >/dev/null";

  @TempDir Path folder;

  private List<Integer> ask(String tcti, String script) throws Exception {
    return ask(tcti, script, AMPLE, AMPLE);
  }

  private List<Integer> ask(String tcti, String script, Duration forAnswer, Duration forRetries)
      throws Exception {
    Path tool = folder.resolve("tool");
    Files.writeString(tool, "#!/bin/sh\ncd \"${0%/*}\"\n" + script + "\n");
    Files.setPosixFilePermissions(tool, PosixFilePermissions.fromString("rwx------"));
    return ask(new Tpm(tcti, "psa.anchor", tool.toString(), forAnswer, forRetries));
  }

  private static List<Integer> ask(Tpm tpm) throws PsaException {
    return tpm.run(connection -> connection.inUse(0, 1));
  }

  @Test
  void missingToolIsNamedWithItsPackageAndTheSetting() {
    Tpm tpm = new Tpm("mock", "psa.anchor", folder.resolve("absent").toString(), AMPLE, AMPLE);

    assertThatThrownBy(() -> ask(tpm))
        .isInstanceOf(PsaException.class)
        .hasMessageContainingAll("tpm2_send", "tpm2-tools", "psa.anchor");
  }

  @Test
  void toolGetsTheTctiAsOneArgumentAndNoneOfOurVariables() throws Exception {
    assertThat(System.getenv()).containsKey("PSA_STORE");

    ask("mock:a b;$c", "printf '%s\\n' \"$@\" >arguments; env >variables; " + SUCCEED);

    assertThat(folder.resolve("arguments")).hasContent("--tcti=mock:a b;$c");
    assertThat(folder.resolve("variables")).content().contains("PATH=").doesNotContain("PSA_");
  }

  @Test
  void toolRunsInTheLocaleThatTranslatesNothing() throws Exception {
    ask("mock", "echo \"$LC_ALL\" >locale; " + SUCCEED);

    assertThat(folder.resolve("locale")).hasContent("C");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " ", ":", ":port=1", "mock:\0"})
  void tctiWithoutANameNeverReachesTheTool(String tcti) {
    assertThatThrownBy(() -> ask(tcti, "touch ran; " + SUCCEED))
        .hasMessageContaining("names no TCTI");
    assertThat(folder.resolve("ran")).doesNotExist();
  }

  @Test
  void silentToolIsEndedAndReported() {
    assertThatThrownBy(() -> ask("mock", "exec sleep 1000", Duration.ofMillis(50), AMPLE))
        .isInstanceOf(PsaException.class)
        .hasMessageContaining("no answer");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "echo 'ERROR:tcti:device.c:1:Init() Failed to open specified TCTI device file /x: Device or"
            + " resource busy ' >&2; exit 1",
        HEADER + "\\12\\0\\0\\11\\42'; exec cat >/dev/null",
        HEADER + "\\12\\0\\13\\11\\3'; exec cat >/dev/null"
      })
  void busyDeviceOrTpmOrResourceManagerIsTriedAgain(String first) throws Exception {
    String script = "if [ ! -e tried ]; then touch tried; " + first + "; fi; " + SUCCEED;

    assertThat(ask("mock", script)).isEmpty();
    assertThat(folder.resolve("tried")).exists();
  }

  @ParameterizedTest
  @CsvSource({
    "\\12\\0\\0\\1\\0, tpm2_startup",
    "\\12\\0\\0\\1\\1, 0x101 for GET_CAPABILITY",
    "\\12\\0\\0\\0\\0, cut short",
    "\\11\\0\\0\\0\\0, not a TPM 2.0 response"
  })
  void badAnswerIsExplained(String answer, String words) {
    assertThatThrownBy(() -> ask("mock", HEADER + answer + "'; exec cat >/dev/null"))
        .isInstanceOf(PsaException.class)
        .hasMessageContainingAll("psa.anchor", "tpm:mock", words);
  }

  @Test
  void tpmThatStaysFullIsGivenUpOn() {
    String script = HEADER + "\\12\\0\\0\\11\\3'; exec cat >/dev/null";

    assertThatThrownBy(() -> ask("mock", script, AMPLE, Duration.ZERO))
        .hasMessageContainingAll("no room", "tpm2_flushcontext");
  }
}
