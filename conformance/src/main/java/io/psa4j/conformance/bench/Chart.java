package io.psa4j.conformance.bench;

import static io.psa4j.conformance.bench.task.Contender.PEERS;

import io.psa4j.conformance.bench.task.Contender;
import java.util.List;
import java.util.Locale;

/** The primitives' rows as SVG bars, each relative to its row's fastest peer. */
final class Chart {
  private record Series(Contender contender, String colour) {}

  /** The colours are mid-tones, which show on white and on black. */
  private static final List<Series> SERIES =
      List.of(
          new Series(Contender.PSA, "#2f81f7"),
          new Series(Contender.JDK, "#8b949e"),
          new Series(Contender.BC, "#d18616"));

  private static final String INK = "#768390";
  private static final int WIDTH = 720;
  private static final int LEFT = 180;
  private static final int SPAN = 400;
  private static final int TOP = 56;
  private static final int BAR = 8;
  private static final int PITCH = 36;

  private final StringBuilder svg = new StringBuilder();
  private final Results results;
  private final List<Row> rows;

  /** The ratio at which the axis ends. */
  private final double end;

  private Chart(Results results) {
    this.results = results;
    this.rows =
        Row.Group.PRIMITIVES.rows().stream()
            .filter(row -> results.fastest(row, PEERS).isPresent())
            .toList();
    double longest =
        rows.stream()
            .flatMap(row -> results.ratio(row, Contender.PSA, peer(row)).stream())
            .reduce(1.0, Math::max);
    this.end = Math.ceil(longest * 4) / 4;
  }

  static String of(Results results) {
    return new Chart(results).draw();
  }

  private Contender peer(Row row) {
    return results.fastest(row, PEERS).orElseThrow();
  }

  private String draw() {
    int bottom = TOP + rows.size() * PITCH;
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%1$s' height='%2$s' viewBox='0 0 %1$s %2$s'"
            + " role='img' font-family='sans-serif' font-size='12' fill='%3$s'>",
        WIDTH, bottom + 20, INK);
    String title = "Speed relative to each row's fastest peer (longer is faster)";
    add("<title>%s</title>", title);
    add("<text x='%s' y='16' font-weight='bold'>%s</text>", LEFT, title);
    for (int i = 0; i < SERIES.size(); i++) {
      Series series = SERIES.get(i);
      int x = LEFT + i * 80;
      add("<rect x='%s' y='30' width='10' height='10' fill='%s'/>", x, series.colour());
      add("<text x='%s' y='39'>%s</text>", x + 15, series.contender().title());
    }
    add("<text x='%s' y='39' text-anchor='end' font-weight='bold'>Fastest peer</text>", WIDTH - 4);
    add(
        "<path d='M%.1f %sV%s' stroke='%s' stroke-dasharray='3 3'/>",
        LEFT + length(1), TOP - 6, bottom, INK);
    add("<text x='%.1f' y='%s' text-anchor='middle'>1.0</text>", LEFT + length(1), bottom + 14);
    for (int i = 0; i < rows.size(); i++) {
      draw(rows.get(i), TOP + i * PITCH);
    }
    return svg + "</svg>\n";
  }

  private void draw(Row row, int top) {
    add("<text x='%s' y='%s' text-anchor='end'>%s</text>", LEFT - 8, top + 17, row.title);
    add("<text x='%s' y='%s' text-anchor='end'>%s</text>", WIDTH - 4, top + 17, peer(row).title());
    for (int i = 0; i < SERIES.size(); i++) {
      Series series = SERIES.get(i);
      int y = top + i * (BAR + 1);
      results
          .ratio(row, series.contender(), peer(row))
          .ifPresent(
              ratio -> {
                add(
                    "<rect x='%s' y='%s' width='%.1f' height='%s' fill='%s'/>",
                    LEFT, y, length(ratio), BAR, series.colour());
                if (series.contender().isOurs()) {
                  add(
                      "<text x='%.1f' y='%s' fill='%s'>%.2f</text>",
                      LEFT + length(Math.max(1, ratio)) + 5, y + BAR, series.colour(), ratio);
                }
              });
    }
  }

  private double length(double ratio) {
    return SPAN * ratio / end;
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void add(String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values)).append('\n');
  }
}
