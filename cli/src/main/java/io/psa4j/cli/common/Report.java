package io.psa4j.cli.common;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import io.psa4j.internal.text.Text;
import java.io.PrintWriter;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Prints rows for people and for programs. Users' text is escaped in both. */
public final class Report {
  /** One long cell does not push every other row's columns off the screen. */
  private static final int MAX_PADDED = 40;

  private static final Gson LINE = new GsonBuilder().disableHtmlEscaping().create();

  private Report() {}

  /** Prints aligned columns. */
  public static void table(PrintWriter out, List<List<String>> rows) {
    int[] widths = new int[rows.isEmpty() ? 0 : rows.get(0).size()];
    for (List<String> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], Math.min(MAX_PADDED, width(Text.printable(row.get(i)))));
      }
    }
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        String cell = Text.printable(row.get(i));
        line.append(cell).append(" ".repeat(Math.max(0, widths[i] - width(cell)) + 2));
      }
      out.print(line.toString().stripTrailing() + System.lineSeparator());
    }
  }

  private static int width(String cell) {
    return cell.codePointCount(0, cell.length());
  }

  /** Prints an array with one object a line, in ASCII so that no locale can change it. */
  public static void json(PrintWriter out, Stream<Map<String, Object>> rows) {
    String[] separator = {""};
    out.print("[");
    rows.forEach(
        row -> {
          out.print(separator[0] + System.lineSeparator() + "  ");
          out.print(ascii(LINE.toJson(row)));
          separator[0] = ",";
        });
    out.println(separator[0].isEmpty() ? "]" : System.lineSeparator() + "]");
  }

  /** Prints one object, indented and in ASCII. */
  public static void json(PrintWriter out, Map<String, Object> object) {
    // Escapes can make a text six times as long, so the whole is never held.
    LINE.newBuilder()
        .setPrettyPrinting()
        .create()
        .toJson(
            object,
            new PrintWriter(out) {
              @Override
              public void write(String text, int offset, int length) {
                for (int i = offset; i < offset + length; i++) {
                  char c = text.charAt(i);
                  if (c < 0x7f) {
                    write(c);
                  } else {
                    print(ascii(String.valueOf(c)));
                  }
                }
              }
            });
    out.println();
  }

  private static String ascii(String json) {
    StringBuilder out = new StringBuilder();
    json.chars()
        .forEach(
            c ->
                out.append(
                    c < 0x7f
                        ? Character.toString(c)
                        : "\\u" + HexFormat.of().toHexDigits((char) c)));
    return out.toString();
  }
}
