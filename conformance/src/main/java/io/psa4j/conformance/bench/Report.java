package io.psa4j.conformance.bench;

import static java.util.stream.Collectors.joining;

import io.psa4j.conformance.bench.Results.Cell;
import io.psa4j.conformance.bench.Results.Gap;
import io.psa4j.conformance.bench.Row.Group;
import io.psa4j.conformance.bench.Targets.Bound;
import io.psa4j.conformance.bench.Targets.Verdict;
import io.psa4j.conformance.bench.task.Contender;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.text.NumberFormat;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;

/** The results and verdicts in Markdown. */
final class Report {
  private Report() {}

  static String of(Results results, List<Verdict> verdicts) {
    return Arrays.stream(Group.values()).map(group -> rates(results, group)).collect(joining())
        + gaps(results)
        + targets(verdicts);
  }

  /** Returns a number to three significant digits. */
  static String figure(double value) {
    return figure(value, RoundingMode.HALF_EVEN);
  }

  private static String figure(double value, RoundingMode rounding) {
    NumberFormat format = NumberFormat.getInstance(Locale.US);
    format.setMaximumFractionDigits(9);
    return format.format(BigDecimal.valueOf(value).round(new MathContext(3, rounding)));
  }

  private static String rates(Results results, Group group) {
    List<Contender> columns =
        Arrays.stream(Contender.values())
            .filter(each -> group.rows().stream().anyMatch(row -> results.wasTried(row, each)))
            .toList();
    if (columns.isEmpty()) {
      return "";
    }
    StringBuilder out = new StringBuilder("\n### " + group.title + "\n\n");
    out.append(line("Operations a second", columns, each -> each.title()));
    out.append("|---|").append("--:|".repeat(columns.size())).append('\n');
    for (Row row : group.rows()) {
      if (columns.stream().anyMatch(each -> results.wasTried(row, each))) {
        out.append(line(row.title, columns, each -> cell(results, new Cell(row, each))));
      }
    }
    return out.toString();
  }

  private static <T> String line(String first, List<T> columns, Function<T, String> cell) {
    return columns.stream().map(cell).collect(joining(" | ", "| " + first + " | ", " |\n"));
  }

  private static String cell(Results results, Cell cell) {
    Gap gap = results.gaps().get(cell);
    if (gap != null) {
      return gap.isFailure() ? "**failed**" : "absent";
    }
    return results
        .rate(cell.row(), cell.contender())
        .map(rate -> figure(rate) + remark(results, cell, rate))
        .orElse("");
  }

  /** Returns what a second thread gains, or the time of slow work. */
  private static String remark(Results results, Cell cell, double rate) {
    Row alone = cell.row().alone;
    if (alone != null) {
      return results
          .ratio(cell, new Cell(alone, cell.contender()))
          .map(gain -> " (" + figure(gain) + "x)")
          .orElse("");
    }
    return cell.row().plan.isSingleShot() ? " (" + figure(1000 / rate) + " ms)" : "";
  }

  private static String gaps(Results results) {
    Map<String, List<String>> rows = new LinkedHashMap<>();
    results
        .gaps()
        .forEach(
            (cell, gap) ->
                rows.computeIfAbsent(
                        cell.contender().title()
                            + (gap.isFailure() ? " failed: " : ": ")
                            + gap.why(),
                        unused -> new ArrayList<>())
                    .add(cell.row().id()));
    return rows.isEmpty()
        ? ""
        : rows.entrySet().stream()
            .map(each -> "- %s (%s)\n".formatted(each.getKey(), String.join(", ", each.getValue())))
            .sorted()
            .collect(joining("", "\n### Without a figure\n\n", ""));
  }

  private static String targets(List<Verdict> verdicts) {
    if (verdicts.isEmpty()) {
      return "\nThis run has the figures for no target.\n";
    }
    StringBuilder out = new StringBuilder("\n### Targets\n\n");
    out.append("| Work | Against | Ratio | Target | Verdict |\n|---|---|--:|---|---|\n");
    verdicts.forEach(each -> out.append(line(each.work(), columns(each), text -> text)));
    List<Verdict> judged = verdicts.stream().filter(each -> each.bound() != Bound.NONE).toList();
    long met = judged.stream().filter(Verdict::isMet).count();
    return out + "\n%s met, %s missed\n".formatted(met, judged.size() - met);
  }

  private static List<String> columns(Verdict verdict) {
    if (verdict.bound() == Bound.NONE) {
      return List.of(verdict.against(), figure(verdict.ratio()), "none", "");
    }
    // Rounded against psa4j, so that a miss never reads as its target.
    RoundingMode rounding = verdict.bound() == Bound.AT_MOST ? RoundingMode.UP : RoundingMode.DOWN;
    return List.of(
        verdict.against(),
        figure(verdict.ratio(), rounding),
        verdict.bound().name().toLowerCase(Locale.ROOT).replace('_', ' ')
            + " "
            + figure(verdict.limit()),
        verdict.isMet() ? "met" : "**missed**");
  }
}
