package io.psa4j.conformance.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.conformance.bench.Results.Cell;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The work that the suite times, done once and not timed. */
class RowsTest {
  @TempDir Path folder;

  /** In a JVM of its own, since rows change the provider list and SoftHSM2 needs a variable. */
  @Test
  @Tag("benchmark")
  void everyContenderThatIsPresentGivesTheRightResult() throws Exception {
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-cp",
            System.getProperty("java.class.path"),
            SpeedSuite.class.getName(),
            folder.toString(),
            "--check",
            "--keys",
            "20");
    builder.environment().put("SOFTHSM2_CONF", folder.resolve("softhsm2.conf").toString());
    builder.environment().put("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    Process process = builder.redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);

    assertThat(process.waitFor()).as(output).isZero();
    for (Cell cell : Request.parse(List.of()).cells()) {
      assertThat(output)
          .containsPattern(
              "(?m)^%s +%s +%s".formatted(cell.row().id(), cell.contender().id(), outcomes(cell)));
    }
  }

  private static String outcomes(Cell cell) {
    return switch (cell.contender()) {
      case ACCP, CONSCRYPT, SOFTHSM -> "(right|absent)";
      case PSA -> "(right|absent: neither)";
      case TINK -> cell.row().id().startsWith("sha") ? "absent" : "right";
      default -> "right";
    };
  }
}
