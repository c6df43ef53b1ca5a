package io.psa4j;

import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a properties file strictly: what {@link Properties} would silently misread is an error. */
final class SettingsFile {
  private static final int MAX_BYTES = 1 << 20;

  /** Backslashes that Properties keeps or uses: an escaped character, a code, a continued line. */
  private static final Pattern ESCAPE = Pattern.compile("\\\\([\\\\:=#! ]|u\\p{XDigit}{4}|$)");

  /** What could be the name of a setting, even a misspelt one. */
  private static final Pattern NAME = Pattern.compile("(?i)[psa]{2,4}[._-][a-z._-]+");

  private SettingsFile() {}

  static Map<Setting, String> read(Path file) throws IOException {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    }
    try {
      if (bytes.length > MAX_BYTES) {
        throw new IllegalArgumentException("It is too large to be one.");
      }
      return parse(Text.decode(bytes));
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException(
          inFile(file, "It is not UTF-8 text. Save it as UTF-8."), e);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(inFile(file, String.valueOf(e.getMessage())), e);
    }
  }

  private static String inFile(Path file, String problem) {
    return "Cannot use the settings file " + Text.quote(file) + ". " + problem;
  }

  private static Map<Setting, String> parse(String text) throws IOException {
    List<String> lines = text.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).strip();
      boolean comment = line.startsWith("#") || line.startsWith("!");
      if (!comment && ESCAPE.matcher(line).replaceAll("").contains("\\")) {
        throw new IllegalArgumentException(
            "Line " + (i + 1) + " has a single backslash. Write / or \\\\ in a path.");
      }
    }
    Collector collector = new Collector(lines);
    collector.load(new StringReader(text));
    return collector.settings;
  }

  /** Sees each line as it is parsed, which is the only way to notice a repeated key. */
  @SuppressWarnings("serial")
  private static final class Collector extends Properties {
    final Map<Setting, String> settings = new EnumMap<>(Setting.class);
    private final List<String> lines;

    Collector(List<String> lines) {
      this.lines = lines;
    }

    @Override
    public synchronized @Nullable Object put(Object key, Object value) {
      String name = Text.strip((String) key);
      if (!NAME.matcher(name).matches()) {
        // It is not shown: a password file may have been named in place of the settings.
        long before = lines.stream().takeWhile(line -> !line.contains(name)).count();
        throw new IllegalArgumentException(
            (before < lines.size() ? "Line " + (before + 1) : "A line")
                + " is not a setting such as psa.store=DIRECTORY. Remove it, or start it with #.");
      }
      if (settings.put(Setting.named(name), (String) value) != null) {
        throw new IllegalArgumentException(key + " is set twice. Keep one of the lines.");
      }
      return null;
    }
  }
}
