package io.psa4j.conformance.bench;

import static io.psa4j.conformance.bench.task.Contender.ACCP;
import static io.psa4j.conformance.bench.task.Contender.BC;
import static io.psa4j.conformance.bench.task.Contender.JDK;
import static io.psa4j.conformance.bench.task.Contender.PSA;
import static io.psa4j.conformance.bench.task.Contender.PSA_JAVA;
import static io.psa4j.conformance.bench.task.Contender.SOFTHSM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.psa4j.conformance.bench.Results.Cell;
import io.psa4j.conformance.bench.Results.Gap;
import io.psa4j.conformance.bench.task.Contender;
import java.io.StringReader;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

/** From the command line to the rows, and from given figures to the verdicts. */
class TargetsTest {
  private Results results = new Results();

  private String report() {
    return Report.of(results, Targets.judge(results));
  }

  @Test
  void medianIgnoresAnOutlier() {
    assertThat(Results.median(3, 1000, 1)).isEqualTo(3);
    assertThat(Results.median(4, 1, 1000, 2)).isEqualTo(3);
  }

  @Test
  void primitiveIsHeldToItsFastestPeerAndWithoutNativeToTheBetterInJava() {
    results.put(Row.P256_SIGN, PSA, 899.9);
    results.put(Row.P256_SIGN, PSA_JAVA, 90);
    results.put(Row.P256_SIGN, JDK, 50);
    results.put(Row.P256_SIGN, BC, 100);
    results.put(Row.P256_SIGN, ACCP, 1000);
    results.put(Row.P256_SIGN, SOFTHSM, 5000);

    assertThat(report())
        .contains(
            "| P-256 sign | 900 | 90 | 50 | 100 | 1,000 | 5,000 |",
            "| P-256 sign | ACCP | 0.899 | at least 0.9 | **missed** |",
            "| P-256 sign, no native | Bouncy Castle | 0.9 | at least 0.9 | met |",
            "1 met, 1 missed")
        .doesNotContain("Geometric");
  }

  @Test
  void geometricMeansCoverTheRowsThatEachPeerHas() {
    for (Row row : Row.Group.PRIMITIVES.rows()) {
      results.put(row, PSA, 100);
      results.put(row, JDK, 100);
    }
    results.put(Row.GCM_64, ACCP, 200);
    results.put(Row.RSA_SIGN, ACCP, 10);

    assertThat(report())
        .contains(
            "| Geometric mean of 12 rows | each row's fastest peer | 0.943 | at least 1 |"
                + " **missed**",
            "| Geometric mean of 12 rows | JDK | 1 | above 1 | **missed** |",
            "| Geometric mean of 2 rows | ACCP | 2.23 | above 1 | met |");
  }

  @Test
  void scalingIsHeldToThePeerThatIsFastestOnOneThread() {
    results.put(Row.HMAC_64, PSA, 100);
    results.put(Row.THREADS_HMAC, PSA, 150);
    results.put(Row.HMAC_64, JDK, 400);
    results.put(Row.THREADS_HMAC, JDK, 500);
    results.put(Row.HMAC_64, ACCP, 300);
    results.put(Row.THREADS_HMAC, ACCP, 600);

    assertThat(report())
        .contains("| 150 (1.5x) |", "second thread | JDK | 1.2 | at least 0.9 | met |");
  }

  @ParameterizedTest(name = "{0} against {2} of {1}")
  @CsvSource({
    "TLS, TLS, PKCS12, 3.01, 2.99",
    "GET_USED, GET_USED, PKCS12, 1001, 999",
    "GET_FIRST, GET_FIRST, PKCS12, 50, 49.9",
    "ADD_10K, ADD_10K, PKCS12, 50, 49.9",
    "ADD_10K, ADD_10K, DISK, 0.334, 0.333",
    "ADD_100K, ADD_10K, PSA, 0.667, 0.666",
    "OPEN_100K, OPEN_10K, PSA, 0.101, 0.099",
    "IMPORT, IMPORT, PKCS12, 50, 49.9",
    "KEYTOOL, KEYTOOL, PKCS12, 0.5, 0.499",
    "COLD_START, COLD_START, BC, 1.01, 1"
  })
  void targetIsMetAtOneSpeedAndMissedJustBelow(
      Row row, Row baseRow, Contender base, double enough, double tooSlow) {
    results.put(baseRow, base, 1);
    results.put(row, PSA, enough);
    assertThat(report()).endsWith("1 met, 0 missed\n");
    results = new Results();
    results.put(baseRow, base, 1);
    results.put(row, PSA, tooSlow);
    assertThat(report()).endsWith("0 met, 1 missed\n");
  }

  @Test
  void absentContenderIsShownAndOnlyAFailedOneFailsTheRun() {
    results.put(Row.X25519, ACCP, new Gap(false, "it has no X25519"));
    assertThat(results.hasFailure()).isFalse();
    results.put(Row.X25519, BC, new Gap(true, "a wrong secret"));
    assertThat(results.hasFailure()).isTrue();
    assertThat(report())
        .contains("| X25519 | **failed** | absent |", "- ACCP: it has no X25519 (x25519)");
  }

  @Test
  void chartsBarsAreInProportion() throws Exception {
    results.put(Row.X25519, PSA, 200);
    results.put(Row.X25519, BC, 50);
    results.put(Row.X25519, ACCP, 100);

    NodeList boxes =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new InputSource(new StringReader(Chart.of(results))))
            .getElementsByTagName("rect");
    assertThat(List.of(boxes.item(boxes.getLength() - 2), boxes.item(boxes.getLength() - 1)))
        .extracting(bar -> ((Element) bar).getAttribute("width"))
        .containsExactly("400.0", "100.0");
  }

  @Test
  void filtersSelectRowsAndContendersAndOptionsReachJmh() {
    Request request = Request.parse(List.of("-f", "3", "threads-g", "psa4j", "-prof", "gc"));

    assertThat(request.cells())
        .containsExactly(new Cell(Row.GCM_16K, PSA), new Cell(Row.THREADS_GCM, PSA));
    assertThat(request.jmh().getForkCount().get()).isEqualTo(3);
    assertThat(request.jmh().getProfilers()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"md5", "(", "tls tink", "--chart", "--keys 3", "--fast"})
  void wrongUsageIsRefused(String line) {
    assertThatIllegalArgumentException().isThrownBy(() -> Request.parse(List.of(line.split(" "))));
  }

  @Test
  void roundsGiveTheirBestAndOnlyCloseCellsGetMore() {
    Results rounds = new Results();
    for (double rate : List.of(80.0, 90.0, 10.0)) {
      rounds.put(Row.P256_SIGN, Contender.PSA, rate);
    }
    rounds.put(Row.P256_SIGN, Contender.PSA_JAVA, 20);
    rounds.put(Row.P256_SIGN, Contender.ACCP, 95);
    rounds.put(Row.P256_SIGN, Contender.BC, 19);
    rounds.put(Row.P256_SIGN, Contender.TINK, 19);
    rounds.put(Row.TLS, Contender.PSA, 1);

    assertThat(rounds.rate(Row.P256_SIGN, Contender.PSA)).contains(90.0);
    assertThat(Request.parse(List.of()).cells())
        .filteredOn(rounds::isClose)
        .extracting(Results.Cell::contender)
        .containsExactly(Contender.PSA, Contender.PSA_JAVA, Contender.BC, Contender.ACCP);
  }
}
