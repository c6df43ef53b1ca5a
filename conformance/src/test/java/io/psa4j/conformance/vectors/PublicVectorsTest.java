package io.psa4j.conformance.vectors;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;

/** Runs the public data, which is not in this repository. */
class PublicVectorsTest {
  private static final Pattern MAIN_SUITE =
      Pattern.compile("test_suite_psa_crypto\\.data: (\\d+) passed, 0 failed, (\\d+) skipped");

  @Test
  void noCaseFailsAndNineTenthsOfTheMainSuiteRun() throws Exception {
    String directory =
        System.getProperty("conformance.vectors", System.getenv("CONFORMANCE_VECTORS"));
    if (directory == null || directory.isBlank()) {
      String notice =
          "The public conformance data was not run. Set CONFORMANCE_VECTORS to its directory.";
      System.err.println(notice);
      Assumptions.abort(notice);
    }

    Run run = Run.of(directory);

    assertThat(run.exit()).as("%s%s", run.out(), run.err()).isZero();
    Matcher counts = MAIN_SUITE.matcher(run.out());
    assertThat(counts.find()).as("the main suite is in %s", directory).isTrue();
    assertThat(Integer.parseInt(counts.group(1)))
        .isGreaterThanOrEqualTo(9 * Integer.parseInt(counts.group(2)));
  }
}
