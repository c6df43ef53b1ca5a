package io.psa4j.cli.device;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.cli.OnAMachine;
import io.psa4j.cli.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MatterVerifierTest extends OnAMachine {
  private static final String SALT = "U1BBS0UyUCBLZXkgU2FsdA==";

  /** What the Matter SDK's example devices keep for the passcode 20202021. */
  private static final String VERIFIER =
      "uWFwqugDNGiEck/po7KHwwMwwqZgN10XuyBajPGuyzUEV/iree4lOrao5GuwnlQ65CJzbeUB49s31EH+NEkg0JVI5MGC"
          + "QGMMT/SRPFNRODm3wH/MBiehuFc6FJ/NH6Rmzw==";

  private Outcome typed(String passcode, String salt, int iterations) {
    return machine.run(
        Map.of(), passcode, "matter-verifier", "--salt", salt, "--iterations", iterations);
  }

  @ParameterizedTest
  @ValueSource(strings = {"20202021", "20202021\r\n", " 2020-2021 \n", "2020 2021\n"})
  void printsTheVerifierAlone(String passcode) throws IOException {
    Map<Path, String> before = machine.snapshot();
    Outcome outcome = typed(passcode, SALT, 1000);
    assertThat(outcome.done().lines()).containsExactly(VERIFIER);
    assertThat(outcome.err()).doesNotContain("2020");
    assertThat(machine.snapshot()).isEqualTo(before);
  }

  @Test
  void takesThePasscodeFromTheEnvironmentAndSpeaksHex() {
    String salt = HexFormat.of().formatHex(Base64.getDecoder().decode(SALT));
    Outcome outcome =
        machine.run(
            Map.of("PSA_MATTER_PASSCODE", "20202021"),
            "",
            "matter-verifier",
            "--hex",
            "--salt",
            salt,
            "--iterations",
            1000);
    assertThat(HexFormat.of().parseHex(outcome.done().strip()))
        .isEqualTo(Base64.getDecoder().decode(VERIFIER));
    assertThat(outcome.err()).isEmpty();
  }

  @Test
  void leadingZerosDoNotMatter() {
    assertThat(typed("00004321", SALT, 1000).done()).isEqualTo(typed("4321", SALT, 1000).done());
  }

  @ParameterizedTest
  @CsvSource({
    "34970112332, pairing code",
    "2020x021, 8 digits",
    "12345678, forbids",
    "77777777, forbids"
  })
  void aBadPasscodeIsRefusedAndNotRepeated(String passcode, String cause) {
    assertThat(typed(passcode, SALT, 1000).refused(cause).err()).doesNotContain(passcode);
  }

  @Test
  void otherBadInputIsNamed() {
    typed("", SALT, 1000).refused("PSA_MATTER_PASSCODE");
    typed("20202021", "not base64!", 1000).wrongUsage("--hex");
    typed("20202021", "c2hvcnQ=", 1000).refused("16 to 32 bytes, not 5");
    typed("20202021", SALT, 999).refused("1000 to 100000 iterations");
  }
}
