package io.psa4j.conformance.bench;

import static io.psa4j.conformance.bench.task.Contender.BC;
import static io.psa4j.conformance.bench.task.Contender.DISK;
import static io.psa4j.conformance.bench.task.Contender.JDK;
import static io.psa4j.conformance.bench.task.Contender.PEERS;
import static io.psa4j.conformance.bench.task.Contender.PKCS12;
import static io.psa4j.conformance.bench.task.Contender.PSA;
import static io.psa4j.conformance.bench.task.Contender.PSA_JAVA;
import static io.psa4j.conformance.bench.task.Contender.SOFTHSM;
import static java.util.Objects.requireNonNull;

import io.psa4j.conformance.bench.Results.Cell;
import io.psa4j.conformance.bench.Row.Group;
import io.psa4j.conformance.bench.task.Contender;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The ratios that psa4j must reach. One whose figures the run lacks is left out. */
final class Targets {
  enum Bound {
    AT_LEAST,
    ABOVE,
    AT_MOST,
    /** The ratio is only reported. */
    NONE
  }

  record Verdict(String work, String against, double ratio, Bound bound, double limit) {
    boolean isMet() {
      return switch (bound) {
        case AT_LEAST -> ratio >= limit;
        case ABOVE -> ratio > limit;
        case AT_MOST -> ratio <= limit;
        case NONE -> true;
      };
    }
  }

  private final Results results;
  private final List<Verdict> verdicts = new ArrayList<>();

  private Targets(Results results) {
    this.results = results;
  }

  static List<Verdict> judge(Results results) {
    Targets targets = new Targets(results);
    targets.eachPrimitive(PSA, "", PEERS);
    targets.means();
    targets.eachPrimitive(PSA_JAVA, ", no native", List.of(JDK, BC));
    Group.THREADS.rows().forEach(targets::scaling);
    targets.theRest();
    return targets.verdicts;
  }

  private void theRest() {
    faster(Row.TLS, PKCS12, Bound.AT_LEAST, 3);
    faster(Row.GET_USED, PKCS12, Bound.AT_LEAST, 1000);
    faster(Row.GET_FIRST, PKCS12, Bound.AT_LEAST, 50);
    faster(Row.ADD_10K, PKCS12, Bound.AT_LEAST, 50);
    noLonger(Row.ADD_10K, new Cell(Row.ADD_10K, DISK), 3);
    noLonger(Row.ADD_100K, new Cell(Row.ADD_10K, PSA), 1.5);
    noLonger(Row.OPEN_100K, new Cell(Row.OPEN_10K, PSA), 10);
    faster(Row.IMPORT, PKCS12, Bound.AT_LEAST, 50);
    for (Row cold : List.of(Row.IMPORT_COLD, Row.IMPORT_COMMAND)) {
      add(
          cold.title,
          PKCS12.title(),
          results.ratio(new Cell(cold, PSA), new Cell(Row.IMPORT, PKCS12)),
          Bound.NONE,
          0);
    }
    noLonger(Row.KEYTOOL, new Cell(Row.KEYTOOL, PKCS12), 2);
    faster(Row.COLD_START, BC, Bound.ABOVE, 1);
  }

  private void faster(Row row, Contender other, Bound bound, double limit) {
    add(row.title, other.title(), results.ratio(row, PSA, other), bound, limit);
  }

  /** This ratio is of times, where the others are of speeds. */
  private void noLonger(Row row, Cell other, double limit) {
    add(
        row.title + ", time",
        other.row() == row ? other.contender().title() : other.row().title,
        results.ratio(other, new Cell(row, PSA)),
        Bound.AT_MOST,
        limit);
  }

  private void add(String work, String against, Optional<Double> ratio, Bound bound, double limit) {
    ratio.ifPresent(value -> verdicts.add(new Verdict(work, against, value, bound, limit)));
  }

  private void eachPrimitive(Contender ours, String suffix, List<Contender> peers) {
    for (Row row : Group.PRIMITIVES.rows()) {
      results
          .fastest(row, peers)
          .ifPresent(
              peer ->
                  add(
                      row.title + suffix,
                      peer.title(),
                      results.ratio(row, ours, peer),
                      Bound.AT_LEAST,
                      0.9));
    }
  }

  private void means() {
    mean(
        "each row's fastest peer",
        row -> results.fastest(row, PEERS).flatMap(peer -> results.ratio(row, PSA, peer)),
        Bound.AT_LEAST);
    for (Contender peer : PEERS) {
      mean(peer.title(), row -> results.ratio(row, PSA, peer), Bound.ABOVE);
    }
    mean(SOFTHSM.title(), row -> results.ratio(row, PSA, SOFTHSM), Bound.NONE);
  }

  /** A mean is over the rows that both sides have, and only of a run that left none of ours out. */
  private void mean(String against, Function<Row, Optional<Double>> ratio, Bound bound) {
    List<Row> rows = Group.PRIMITIVES.rows();
    List<Double> ratios = rows.stream().flatMap(row -> ratio.apply(row).stream()).toList();
    if (!ratios.isEmpty() && rows.stream().allMatch(row -> results.rate(row, PSA).isPresent())) {
      double mean = Math.exp(ratios.stream().mapToDouble(Math::log).average().orElseThrow());
      verdicts.add(
          new Verdict(
              "Geometric mean of %s rows".formatted(ratios.size()), against, mean, bound, 1));
    }
  }

  /** The peer is the one that is fastest on one thread. */
  private void scaling(Row row) {
    Row alone = requireNonNull(row.alone);
    Function<Contender, Optional<Double>> gain =
        each -> results.ratio(new Cell(row, each), new Cell(alone, each));
    results
        .fastest(alone, PEERS)
        .ifPresent(
            peer ->
                add(
                    row.title + ", gain from a second thread",
                    peer.title(),
                    gain.apply(PSA).flatMap(ours -> gain.apply(peer).map(theirs -> ours / theirs)),
                    Bound.AT_LEAST,
                    0.9));
  }
}
