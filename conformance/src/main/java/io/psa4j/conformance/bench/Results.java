package io.psa4j.conformance.bench;

import io.psa4j.conformance.bench.task.Contender;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What became of each row and contender that the run tried. */
final class Results {
  record Cell(Row row, Contender contender) {}

  /** Why a cell has no figure. */
  record Gap(boolean isFailure, String why) {}

  private static final double CLOSE = 0.6;

  private final Map<Cell, Double> rates = new LinkedHashMap<>();
  private final Map<Cell, Gap> gaps = new LinkedHashMap<>();

  static double median(double... values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  void put(Row row, Contender contender, double perSecond) {
    rates.merge(new Cell(row, contender), perSecond, Math::max);
  }

  void put(Row row, Contender contender, Gap gap) {
    gaps.put(new Cell(row, contender), gap);
  }

  /** Returns operations a second in the fastest round, since other load only ever slows one. */
  Optional<Double> rate(Row row, Contender contender) {
    return Optional.ofNullable(rates.get(new Cell(row, contender)));
  }

  /**
   * Returns whether a cell is worth another round: a primitive's, and either psa4j's own or not far
   * behind the one that it is held against.
   */
  boolean isClose(Cell cell) {
    Row row = cell.row().alone == null ? cell.row() : cell.row().alone;
    Contender contender = cell.contender();
    boolean inJava = contender == Contender.JDK || contender == Contender.BC;
    Contender ours = inJava && row == cell.row() ? Contender.PSA_JAVA : Contender.PSA;
    return row.group == Row.Group.PRIMITIVES
        && rates.containsKey(cell)
        && (contender.isOurs()
            || Stream.of(ours, Contender.PSA)
                .anyMatch(each -> ratio(row, contender, each).orElse(0.0) > CLOSE));
  }

  /** Returns how many times as fast one contender is as another. */
  Optional<Double> ratio(Row row, Contender contender, Contender other) {
    return ratio(new Cell(row, contender), new Cell(row, other));
  }

  Optional<Double> ratio(Cell dividend, Cell divisor) {
    return rate(dividend.row(), dividend.contender())
        .flatMap(rate -> rate(divisor.row(), divisor.contender()).map(base -> rate / base));
  }

  Optional<Contender> fastest(Row row, Collection<Contender> among) {
    return among.stream()
        .filter(each -> rate(row, each).isPresent())
        .max(Comparator.comparing(each -> rate(row, each).orElseThrow()));
  }

  boolean wasTried(Row row, Contender contender) {
    Cell cell = new Cell(row, contender);
    return rates.containsKey(cell) || gaps.containsKey(cell);
  }

  Map<Cell, Gap> gaps() {
    return gaps;
  }

  boolean hasFailure() {
    return gaps.values().stream().anyMatch(Gap::isFailure);
  }
}
